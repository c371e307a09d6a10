#include "processor/history/store/results.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "processor/counting/spans.hpp"
#include "processor/history/store/ladders.hpp"
#include "processor/history/store/places.hpp"

namespace ratecount::history {
namespace {

/// What the new rows of one place have touched.
struct Touched {
  std::set<Time> quarters;
  std::optional<Time> newest[2];  ///< Live, and replayed. Only rows that pass a full hour are noted.
};

/// As every output rounds it.
double thousandths(double value) { return std::round(value * 1000) / 1000; }

Row read_row(const Rows& rows) {
  Result result{
      .time = rows.get<Time>(1),
      .status = std::min(rows.get<Status>(11), Status::degraded),
      .window = rows.get<Duration>(3),
      .count = Count{rows.get<double>(4), rows.get<double>(5), rows.get<double>(6), rows.get<double>(7),
                     rows.get<double>(8), rows.get<bool>(9), rows.get<std::int64_t>(10)},
      .replay = rows.get<bool>(15),
      .lower_bound = rows.get<bool>(14),
      .calibration = std::min(rows.get<CalibrationGrade>(12), CalibrationGrade::good),
      .doubts = {rows.get<std::uint8_t>(13)},
      .counted_with = rows.get<std::uint32_t>(16)};
  if (const auto bytes = rows.get<std::optional<std::string_view>>(17)) {
    const counting::Ladder ladder = unpack_ladder(*bytes);
    result.ladder.assign(ladder.begin(), ladder.end());
  }
  return {std::move(result), rows.get<Duration>(2)};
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
    if (stored.get<Time>(0) == result.time)
      return stored.get<bool>(1) || (stored.get<bool>(2) && result.group && !result.replay);
    if (stored.get<Time>(0) < result.time) return true;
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
       stored.next() && stored.get<Time>(1) - stored.get<Duration>(2) < end;) {
    rows.push_back(read_row(stored));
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
  std::optional<Day> day;
  for (const Time start : starts) {
    if (!day || start >= day->end()) {
      if (day) save_day(database, place, *day);
      day = load_day(database, place, start).value_or(Day(floor_to(start, kOneDay)));
    }
    const auto [quarter, has_ladder] = sum_quarter(database, place, start);
    // Less than is stored means that some of the quarter's rows are no longer kept.
    const Usage stored = day->at(start);
    if (quarter.usage.seconds + quarter_bytes::kSecondsPerUnit <= stored.seconds &&
        (quarter.usage.replayed || !stored.replayed)) {
      continue;
    }
    if (!has_ladder) database.run("DELETE FROM ladders WHERE place = ? AND start = ?", place, start);
    day->set(start, has_ladder ? keep_ladder(database, place, start, quarter, in_force) : quarter.usage);
  }
  if (day) save_day(database, place, *day);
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
    auto& [quarters, newest] = touched[*place];
    for (Time start = floor_to(end - row.span, kQuarterHour); start < end; start += kQuarterHour)
      quarters.insert(start);
    if (floor_to(end, kHour) > end - row.span) newest[row.result.replay ? 1 : 0] = floor_to(end, kHour);
  }
  for (const auto& [place, its] : touched) {
    sum_quarters(database, place, its.quarters);
    for (const int replayed : {0, 1}) {
      if (!its.newest[replayed]) continue;
      database.run("DELETE FROM results WHERE place = ? AND time <= ? AND replayed = ?", place,
                   *its.newest[replayed] - kResultsKept, replayed);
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

}  // namespace ratecount::history
