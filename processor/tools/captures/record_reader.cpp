#include "processor/tools/captures/record_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "common/error.hpp"

namespace ratecount::tools {

RecordReader::RecordReader(const std::filesystem::path& path, sniffer::Pseudonymiser pseudonymiser,
                           const TableOptions& tables)
    : pseudonymiser_(std::move(pseudonymiser)) {
  sniffer::InputFile input(path);
  name_ = input.name();
  if (sniffer::looks_like_capture(input)) {
    capture_ = std::make_unique<sniffer::FileSource>(std::move(input));
    return;
  }
  if (input.peek(1).empty()) {
    throw UserError(fmt::format("{} is empty", name_), "Give a pcap or pcapng capture, or a CSV probe log");
  }
  log_ = read_probe_log(input, tables);
  log_bytes_ = input.bytes_read();
  if (!input.problem().empty()) {
    log_.report.warnings.push_back(fmt::format("{} ends early: {}.", name_, input.problem()));
  }
  const auto without_signal = std::ranges::count(log_.probes, kUnknownSignal, &LoggedProbe::signal);
  log_counts_ = {.probes = log_.probes.size(),
                 .other_type = log_.other_frames,
                 .malformed = log_.bad_rows,
                 .without_signal = static_cast<std::uint64_t>(without_signal)};
}

void RecordReader::drop_strays() {
  const auto take = [this](Batch&& batch) {
    for (const Record& record : batch.records) {
      ready_.push_back({record, stretch_ && stretch_ != batch.since});
      stretch_ = batch.since;
    }
  };
  checker_.emplace(take, 1000, sniffer::ReplayBatcher::Signs::pass_on);
}

bool RecordReader::next(FileRecord& record) {
  while (ready_.size() < 2 && !ended_) read_one();
  // One sound probe in an unreadable capture would give a row that reads as an empty room.
  if (ended_ && ready_.size() == 1 && capture_ && capture_->counts().probes == 1 &&
      capture_->reception() == sniffer::Reception::unreadable) {
    lone_probe_dropped_ = true;
    ready_.clear();
  }
  if (ready_.empty()) return false;
  record = ready_.front();
  ready_.pop_front();
  return true;
}

void RecordReader::read_one() {
  const std::optional<Record> record = capture_ ? next_of_capture() : next_of_log();
  if (ended_ && checker_) checker_->finish();
  if (!record) return;
  const bool after_gap = std::exchange(after_gap_, false);
  if (!checker_) return ready_.push_back({*record, after_gap});
  if (after_gap) checker_->interrupt();
  checker_->add(*record);
}

std::optional<Record> RecordReader::next_of_capture() {
  using Heard = sniffer::FileSource::Heard;
  sniffer::Probe probe;
  const Heard heard = capture_->next_heard(probe);
  ended_ = heard == Heard::end;
  if (ended_) return std::nullopt;
  after_gap_ |= capture_->after_gap();
  if (heard == Heard::other_frame) return sniffer::sign_of_listening(probe.time);
  clock_.see(probe.time);
  return pseudonymiser_.record(probe);
}

std::optional<Record> RecordReader::next_of_log() {
  ended_ = log_.probes.empty();
  if (ended_) return std::nullopt;
  const std::optional<Record> record = pseudonymiser_.record(log_.probes.front().probe());
  log_.probes.pop_front();
  return record;
}

void RecordReader::add_to(ReadSummary& summary) const {
  summary.ignored += pseudonymiser_.ignored();
  if (checker_) summary.mistimed += checker_->out_of_order() + checker_->strays();
  if (!capture_) {
    summary.frames += log_counts_;
    summary.hashed |= log_.hashed;
    summary.readings.push_back(log_.report.reading);
    summary.warnings.insert(summary.warnings.end(), log_.report.warnings.begin(), log_.report.warnings.end());
    return;
  }
  sniffer::FrameCounts counts = capture_->counts();
  if (lone_probe_dropped_) counts.discarded += std::exchange(counts.probes, 0);
  summary.frames += counts;
  summary.clock_went_back |= clock_.went_back();
  for (const std::string& warning : {capture_->warning(), clock_.warning(name_)}) {
    if (!warning.empty()) summary.warnings.push_back(warning);
  }
}

}  // namespace ratecount::tools
