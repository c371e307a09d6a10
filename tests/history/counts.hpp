#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>

#include "processor/history/reports/place_past.hpp"
#include "processor/history/reports/time_zone.hpp"
#include "processor/history/store/schema.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {

using namespace std::chrono_literals;

constexpr Time utc(int year, unsigned month, unsigned day) {
  return std::chrono::sys_days{std::chrono::year{year} / std::chrono::month{month} / std::chrono::day{day}};
}

constexpr LocalDate local_date(int year, unsigned month, unsigned day) {
  return LocalDate{std::chrono::year{year} / std::chrono::month{month} / std::chrono::day{day}};
}

inline constexpr Time kMonday = utc(2026, 3, 2);
inline constexpr Duration kDay = 24h;
inline constexpr Duration kWeek = 7 * kDay;

inline Result window_of(Time end, double people, Duration window = 15min) {
  return {.time = end,
          .area = "lab",
          .status = Status::ok,
          .window = window,
          .count = Count{.people = people, .occupied = people >= 1}};
}

inline Result replayed(Result result) {
  result.replay = true;
  return result;
}

/// A database that begins with the area "lab", for 40 people.
struct StoredSite {
  StoredSite() {
    create_tables(database, "campus");
    database.execute("BEGIN");
    adopt({{.name = "lab", .capacity = 40}}, kMonday);
  }

  void adopt(const std::vector<ConfiguredPlace>& places, Time now) { adopt_places(database, places, now); }
  void add(const Result& result, Duration step) { add_rows(database, std::vector{row_of(result, step)}); }

  /// Adds a live window for each step. `people` is given the step's start.
  void count_live(Time from, Time to, const std::function<double(Time)>& people, Duration step = 15min,
                  const std::string& area = "lab") {
    std::vector<Row> rows;
    for (Time end = from + step; end <= to; end += step) {
      rows.push_back(row_of(window_of(end, people(end - step), step), step));
      rows.back().result.area = area;
    }
    add_rows(database, rows);
  }

  void count_live(Time from, Time to, double people, Duration step = 15min, const std::string& area = "lab") {
    count_live(from, to, [people](Time /*start*/) { return people; }, step, area);
  }

  PlacePast past(std::string_view name = "lab") { return {database, name}; }
  PlaceId id(std::string_view name = "lab") { return find_place(database, name).value(); }

  double hours_with_data(Time from, Time to, std::string_view name = "lab") {
    double seconds = 0;
    past(name).each_quarter(from, to, [&seconds](Time /*start*/, const Usage& usage) {
      seconds += usage.seconds;
      return true;
    });
    return seconds / 3600;
  }

  TempDir folder;
  Database database{folder / "site.db", Database::Access::write};
};

}  // namespace ratecount::test
