#include "processor/history/store/results.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "processor/history/store/ladders.hpp"
#include "processor/history/store/places.hpp"

namespace ratecount::history {
namespace {

/// Single results are kept this long before a place's newest live one, and before its latest replayed one.
constexpr Duration kResultsKept = std::chrono::days{7};

/// What the new rows of one place have touched.
struct Touched {
  std::set<Time> quarters;
  /// The last full hour that a row has passed, by whether it was replayed. Old rows go only then.
  std::map<bool, Time> full_hours;
};

/// As every output rounds it.
double thousandths(double value) { return std::round(value * 1000) / 1000; }

/// Reads a row of "SELECT * FROM results".
Row read_row(const Rows& rows) {
  Row row;
  Result& result = row.result;
  Count& count = result.count.emplace();
  std::optional<std::string_view> ladder;
  PlaceId place = 0;
  rows.read(place, result.time, row.span, result.window, count.devices, count.devices_sd, count.people,
            count.people_low, count.people_high, count.occupied, count.bursts, result.status,
            result.calibration, result.doubts.bits, result.lower_bound, result.replay, result.counted_with,
            ladder);
  result.status = std::min(result.status, Status::degraded);
  result.calibration = std::min(result.calibration, CalibrationGrade::good);
  if (ladder) {
    const counting::Ladder devices = unpack_ladder(*ladder);
    result.ladder.assign(devices.begin(), devices.end());
  }
  return row;
}

bool may_store(Database& database, PlaceId place, const Row& row) {
  const Result& result = row.result;
  if (row.overrules) return true;
  const Time quarter = floor_to(result.time - Duration{1}, kQuarterHour);
  bool has_neighbours = false;
  for (Rows stored = database.query("SELECT time, replayed, lower_bound FROM results "
                                    "WHERE place = ? AND time > ? AND time <= ? ORDER BY time DESC",
                                    place, quarter, quarter + kQuarterHour);
       stored.next();) {
    Result other;
    stored.read(other.time, other.replay, other.lower_bound);
    if (other.time == result.time)
      return other.replay || (other.lower_bound && result.group && !result.replay);
    if (other.time < result.time) return true;
    has_neighbours = true;
  }
  if (has_neighbours) return true;
  // An old quarter has outlived its rows, and new ones must not take its place.
  const std::optional<Day> day = load_day(database, place, quarter);
  return !day || day->at(quarter).seconds <= 0 || day->at(quarter).replayed;
}

void store_row(Database& database, PlaceId place, const Row& row) {
  const Result& result = row.result;
  const Count& count = *result.count;
  const std::string ladder = pack_ladder(result.ladder);
  database.run("INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
               place, result.time, row.span, result.window, thousandths(count.devices),
               thousandths(count.devices_sd), thousandths(count.people), thousandths(count.people_low),
               thousandths(count.people_high), count.occupied, count.bursts, result.status,
               result.calibration, result.doubts.bits, result.lower_bound, result.replay, result.counted_with,
               result.ladder.empty() ? std::nullopt : std::optional(Blob{ladder}));
}

struct Summed {
  CountedQuarter quarter;
  bool has_ladder = true;
};

/// Where rows overlap, as after a change of step, each second counts once, and live rows go first.
Summed sum_quarter(Database& database, PlaceId place, Time start) {
  const Time end = start + kQuarterHour;
  std::vector<Row> rows;
  for (Rows stored =
           database.query("SELECT * FROM results WHERE place = ? AND time > ? ORDER BY time", place, start);
       stored.next();) {
    Row row = read_row(stored);
    if (row.result.time - row.span >= end) break;
    rows.push_back(std::move(row));
  }
  std::ranges::stable_partition(rows, [](const Row& row) { return !row.result.replay; });

  Summed summed;
  auto& [usage, devices, counted_with] = summed.quarter;
  counting::Spans covered;
  for (const auto& [result, span, overrules] : rows) {
    const counting::Span part{std::max(result.time - span, start), std::min(result.time, end)};
    const Usage more = usage_of(result, to_seconds(part.length() - covered.overlap(part)));
    covered.add(part);
    const bool first = usage.seconds <= 0;
    usage += more;
    if (more.seconds <= 0) continue;
    counted_with = first || counted_with == result.counted_with ? result.counted_with : 0;
    summed.has_ladder = summed.has_ladder && !result.ladder.empty();
    for (std::size_t rung = 0; rung < result.ladder.size(); ++rung)
      devices[rung] +=
          static_cast<float>(more.seconds / usage.seconds) * (result.ladder[rung] - devices[rung]);
  }
  summed.has_ladder = summed.has_ladder && usage.seconds > 0;
  return summed;
}

void sum_quarters(Database& database, PlaceId place, const std::set<Time>& starts) {
  const std::optional<CorrectionInForce> in_force = correction_of(database, place);
  DayEditor days(database, place);
  for (const Time start : starts) {
    const auto [quarter, has_ladder] = sum_quarter(database, place, start);
    // Less than is stored means that some of the quarter's rows are no longer kept.
    const Usage stored = days.at(start);
    if (quarter.usage.seconds + quarter_bytes::kSecondsPerUnit <= stored.seconds &&
        (quarter.usage.replayed || !stored.replayed)) {
      continue;
    }
    if (!has_ladder) forget_ladder(database, place, start);
    days.set(start, has_ladder ? keep_ladder(database, place, start, quarter, in_force) : quarter.usage);
  }
  days.save();
}

}  // namespace

void add_rows(Database& database, std::span<const Row> rows) {
  constexpr Duration kHour = std::chrono::hours{1};
  std::map<PlaceId, Touched> touched;
  for (const Row& row : rows) {
    const Time end = row.result.time;
    const std::optional<PlaceId> place = find_place(database, row.result.area);
    if (!place || end - row.span < Time{} || !may_store(database, *place, row)) continue;
    store_row(database, *place, row);
    auto& [quarters, full_hours] = touched[*place];
    for (Time start = floor_to(end - row.span, kQuarterHour); start < end; start += kQuarterHour)
      quarters.insert(start);
    if (floor_to(end, kHour) > end - row.span) full_hours[row.result.replay] = floor_to(end, kHour);
  }
  for (const auto& [place, its] : touched) {
    sum_quarters(database, place, its.quarters);
    for (const auto& [replayed, hour] : its.full_hours) {
      database.run("DELETE FROM results WHERE place = ? AND time <= ? AND replayed = ?", place,
                   hour - kResultsKept, replayed);
    }
  }
}

std::vector<Row> rows_between(Database& database, PlaceId place, Time from, Time to, std::int64_t most) {
  std::vector<Row> found;
  for (Rows rows = database.query(
           "SELECT * FROM results WHERE place = ? AND time >= ? AND time <= ? ORDER BY time LIMIT ?", place,
           ceil_to(std::max(from, Time{}), std::chrono::seconds{1}), to, most);
       rows.next();) {
    found.push_back(read_row(rows));
  }
  return found;
}

std::optional<Row> last_row(Database& database, PlaceId place, Time time) {
  Rows rows = database.query("SELECT * FROM results WHERE place = ? AND time <= ? ORDER BY time DESC LIMIT 1",
                             place, time);
  return rows.next() ? std::optional(read_row(rows)) : std::nullopt;
}

counting::Spans live_spans_after(Database& database, PlaceId place, Time time) {
  counting::Spans spans;
  for (Rows rows = database.query(
           "SELECT time - seconds, time FROM results WHERE place = ? AND time > ? AND NOT replayed", place,
           time);
       rows.next();) {
    spans.add({rows.get<Time>(0), rows.get<Time>(1)});
  }
  return spans;
}

}  // namespace ratecount::history
