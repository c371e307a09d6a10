#pragma once

#include <gtest/gtest.h>

#include <array>
#include <sstream>
#include <stdexcept>

#include "processor/counting/site.hpp"
#include "tests/tools/accuracy/phones.hpp"

namespace ratecount::test {

/// The people in each hour after kNoon.
inline constexpr std::array kClasses{12, 0, 20, 8, 16, 0, 24, 10, 18, 14, 22};
inline constexpr Duration kSchoolDay = std::chrono::hours{kClasses.size()};

constexpr Time middle_of_hour(std::size_t hour) { return kNoon + std::chrono::hours{hour} + 30min; }

inline SpotCount true_count(std::size_t hour) {
  return {hour + 1, middle_of_hour(hour), static_cast<double>(kClasses.at(hour))};
}

/// Classes with a phone each, heard at -50 dBm, beside 30 neighbours at -62 dBm. From the hour `moved` on,
/// the sensor hears everything `gain` dB louder.
inline Recording classroom(std::size_t moved = 0, int gain = 0) {
  Air air;
  for (std::size_t hour = 0; hour < kClasses.size(); ++hour) {
    const Duration from = std::chrono::hours{hour};
    const auto phones = [&](int signal) {
      return Phone{.addresses = 0,
                   .signal = static_cast<std::int8_t>(signal + (hour >= moved ? gain : 0)),
                   .from = from,
                   .until = from + 1h};
    };
    air.add(kClasses[hour], phones(-50)).add(30, phones(-62));
  }
  return air.recording(kSchoolDay);
}

/// Sends a recording to a site as a live sensor would, in batches of ten seconds.
class LiveRoom {
 public:
  explicit LiveRoom(Recording recording = classroom(), const AreaSettings& area = {.learn = true})
      : site(SiteSettings{.areas = {area}}), records_(std::move(recording.batches.at(0).batch.records)) {}

  void run_until(Time time) {
    for (; now_ < time; now_ += 10s) {
      const Time until = now_ + 10s;
      const auto from = [&](Time start) {
        return std::ranges::lower_bound(records_, start, {}, &Record::time);
      };
      site.receive(sensor,
                   {.sent = until, .since = kNoon, .until = until, .records = {from(now_), from(until)}},
                   until);
      site.tick(until);
    }
    for (Result& result : site.take_results()) results.push_back(std::move(result));
  }

  /// Counts the class of that hour as it sits there.
  void count(std::size_t hour) {
    run_until(middle_of_hour(hour));
    EXPECT_EQ(site.add_head_count("all", true_count(hour)), HeadCountOutcome::accepted) << hour;
  }

  /// The window that ends three quarters through the hour.
  Result result_in(std::size_t hour) {
    const Time end = middle_of_hour(hour) + 15min;
    run_until(end + 1min);
    const auto found = std::ranges::find(results, end, &Result::time);
    if (found == results.end()) throw std::logic_error("there is no such window");
    return *found;
  }

  LearningSummary learning() const { return site.learning("all").value(); }

  void restart(const AreaSettings& area) {
    std::stringstream state;
    site.save(state);
    site = Site({.areas = {area}}, state);
  }

  Site site;
  std::string sensor = "sensor";
  std::vector<Result> results;

 private:
  std::vector<Record> records_;
  Time now_ = kNoon;
};

}  // namespace ratecount::test
