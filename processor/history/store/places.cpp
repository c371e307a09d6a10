#include "processor/history/store/places.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "common/error.hpp"
#include "processor/history/store/days.hpp"
#include "processor/history/store/forgetting.hpp"
#include "processor/history/store/ladders.hpp"
#include "processor/history/store/schema.hpp"

namespace ratecount::history {
namespace {

/// Moves all that `other` has to `place`. Where both have counts for one time, the longer one stays.
void join_places(Database& database, PlaceId place, PlaceId other) {
  for (const Time start : stored_days(database, other, Time::min(), Time::max())) {
    Day day = load_day(database, place, start).value_or(Day(start));
    const Day more = load_day(database, other, start).value();
    for (Time quarter = start; quarter < day.end(); quarter += kQuarterHour) {
      if (more.at(quarter).seconds <= day.at(quarter).seconds) continue;
      day.set(quarter, more.at(quarter));
      forget_ladder(database, place, quarter);
    }
    save_day(database, place, day);
  }
  for (const char* table :
       {"former_names", "setups", "members", "head_counts", "results", "ladders", "events"})
    database.run(fmt::format("UPDATE OR IGNORE {} SET place = ? WHERE place = ?", table), place, other);
  database.run("UPDATE OR IGNORE members SET area = ? WHERE area = ?", place, other);
  database.run("DELETE FROM corrections WHERE place = ?", place);  // The joined past is worked out anew.
  forget_place(database, other);
}

void adopt_setup(Database& database, PlaceId id, const ConfiguredPlace& place, Time now) {
  std::vector<PlaceId> areas;
  areas.reserve(place.areas.size());
  for (const std::string& area : place.areas) areas.push_back(find_place(database, area).value());
  std::ranges::sort(areas);
  // A clock that is behind must not date a change before what is stored.
  Time since = std::max(now, site_row(database).clock);
  if (const std::vector<Setup> setups = setups_of(database, id); !setups.empty()) {
    const Setup& last = setups.back();
    if (last.capacity == place.capacity && last.areas == areas &&
        database.one<bool>(
            "SELECT 1 FROM setups WHERE place = ? AND since = ? AND sensors = ? AND boundary = ?", id,
            last.since, place.sensors, place.boundary)) {
      return;
    }
    // What was set before the first count says nothing about any date, and must not apply to a later replay.
    if (!database.one<bool>("SELECT 1 FROM days WHERE place = ?", id)) {
      database.run("DELETE FROM setups WHERE place = ?", id);
      database.run("DELETE FROM members WHERE place = ?", id);
    }
    since = std::max(since, last.since + std::chrono::seconds{1});
    add_event(database, since, id, "Its capacity, sensors, boundary or members have changed.");
  }
  database.run("INSERT INTO setups VALUES (?, ?, ?, ?, ?)", id, since, place.capacity, place.sensors,
               place.boundary);
  for (const PlaceId area : areas) database.run("INSERT INTO members VALUES (?, ?, ?)", id, since, area);
}

PlaceId continue_places(Database& database, std::span<const KnownPlace* const> earlier,
                        const std::string& name, Time now) {
  const PlaceId id = earlier.front()->id;
  for (const KnownPlace* place : earlier) {
    if (place->id != id) join_places(database, id, place->id);
    if (place->name == name) continue;
    database.run("INSERT OR REPLACE INTO former_names VALUES (?, ?)", place->name, id);
    add_event(database, now, id, fmt::format(R"("{}" is now called "{}".)", place->name, name));
  }
  return id;
}

/// Two places that follow each other share at most the quarter-hours in which they changed over.
bool were_counted_together(Database& database, PlaceId first, PlaceId second) {
  constexpr double kMostShared = 1.5 * to_seconds(kQuarterHour);
  for (const Time start : stored_days(database, second, Time::min(), Time::max())) {
    const Day one = load_day(database, first, start).value_or(Day(start));
    const Day other = load_day(database, second, start).value();
    for (Time quarter = start; quarter < one.end(); quarter += kQuarterHour) {
      if (one.at(quarter).seconds + other.at(quarter).seconds > kMostShared) return true;
    }
  }
  return false;
}

}  // namespace

std::optional<PlaceId> find_place(Database& database, std::string_view name) {
  return database.one<PlaceId>("SELECT id FROM places WHERE name = ?", name);
}

std::string current_name(Database& database, const std::string& name) {
  return database
      .one<std::string>(
          "SELECT places.name FROM former_names JOIN places ON id = place WHERE former_names.name = ?", name)
      .value_or(name);
}

std::vector<KnownPlace> known_places(Database& database) {
  std::map<PlaceId, std::vector<std::string>> former_names;
  for (Rows rows = database.query("SELECT place, name FROM former_names"); rows.next();)
    former_names[rows.get<PlaceId>(0)].push_back(rows.get<std::string>(1));
  std::vector<KnownPlace> places;
  for (Rows rows = database.query(
           "SELECT id, name, first_name, EXISTS (SELECT 1 FROM days WHERE place = places.id) "
           "OR EXISTS (SELECT 1 FROM head_counts WHERE place = places.id) FROM places ORDER BY id");
       rows.next();) {
    const auto id = rows.get<PlaceId>(0);
    places.push_back(
        {id, rows.get<std::string>(1), rows.get<std::string>(2), former_names[id], rows.get<bool>(3)});
  }
  return places;
}

PlaceId add_place(Database& database, std::string_view name, std::string_view first_name, bool group) {
  database.run("INSERT INTO places VALUES (NULL, ?, ?, ?, 0)", name, first_name, group);
  return find_place(database, name).value();
}

void adopt_places(Database& database, std::span<const ConfiguredPlace> configured, Time now) {
  const std::vector<KnownPlace> known = known_places(database);
  const Matches matches = match_places(known, configured);
  const PlaceNames names = names_of(known, configured);
  for (std::size_t at = 0; at < configured.size(); ++at) {
    const ConfiguredPlace& place = configured[at];
    const bool group = !place.areas.empty();
    const PlaceId id = matches.continued[at].empty()
                           ? add_place(database, place.name, names.first(place.name), group)
                           : continue_places(database, matches.continued[at], place.name, now);
    database.run("UPDATE places SET name = ?, is_group = ?, configured = 1 WHERE id = ?", place.name, group,
                 id);
    database.run("DELETE FROM former_names WHERE name = ?", place.name);
    if (!place.was.empty()) database.run("INSERT OR IGNORE INTO former_names VALUES (?, ?)", place.was, id);
    adopt_setup(database, id, place, now);
  }
  for (const KnownPlace* place : matches.missing) {
    if (database.run("UPDATE places SET configured = 0 WHERE id = ? AND configured", place->id) > 0)
      add_event(database, now, place->id, "It is missing from the configuration.");
  }
}

PlaceNames stored_names(Database& database, std::span<const ConfiguredPlace> configured) {
  const std::vector<KnownPlace> known = known_places(database);
  for (const auto& earlier : match_places(known, configured).continued) {
    if (earlier.size() < 2 || !were_counted_together(database, earlier[0]->id, earlier[1]->id)) continue;
    throw UserError(
        fmt::format(
            R"("{}" and "{}" have counts for the same times, so one cannot be a new name of the other)",
            earlier[0]->name, earlier[1]->name),
        R"(Choose another name, remove "was", or delete the counts of one of them with "ratecount forget")");
  }
  return names_of(known, configured);
}

std::vector<Setup> setups_of(Database& database, PlaceId place) {
  std::vector<Setup> setups;
  for (Rows rows =
           database.query("SELECT since, capacity, area FROM setups LEFT JOIN members USING (place, since) "
                          "WHERE place = ? ORDER BY since, area",
                          place);
       rows.next();) {
    if (setups.empty() || setups.back().since != rows.get<Time>(0))
      setups.push_back({rows.get<Time>(0), rows.get<std::optional<double>>(1)});
    if (const auto area = rows.get<std::optional<PlaceId>>(2)) setups.back().areas.push_back(*area);
  }
  const auto first =
      std::ranges::find_if(setups, [](const Setup& setup) { return setup.capacity.has_value(); });
  for (auto earlier = setups.begin(); first != setups.end() && earlier != first; ++earlier)
    earlier->capacity = first->capacity;
  return setups;
}

const Setup* setup_at(std::span<const Setup> setups, Time time) {
  if (setups.empty()) return nullptr;
  return &*std::prev(std::ranges::upper_bound(setups.subspan(1), time, {}, &Setup::since));
}

Time last_rewiring(Database& database, PlaceId area) {
  return database
      .one<Time>(
          "SELECT max(since) FROM ("
          "  SELECT since, (sensors, boundary) != (lag(sensors) OVER dates, lag(boundary) OVER dates)"
          "  AS changed FROM setups WHERE place = ? WINDOW dates AS (ORDER BY since)"
          ") WHERE changed",
          area)
      .value_or(Time{});
}

void add_event(Database& database, Time time, std::optional<PlaceId> place, std::string_view text) {
  database.run("INSERT INTO events VALUES (?, ?, ?)", time, place, text);
}

}  // namespace ratecount::history
