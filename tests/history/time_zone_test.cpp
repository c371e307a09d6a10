#include <gmock/gmock.h>

#include <cstdlib>

#include "common/error.hpp"
#include "tests/history/counts.hpp"
#include "tests/support/process.hpp"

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

TEST(TimeZone, TakesOffsetsAndAbbreviations) {
  for (const char* name : {"+01:00", "+0100", "+1", "UTC+1", "gmt+01:00"}) {
    EXPECT_EQ(TimeZone::named(name).name(), "+01:00") << name;
    EXPECT_EQ(TimeZone::named(name).start_of(local_date(2026, 7, 1)), utc(2026, 7, 1) - 1h) << name;
  }
  EXPECT_EQ(TimeZone::named("-03:30").start_of(local_date(2026, 7, 1)), utc(2026, 7, 1) + 210min);
  EXPECT_EQ(TimeZone::named("cet").start_of(local_date(2026, 7, 1)), utc(2026, 7, 1) - 2h);
  EXPECT_EQ(TimeZone::named("utc").name(), "UTC");
  EXPECT_EQ(TimeZone::named("Local").name(), TimeZone::of_machine().name());
}

TEST(TimeZone, KeepsDaylightSavingAfter2037) {
  EXPECT_EQ(TimeZone::named("Europe/Prague").start_of(local_date(2040, 7, 1)), utc(2040, 7, 1) - 2h);
  EXPECT_EQ(TimeZone::named("Australia/Sydney").start_of(local_date(2040, 7, 1)), utc(2040, 7, 1) - 10h);
}

TEST(TimeZone, FollowsTheRuleAtTheEndOfASlimFile) {
  const TempDir folder;
  const std::string rules =
      folder.write("rules",
                   "Rule EU 1996 max - Mar lastSun 1:00u 1:00 S\nRule EU 1996 max - Oct lastSun 1:00u 0 -\n"
                   "Zone Slim 1:00 EU CE%sT\n");
  run_or_throw({"/usr/sbin/zic", "-b", "slim", "-d", folder.path(), rules});
  setenv("TZDIR", folder.path().c_str(), 1);
  const TimeZone zone = TimeZone::named("Slim");
  unsetenv("TZDIR");
  EXPECT_EQ(zone.start_of(local_date(2026, 1, 15)), utc(2026, 1, 15) - 1h);
  EXPECT_EQ(zone.start_of(local_date(2026, 7, 15)), utc(2026, 7, 15) - 2h);
}

TEST(TimeZone, RefusesWhatIsNotAZone) {
  for (const char* name : {"Prague", "", "+25:00", "../UTC", "Europe", "/etc/localtime", "CST"})
    EXPECT_THROW(TimeZone::named(name), UserError);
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
