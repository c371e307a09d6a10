#include <gtest/gtest.h>

#include "processor/counting/people.hpp"
#include "tests/tools/accuracy/phones.hpp"

namespace ratecount::test {
namespace {

TEST(People, RelativeErrorsAddInQuadratureAsInThePaper) {
  Count count{.devices = 200, .devices_sd = 6};
  add_people(count, {.ratio = 2, .ratio_error = 0.04});
  EXPECT_DOUBLE_EQ(count.people, 100);
  EXPECT_NEAR(count.people_low, 100 - 1.96 * 5, 0.001);
  EXPECT_NEAR(count.people_high, 100 + 1.96 * 5, 0.001);
}

TEST(People, TheSpreadWidensTheIntervalWhichStopsAtZero) {
  Count count{.devices = 2};
  add_people(count, {.spread = {.constant = 1, .linear = 2, .quadratic = 1}});
  EXPECT_EQ(count.people_low, 0);
  EXPECT_NEAR(count.people_high, 2 + 1.96 * 3, 0.001);
}

std::string occupied_at_each_minute(const std::vector<double>& people, const OccupiedSettings& settings) {
  Occupancy occupancy;
  std::string states;
  Time time = kNoon;
  for (const double count : people)
    states += occupancy.update(time += 1min, {.people = count}, settings) ? '1' : '0';
  return states;
}

TEST(Occupancy, DoesNotFlapBetweenItsThresholds) {
  EXPECT_EQ(occupied_at_each_minute({1.9, 2, 1.1, 1.9, 1, 0.9, 1.9}, {.on = 2, .off = 1, .hold = 0s}),
            "0111100");
}

TEST(Occupancy, ExpiresOnlyAfterAnUnbrokenHold) {
  EXPECT_EQ(occupied_at_each_minute({3, 0, 0, 1, 0, 0, 0, 3, 0, 0, 0}, {.on = 2, .off = 1, .hold = 2min}),
            "11111101110");
}

TEST(Occupancy, ByDefaultOnePhoneIsEnough) { EXPECT_EQ(occupied_at_each_minute({0.2, 0.9, 0.7}, {}), "011"); }

}  // namespace
}  // namespace ratecount::test
