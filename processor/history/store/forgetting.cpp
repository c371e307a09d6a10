#include "processor/history/store/forgetting.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "processor/history/store/ladders.hpp"
#include "processor/history/store/places.hpp"

namespace ratecount::history {
namespace {

/// Returns the time with data that it has deleted.
double forget_counts(Database& database, PlaceId place, const SpanToForget& span) {
  double seconds = 0;
  for (const Time start : stored_days(database, place, span.from, span.to)) {
    Day day = load_day(database, place, start).value();
    for (Time quarter = std::max(start, span.from); quarter < std::min(day.end(), span.to);
         quarter += kQuarterHour) {
      if (span.only_replayed && !day.at(quarter).replayed) continue;
      seconds += day.at(quarter).seconds;
      day.set(quarter, {});
      forget_ladder(database, place, quarter);
    }
    save_day(database, place, day);
  }
  database.run("DELETE FROM results WHERE place = ? AND time > ? AND time <= ? AND replayed >= ?", place,
               span.from, span.to, span.only_replayed);
  return seconds;
}

}  // namespace

Forgotten forget_span(Database& database, PlaceId place, const SpanToForget& span) {
  for (const PlaceId group :
       database.all<PlaceId>("SELECT DISTINCT place FROM members WHERE area = ?", place)) {
    const std::vector<Setup> setups = setups_of(database, group);
    for (std::size_t at = 0; at < setups.size(); ++at) {
      if (std::ranges::count(setups[at].areas, place) == 0) continue;
      SpanToForget part = span;
      if (at > 0) part.from = std::max(span.from, floor_to(setups[at].since, kQuarterHour));
      if (at + 1 < setups.size()) part.to = std::min(span.to, ceil_to(setups[at + 1].since, kQuarterHour));
      forget_counts(database, group, part);
    }
  }
  Forgotten forgotten{forget_counts(database, place, span)};
  if (!span.only_replayed) {
    forgotten.head_counts = database.run("DELETE FROM head_counts WHERE place = ? AND time >= ? AND time < ?",
                                         place, span.from, span.to);
  }
  return forgotten;
}

Forgotten forget_place(Database& database, PlaceId place) {
  const Forgotten forgotten{forget_counts(database, place, {}),
                            database.run("DELETE FROM head_counts WHERE place = ?", place)};
  for (const char* table :
       {"former_names", "setups", "members", "learning", "corrections", "ladders", "events"})
    database.run(fmt::format("DELETE FROM {} WHERE place = ?", table), place);
  database.run("DELETE FROM places WHERE id = ?", place);
  return forgotten;
}

void forget_before(Database& database, Time time) {
  const Time day = floor_to(std::max(time, Time{}), kOneDay);
  // Naming the places lets SQLite use its indexes.
  database.run("DELETE FROM days WHERE place IN (SELECT id FROM places) AND start < ?", day);
  database.run("DELETE FROM ladders WHERE place IN (SELECT id FROM places) AND start < ?", day);
  database.run("DELETE FROM results WHERE place IN (SELECT id FROM places) AND time <= ?", day);
  database.run("DELETE FROM events WHERE time < ?", day);
}

}  // namespace ratecount::history
