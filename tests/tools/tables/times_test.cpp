#include "processor/tools/tables/times/times.hpp"

#include "tests/support/groups.hpp"
#include "tests/tools/tables/checks.hpp"

namespace ratecount {
namespace {

using namespace std::chrono_literals;

auto reading_time(const char* text, const TableOptions& options = {}) {
  return [=] { return parse_time(text, options); };
}

TEST(Times, ReadsEverySpellingThatCarriesItsZone) {
  for (const char* text : {"2024-03-14T12:54:08Z",
                           "2024-03-14t12:54:08z",
                           "2024-03-14 13:54:08+01:00",
                           "2024-03-14T13:54:08+01",
                           "2024-03-14 07:24:08 -0530",
                           "2024-03-14T07:54:08-05:00",
                           "20240314T125408Z",
                           "1710420848",
                           "1710420848000",
                           "1710420848000000",
                           "1710420848000000000",
                           "1,710,420,848",
                           "1.710420848E+09",
                           "Mar 14, 2024 13:54:08.000000000 CET",
                           "Thu, 14 Mar 2024 12:54:08 GMT",
                           "Thu Mar 14 12:54:08 UTC 2024",
                           "14/Mar/2024:12:54:08 +0000",
                           "Thu Mar 14 2024 13:54:08 GMT+0100 (Central European Standard Time)",
                           "2024-03-14 13:54:08 Europe/Prague",
                           "March 14th, 2024 at 8:54:08 AM EDT"}) {
    EXPECT_EQ(parse_time(text), kThursday) << text;
    EXPECT_EQ(parse_time(text, {"Asia/Tokyo"}), kThursday) << text;
  }
}

TEST(Times, ReadsLocalSpellingsInTheGivenZone) {
  for (const char* text :
       {"2024-03-14 13:54:08", "2024/3/14 13:54:08", "14.03.2024 13:54:08", "14. 3. 2024 13.54.08",
        "14/03/24 13:54:08", "3/14/2024 1:54:08 PM", "3/14/2024, 1:54:08\u202Fp.m.", "14-Mar-24 13:54:08",
        "13:54:08 14-03-2024", "20240314135408", "45365.57925926", "45365,579259", "45365 13:54:08",
        "45365 0,579259", "[2024-03-14 13:54:08]", "2024.03.14. 13:54:08", "2024年3月14日 13:54:08",
        "Mar 14, 2024 13:54:08.000000000 Central European Standard Time"}) {
    EXPECT_EQ(parse_time(text, {"Europe/Prague"}), kThursday) << text;
    EXPECT_EQ(parse_time(text, {"+01:00"}), kThursday) << text;
    EXPECT_THAT(reading_time(text), RefusedWith("time zone", "--timezone")) << text;
  }
}

TEST(Times, KeepsMicrosecondsExactly) {
  for (const char* text : {"1710420848.533395000", "1710420848,533395", "1710420848533.395",
                           "1710420848533395999", "2024-03-14T12:54:08,533395Z"}) {
    EXPECT_EQ(parse_time(text), kThursday + 533395us) << text;
  }
}

TEST(Times, TwelveOClockIsNoonOrMidnight) {
  EXPECT_EQ(parse_time("2024-03-14 12:54:08 PM UTC"), kThursday);
  EXPECT_EQ(parse_time("2024-03-14 12:54:08 AM UTC"), kThursday - 12h);
}

TEST(Times, AsksForTheOrderOfAnAmbiguousDate) {
  EXPECT_THAT(reading_time("03/04/2024 12:00Z"), RefusedWith("03/04/2024", "--date-order"));
  EXPECT_THAT(reading_time("24-03-14 12:54:08Z"), RefusedWith("year", "--date-order"));
  EXPECT_EQ(parse_time("03/04/2024 12:54:08Z", {.date_order = DateOrder::dmy}), kThursday + 20 * 24h);
  EXPECT_EQ(parse_time("03/04/2024 12:54:08Z", {.date_order = DateOrder::mdy}), kThursday - 10 * 24h);
  EXPECT_EQ(parse_time("03/03/2024 12:54:08Z"), kThursday - 11 * 24h);
  EXPECT_EQ(parse_time("24-03-14 12:54:08Z", {.date_order = parse_date_order("YMD")}), kThursday);
}

TEST(Times, RefusesLocalTimesInAChangeOfTheClocks) {
  EXPECT_THAT(reading_time("2024-10-27 02:30", {"Europe/Prague"}), RefusedWith("twice", "--timezone"));
  EXPECT_THAT(reading_time("2024-03-31 02:30", {"Europe/Prague"}), RefusedWith("never", "--timezone"));
  EXPECT_EQ(parse_time("2024-11-03 01:30 CST", {"America/Chicago"}), parse_time("2024-11-03 07:30Z"));
  EXPECT_EQ(parse_time("2024-07-01 12:00", {"CET"}), parse_time("2024-07-01 10:00Z"));
}

TEST(Times, RefusesWhatIsNoTime) {
  for (const char* text : {"", "17", "12:54", "2024-03-14", "2024-02-30 12:00Z", "2024-03-14 25:00Z",
                           "2024-03-14 12:60Z", "1.71042E+09", "-1710420848", "2024-03-14 12:00 tomorrow"}) {
    EXPECT_THAT(reading_time(text, {"UTC"}), RefusedWith("is not a date", "Write it like")) << text;
  }
  EXPECT_THAT(reading_time("2024-03-14 12:00", {"Europe/Prag"}), RefusedWith("Europe/Prag", "--timezone"));
}

}  // namespace
}  // namespace ratecount
