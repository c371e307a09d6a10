#include "processor/tools/captures/record_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/error.hpp"

namespace ratecount {

RecordReader::RecordReader(const std::filesystem::path& path, Pseudonymiser pseudonymiser,
                           const TableOptions& tables)
    : pseudonymiser_(std::move(pseudonymiser)) {
  InputFile input(path);
  name_ = input.name();
  if (looks_like_capture(input)) {
    capture_ = std::make_unique<FileSource>(std::move(input));
    return;
  }
  std::string bytes;
  std::vector<char> block(65536);
  while (const std::size_t size = input.read(block)) bytes.append(block.data(), size);
  if (bytes.empty()) {
    throw UserError(fmt::format("{} is empty", name_), "Give a pcap or pcapng capture, or a CSV probe log");
  }
  log_bytes_ = input.bytes_read();
  log_problem_ = input.problem();
  log_ = parse_probe_log(std::move(bytes), name_, tables);
}

void RecordReader::drop_strays() {
  checker_.emplace(
      [this](Batch&& batch) { checked_.insert(checked_.end(), batch.records.begin(), batch.records.end()); });
}

bool RecordReader::next(Record& record) {
  if (!checker_) return next_unchecked(record);
  while (checked_.empty() && !ended_) {
    ended_ = !next_unchecked(record);
    ended_ ? checker_->finish() : checker_->add(record);
  }
  if (checked_.empty()) return false;
  record = checked_.front();
  checked_.pop_front();
  return true;
}

bool RecordReader::next_unchecked(Record& record) {
  for (Probe probe; next_probe(probe);) {
    if (const std::optional<Record> kept = pseudonymiser_.record(probe)) {
      record = *kept;
      return true;
    }
  }
  return false;
}

bool RecordReader::next_probe(Probe& probe) {
  if (capture_) return capture_->next(probe);
  if (log_place_ == log_.probes.size()) return false;
  probe = log_.probes[log_place_++];
  return true;
}

void RecordReader::add_to(ReadSummary& summary) const {
  summary.ignored += pseudonymiser_.ignored();
  if (checker_) summary.mistimed += checker_->out_of_order() + checker_->strays();
  if (capture_) {
    summary.frames += capture_->counts();
    if (!capture_->warning().empty()) summary.warnings.push_back(capture_->warning());
    return;
  }
  const auto without_signal = std::ranges::count(log_.probes, kUnknownSignal, &Probe::signal);
  summary.frames += {.probes = log_.probes.size(),
                     .other_type = log_.other_frames,
                     .malformed = log_.bad_rows,
                     .without_signal = static_cast<std::uint64_t>(without_signal)};
  if (log_.bad_rows > 0) {
    summary.warnings.push_back(
        fmt::format("{}: {} rows have no readable time or address, the first on line {}.", name_,
                    log_.bad_rows, log_.first_bad_line));
  }
  if (!log_problem_.empty())
    summary.warnings.push_back(fmt::format("{} ends early: {}.", name_, log_problem_));
}

}  // namespace ratecount
