#include "processor/history/reports/place_past.hpp"

#include <algorithm>

#include "processor/history/correction.hpp"

namespace ratecount::history {
namespace {

bool has_corrected_areas(Database& database, PlaceId group) {
  return database
      .query("SELECT 1 FROM members JOIN corrections ON corrections.place = area WHERE members.place = ?",
             group)
      .next();
}

}  // namespace

PlacePast::PlacePast(Database& database, std::string_view name)
    : database_(database),
      place_(find_place(database, name).value_or(0)),
      setups_(setups_of(database, place_)),
      has_corrected_areas_(has_corrected_areas(database, place_)) {}

const std::optional<Day>& PlacePast::day_of(Time time) {
  constexpr std::size_t kMostDays = 70;  // The usual week reads nine weeks in no order.
  const Time start = floor_to(time, kOneDay);
  if (const auto known = days_.find(start); known != days_.end()) return known->second;
  if (days_.size() >= kMostDays) days_.clear();
  std::optional<Day> day = load_day(database_, place_, start);
  if (day && has_corrected_areas_) correct_group(*day);
  return days_[start] = std::move(day);
}

std::vector<Time> PlacePast::days_with_its_areas(Time from, Time to) {
  return database_.all<Time>(
      "SELECT DISTINCT start FROM days "
      "WHERE place IN (SELECT ? UNION SELECT area FROM members WHERE place = ?) "
      "AND start >= ? AND start < ? ORDER BY start",
      place_, place_, floor_to(from, kOneDay), to);
}

void PlacePast::correct_group(Day& day) {
  const Setup* loaded = nullptr;
  std::vector<Day> days;
  std::vector<Usage> areas;
  for (Time start = day.start(); start < day.end(); start += kQuarterHour) {
    const Usage counted = day.at(start);
    if (!is_correctable(counted)) continue;
    if (const Setup* setup = setup_at(start); std::exchange(loaded, setup) != setup) {
      days.clear();
      for (const PlaceId area : setup->areas)
        days.push_back(load_day(database_, area, start).value_or(Day(day.start())));
    }
    areas.clear();
    for (const Day& of_area : days) areas.push_back(of_area.at(start));
    day.set(start, corrected(counted, areas));
  }
}

Usage PlacePast::quarter(Time start) {
  const std::optional<Day>& day = day_of(start);
  return day ? day->at(start) : Usage{};
}

void PlacePast::each_quarter(Time from, Time to, const std::function<bool(Time, const Usage&)>& visit) {
  from = ceil_to(std::clamp(from, Time{}, kLatestTime), kQuarterHour);
  if (from >= to) return;
  for (const Time midnight : stored_days(database_, place_, from, to)) {
    const Day day = day_of(midnight).value();
    for (Time start = std::max(midnight, from); start < std::min(day.end(), to); start += kQuarterHour) {
      if (const Usage usage = day.at(start); usage.seconds > 0 && !visit(start, usage)) return;
    }
  }
}

std::optional<Time> PlacePast::first_from(Time time) {
  std::optional<Time> first;
  each_quarter(time, kLatestTime, [&first](Time start, const Usage& /*usage*/) {
    first = start;
    return false;
  });
  return first;
}

std::optional<Time> PlacePast::last_before(Time time) {
  std::optional<Time> last;
  for (std::optional<Time> day = time; !last;) {
    day = database_.one<Time>("SELECT max(start) FROM days WHERE place = ? AND start < ?", place_, *day);
    if (!day) break;
    each_quarter(*day, std::min(*day + kOneDay, time), [&last](Time start, const Usage& /*usage*/) {
      last = start;
      return true;
    });
  }
  return last;
}

std::optional<double> PlacePast::capacity_at(Time time) const {
  const Setup* setup = setup_at(time);
  return setup != nullptr ? setup->capacity : std::nullopt;
}

}  // namespace ratecount::history
