#include "processor/history/reports/series.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

namespace ratecount::history {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kRowsPerPiece = 250;

/// Keeps a chart of up to eight years below 3,000 points.
std::optional<Duration> coarse_step_for(Duration span) {
  if (span <= 31 * kOneDay) return std::nullopt;
  return span <= 124 * kOneDay ? Duration{1h} : kOneDay;
}

Result mean_row(const Usage& usage, Time end, Duration length) {
  constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();
  return {.time = end,
          .status = usage.status,
          .window = length,
          .count = Count{.devices = usage.people_only ? kUnknown : usage.devices,
                         .devices_sd = usage.people_only ? kUnknown : usage.devices_sd,
                         .people = usage.people,
                         .people_low = usage.people_low,
                         .people_high = usage.people_high,
                         .occupied = usage.occupied_seconds > 0,
                         .bursts = usage.people_only ? -1 : std::llround(usage.bursts)},
          .replay = usage.replayed,
          .calibration = usage.calibration,
          .doubts = usage.doubts};
}

std::vector<Result> coarse_rows(PlacePast& past, Time from, Time to, Duration step) {
  std::map<Time, Usage> sums;
  past.each_quarter(from - kQuarterHour, to - kQuarterHour + 1s, [&](Time start, const Usage& usage) {
    sums[std::min(floor_to(start, step) + step, floor_to(to, kQuarterHour))] += usage;
    return true;
  });
  std::vector<Result> rows;
  rows.reserve(sums.size());
  for (const auto& [end, usage] : sums) rows.push_back(mean_row(usage, end, step));
  return rows;
}

/// The end of the newest row or quarter-hour up to `time`.
std::optional<Time> newest_until(PlacePast& past, Time time) {
  const std::optional<Row> row = past.row_until(time);
  const std::optional<Time> quarter = past.last_before(time - kQuarterHour + 1s);
  if (row && row->result.time > quarter) return row->result.time;
  return quarter ? std::optional(*quarter + kQuarterHour) : std::nullopt;
}

}  // namespace

Series::Series(PlacePast& past, const Query& query, Time now)
    : to_(std::min(query.to, kLatestTime)), every_(query.every) {
  const Time newest = newest_until(past, std::min(to_, now)).value_or(std::min(to_, now));
  from_ = std::max(query.from.value_or(newest - kOneDay), Time{});
  if (query.from && !every_) coarse_step_ = coarse_step_for(newest - past.first_from(from_).value_or(newest));
  if (coarse_step_) to_ = std::min(to_, now);
}

std::vector<Result> Series::next(PlacePast& past) {
  finished_ = true;
  if (coarse_step_) return coarse_rows(past, from_, to_, *coarse_step_);
  std::vector<Result> fine = next_fine(past);
  if (!fine.empty()) from_ = fine.back().time + 1s;
  finished_ = fine.size() < kRowsPerPiece;
  if (!every_) return fine;

  std::vector<Result> rows;
  for (Result& row : fine) {
    if (held_ && row.time > ceil_to(held_->time, *every_)) rows.push_back(std::move(*held_));
    held_ = std::move(row);
  }
  if (held_ && finished_) rows.push_back(std::move(*held_));
  return rows;
}

std::vector<Result> Series::next_fine(PlacePast& past) {
  std::vector<Result> rows;
  const std::optional<Row> before = past.row_until(from_ - Duration{1});
  Time covered = std::max(from_ - kQuarterHour, before ? before->result.time : Time{});
  // Quarter-hours that no row touches stand in for their rows.
  const auto fill_until = [&](Time end) {
    past.each_quarter(covered, end - kQuarterHour + 1s, [&rows](Time start, const Usage& usage) {
      if (rows.size() < kRowsPerPiece) rows.push_back(mean_row(usage, start + kQuarterHour, kQuarterHour));
      return rows.size() < kRowsPerPiece;
    });
    return rows.size() < kRowsPerPiece;
  };
  for (Row& row : past.rows(from_, kLatestTime, kRowsPerPiece)) {
    if (!fill_until(std::min(row.result.time - row.span, to_)) || row.result.time > to_) return rows;
    covered = row.result.time;
    rows.push_back(std::move(row.result));
  }
  fill_until(to_);
  return rows;
}

}  // namespace ratecount::history
