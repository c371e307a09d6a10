#include "processor/outputs/web/history.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

namespace ratecount::outputs {
namespace {

/// Rounding first, as every output does, keeps an export equal to them for counts up to 16,000.
float to_thousandths(double value) { return static_cast<float>(std::round(value * 1000) / 1000); }

/// Nothing for a result without a count, or from outside the years 1970 to 2105.
std::optional<HistoryRow> to_history_row(const Result& result) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(result.time).time_since_epoch().count();
  if (!result.count || !std::in_range<std::uint32_t>(seconds)) return std::nullopt;
  const Count& count = *result.count;
  return HistoryRow{.seconds = static_cast<std::uint32_t>(seconds),
                    .devices = to_thousandths(count.devices),
                    .devices_sd = to_thousandths(count.devices_sd),
                    .people = to_thousandths(count.people),
                    .people_low = to_thousandths(count.people_low),
                    .people_high = to_thousandths(count.people_high),
                    .bursts = static_cast<std::uint32_t>(
                        std::min<std::int64_t>(count.bursts, std::numeric_limits<std::uint32_t>::max())),
                    .status = result.status,
                    .occupied = count.occupied,
                    .lower_bound = result.lower_bound,
                    .calibration = result.calibration,
                    .doubts = result.doubts};
}

}  // namespace

Result HistoryRow::to_result(const std::string& area) const {
  return {.time = time(),
          .area = area,
          .status = status,
          .count = Count{.devices = devices,
                         .devices_sd = devices_sd,
                         .people = people,
                         .people_low = people_low,
                         .people_high = people_high,
                         .occupied = occupied,
                         .bursts = bursts},
          .lower_bound = lower_bound,
          .calibration = calibration,
          .doubts = doubts};
}

void History::add(const Result& result, Duration step, Time now) {
  const auto row = to_history_row(result);
  if (!row) return;

  const auto place = std::ranges::lower_bound(rows_, row->seconds, {}, &HistoryRow::seconds);
  if (place != rows_.end() && place->seconds == row->seconds) {
    *place = *row;
  } else {
    rows_.insert(place, *row);
  }
  const std::ptrdiff_t room = static_cast<std::ptrdiff_t>(kSpan / step) + 1;
  const auto future = [&] { return std::ranges::upper_bound(rows_, now, {}, &HistoryRow::time); };
  if (rows_.end() - future() > room) rows_.erase(future());
  while (future() - rows_.begin() > room && rows_.front().time() < last_counted(now)->time() - kSpan)
    rows_.pop_front();
}

const HistoryRow* History::last_counted(Time now) const {
  const auto future = std::ranges::upper_bound(rows_, now, {}, &HistoryRow::time);
  return future == rows_.begin() ? nullptr : &*std::prev(future);
}

}  // namespace ratecount::outputs
