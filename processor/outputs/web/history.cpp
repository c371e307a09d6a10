#include "processor/outputs/web/history.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace ratecount {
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
                    .occupied = count.occupied};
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
                         .bursts = bursts}};
}

void History::add(const Result& result, Duration step) {
  if (!latest_ || result.time > latest_->time || (result.time == latest_->time && result.count)) {
    latest_ = result;
  }
  const auto row = to_history_row(result);
  if (!row) return;

  const auto place = std::ranges::lower_bound(rows_, row->seconds, {}, &HistoryRow::seconds);
  if (place != rows_.end() && place->seconds == row->seconds) {
    *place = *row;
  } else {
    rows_.insert(place, *row);
  }
  const auto room = static_cast<std::size_t>(kSpan / step) + 1;
  while (rows_.size() > room && rows_.front().time() < rows_.back().time() - kSpan) rows_.pop_front();
}

}  // namespace ratecount
