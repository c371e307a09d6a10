#include <gmock/gmock.h>

#include <cstdlib>

#include "common/error.hpp"
#include "tests/history/counts.hpp"

namespace ratecount::test {
namespace {

using ::testing::ElementsAre;

TEST(TimeZone, KnowsTheHoursThatAreSkippedAndRepeated) {
  const TimeZone prague = TimeZone::named("europe/prague");
  EXPECT_EQ(prague.name(), "Europe/Prague");
  EXPECT_THAT(prague.moments(local_date(2026, 3, 29) + 90min), ElementsAre(utc(2026, 3, 29) + 30min));
  EXPECT_THAT(prague.moments(local_date(2026, 3, 29) + 150min), ElementsAre());
  EXPECT_THAT(prague.moments(local_date(2026, 10, 25) + 150min),
              ElementsAre(utc(2026, 10, 25) + 30min, utc(2026, 10, 25) + 90min));
}

TEST(TimeZone, FindsTheStartOfADateWhoseMidnightIsSkipped) {
  EXPECT_EQ(TimeZone::named("America/Havana").start_of(local_date(2024, 3, 10)), utc(2024, 3, 10) + 5h);
  EXPECT_EQ(TimeZone::named("Asia/Kathmandu").start_of(local_date(2026, 3, 2)), kMonday - 5h - 45min);
}

TEST(TimeZone, RefusesWhatIsNotAZone) {
  for (const char* name : {"Prague", "", "+01:00", "../UTC"}) EXPECT_THROW(TimeZone::named(name), UserError);
}

TEST(TimeZone, TheMachinesMayBeARule) {
  setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
  const TimeZone zone = TimeZone::of_machine();
  EXPECT_EQ(zone.start_of(local_date(2026, 3, 2)), kMonday - 1h);
  EXPECT_EQ(zone.start_of(local_date(2026, 7, 1)), utc(2026, 7, 1) - 2h);
  unsetenv("TZ");
}

}  // namespace
}  // namespace ratecount::test
