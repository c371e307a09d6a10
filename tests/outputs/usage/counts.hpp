#pragma once

#include <functional>

#include "processor/outputs/usage/time_zone.hpp"
#include "processor/outputs/usage/usage_log.hpp"
#include "tests/support/groups.hpp"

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

/// Adds live windows as time passes. `people` is given the start of each step.
inline void count_live(UsageLog& log, Time from, Time to, const std::function<double(Time)>& people,
                       Duration step = 15min) {
  for (Time end = from + step; end <= to; end += step) {
    log.add(window_of(end, people(end - step), step), step, end + 6s);
  }
}

inline void count_live(UsageLog& log, Time from, Time to, double people, Duration step = 15min) {
  count_live(log, from, to, [people](Time /*start*/) { return people; }, step);
}

}  // namespace ratecount::test
