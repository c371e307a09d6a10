#include "processor/outputs/influx/outbox.hpp"

#include <algorithm>
#include <utility>

#include "common/clock.hpp"
#include "processor/outputs/influx/delivery.hpp"

namespace ratecount::outputs {
namespace {

constexpr std::uint64_t kBatchBytes = 256U << 10U;
constexpr std::uint64_t kMemoryLimitBytes = 16U << 20U;

}  // namespace

InfluxOutbox::InfluxOutbox(const std::filesystem::path& folder, std::uint64_t limit_bytes)
    : limit_bytes_(limit_bytes),
      batch_bytes_(std::min(kBatchBytes, limit_bytes / 8)),
      log_(folder, {.segment_bytes = batch_bytes_}) {
  log_.read(0, [this](EntryNumber, std::string_view lines) {
    disk_lines_ += count_lines(lines);
    return true;
  });
}

void InfluxOutbox::add(std::string_view lines) {
  while (!lines.empty()) {
    const std::string_view line = lines.substr(0, lines.find('\n'));
    if (!line.empty()) queue(line);
    lines.remove_prefix(std::min(line.size() + 1, lines.size()));
  }
  save();
}

void InfluxOutbox::queue(std::string_view line) {
  const bool last_is_taken = memory_.size() == 1 && taken_ && !taken_->through;
  if (memory_.empty() || last_is_taken || memory_.back().size() >= batch_bytes_) memory_.emplace_back();
  memory_.back().append(line).push_back('\n');
}

void InfluxOutbox::save() {
  if (memory_.empty()) return;
  for (; !memory_.empty(); memory_.pop_front()) {
    const auto [number, error] = log_.append(memory_.front());
    if (error) {
      if (std::exchange(disk_failing_, true)) return;
      return log_warning(
          "cannot store points for InfluxDB: {}. They are still sent, but a restart would lose those that "
          "wait. Make room for the state folder.",
          error.message());
    }
    disk_lines_ += count_lines(memory_.front());
    if (taken_ && !taken_->through) {
      taken_->through = number;
      log_.roll();
    }
  }
  if (std::exchange(disk_failing_, false)) log_info("points for InfluxDB are stored on disk again");
}

bool InfluxOutbox::over_limit() const {
  std::uint64_t in_memory = 0;
  for (const std::string& batch : memory_) in_memory += batch.size();
  return in_memory > std::min(kMemoryLimitBytes, limit_bytes_) ||
         (log_.oldest_segment_end() && log_.stats().bytes > limit_bytes_);
}

std::string InfluxOutbox::front() {
  std::string batch;
  const std::optional<EntryNumber> through = log_.oldest_segment_end();
  if (through) {
    log_.roll(*through);
    log_.read(0, [&](EntryNumber number, std::string_view lines) {
      if (number <= *through) batch += lines;
      return number < *through;
    });
  } else {
    batch = memory_.front();
  }
  taken_ = {through, count_lines(batch)};
  return batch;
}

void InfluxOutbox::pop() {
  const Taken taken = *std::exchange(taken_, std::nullopt);
  if (!taken.through) return memory_.pop_front();
  if (const std::error_code error = log_.release(*taken.through)) {
    release_log_.warn(system_time(), fmt::format("cannot delete sent points from the outbox: {}. A restart "
                                                 "sends them again, which is harmless. Check the disk.",
                                                 error.message()));
  }
  disk_lines_ -= taken.lines;
  if (!log_.oldest_segment_end()) lost_lines_ += std::exchange(disk_lines_, 0);
}

std::uint64_t InfluxOutbox::unsaved_lines() const {
  std::uint64_t lines = 0;
  for (const std::string& batch : memory_) lines += count_lines(batch);
  return lines;
}

}  // namespace ratecount::outputs
