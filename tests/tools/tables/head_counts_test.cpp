#include "processor/tools/tables/head_counts.hpp"

#include "tests/support/groups.hpp"
#include "tests/tools/tables/checks.hpp"

namespace ratecount {
namespace {

using namespace std::chrono_literals;

auto reading_counts(const char* text, const TableOptions& options = {}) {
  return [=] { return parse_head_counts(text, "counts.csv", options); };
}

std::string as_utf16(std::string_view ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char c : ascii) bytes.append({c, '\0'});
  return bytes;
}

TEST(HeadCounts, EveryDialectGivesTheSameRows) {
  const std::vector<HeadCount> expected{{kThursday, 17}, {kThursday + 1h, 2.5}, {kThursday + 2h, {}}};
  const std::string plain = "time,people\n1710420848,17\n1710424448,2.5\n1710428048,\n";
  for (const std::string& text : std::initializer_list<std::string>{
           plain,
           "\xEF\xBB\xBF" + plain,
           as_utf16(plain),
           "```csv\ntime,people\n,(heads)\n1710420848,17\n1710424448,2.5\n1710428048,\n```\n",
           "Lab 5, head count\nExported,2024-03-15 09:00\n\n" + plain + ",\n\n# the end\n",
           "sep=;\r\nTIME;People\r\n1710420848;17\r\n;\r\n1710424448;2,5\r\n1710428048;n/a\r\n",
           "Head count (people) | Timestamp\r17 | 1710420848\r2.5 | 1710424448\r | 1710428048",
           std::string("\"time\",\"note\",\"count\"\n1710420848,\"a ") +
               "\"\"b\"\",\nc\",17\n1710424448,,\"2,5\"\n1710428048\n",
           ",time,devices,people\n0,1710428048,,\n1,1710424448,3,2.5\n2,1710420848,20,17\n",
           std::string(
               "Date\tTime (UTC)\tOccupancy\n14/03/2024\t12:54:08\t17\n14/03/2024\t1:54:08 PM\t2.5\n") +
               "14/03/2024\t14:54:08\t\n",
           "kdy;kolik\n2024-03-14T12:54:08Z;17\n2024-03-14T13:54:08Z;2,5\n2024-03-14T14:54:08Z;\n",
           "time,occupancy (%),count\n1710420848,85,17\n1710424448,12.5,2.5\n1710428048,,\nTotal:,,19.5\n",
           "n,time,devices,students\n1,1710420848,30,17\n2,1710424448,4,2.5\n3,1710428048,,\n",
           "3/14/2024 1:54:08 PM +0100 17\n3/14/2024 2:54:08 PM +0100 2.5\n3/14/2024 3:54:08 PM +0100\n",
           "Date;Heure;Effectif\n14/03/2024;13h54:08 CET;17\n;1710424448;2,5\n;1710428048;\n",
           "by,time,people\nMax,1710420848,17\nMax W.,1710424448,2.5\nMax,1710428048,\n",
           "1710420848 17\n1710424448   2.5\n1710428048\n",
           "time,people\n1710420848,3\n1710420848,17\ntime,people\n1710424448,2.5\n1710428048,\nTotal,22.5\n",
       }) {
    EXPECT_EQ(parse_head_counts(text, "counts.csv").rows, expected) << text;
  }
}

TEST(HeadCounts, OneDateSettlesTheOrderOfAll) {
  const auto first = [](const char* text) { return reading_counts(text, {"UTC"})().rows.front().time; };
  EXPECT_EQ(first("time,n\n04/03/2024 12:54:08,1\n14/03/2024 12:00,2\n"), kThursday - 10 * 24h);
  EXPECT_EQ(first("time,n\n03/04/2024 12:54:08,1\n03/14/2024 12:00,2\n"), kThursday - 10 * 24h);
  EXPECT_THAT(reading_counts("time,n\n14/03/2024 12:00Z,1\n03/15/2024 12:00Z,2\n"),
              RefusedWith("counts.csv:3", "--date-order"));
}

TEST(HeadCounts, ErrorsNameTheLineTheValueAndTheRemedy) {
  EXPECT_THAT(reading_counts("Title\r\n\r\ntime,people\r\n03/04/2024 12:00Z,1\r\n"),
              RefusedWith("counts.csv:4", "03/04/2024 12:00Z", "--date-order"));
  EXPECT_THAT(reading_counts("time,people\n2024-03-14 12:00,1\n"),
              RefusedWith("counts.csv:2", "2024-03-14 12:00", "--timezone"));
  EXPECT_THAT(reading_counts("time,people\n1710420848,-1\n"), RefusedWith("counts.csv:2", "\"-1\""));
  EXPECT_THAT(reading_counts("time,people\n1710420848,many\n"), RefusedWith("counts.csv:2", "many"));
  EXPECT_THAT(reading_counts("time,people\n12:54,3\n"), RefusedWith("counts.csv:2", "12:54"));
  EXPECT_THAT(reading_counts("2024-13-14 12:00,3\n1710420848,4\n", {"UTC"}),
              RefusedWith("counts.csv:1", "date"));
  EXPECT_THAT(reading_counts("time,people\n"), RefusedWith("counts.csv", "no row"));
  EXPECT_THAT(reading_counts(""), RefusedWith("counts.csv", "no row"));
}

TEST(HeadCounts, OneDecimalMarkSettlesTheOthers) {
  const auto first = [](const char* text) { return reading_counts(text)().rows.front().people; };
  EXPECT_EQ(first("time;people\n1710420848;1.234\n1710424448;2,5\n"), 1234);
  EXPECT_EQ(first("time;people\n1710420848;1,234\n1710424448;2,5\n"), 1.234);
  EXPECT_EQ(first("time,people\n1710420848,1.234\n"), 1.234);
}

TEST(HeadCounts, RefusesToGuess) {
  EXPECT_THAT(reading_counts("time;people\n1710420848;1.234\n"), RefusedWith(":2", "thousands"));
  EXPECT_THAT(reading_counts("time,people\n1710420848,2,5\n"), RefusedWith(":2", "decimal point"));
  EXPECT_THAT(reading_counts("time,in,out\n1710420848,2,5\n"), RefusedWith("several columns", "door"));
  for (const char* text : {"time,n,pupils\n1710420848,1,5\n", "time,count,occupancy\n1710420848,5,0.2\n"}) {
    EXPECT_THAT(reading_counts(text), RefusedWith("several columns", "--columns"));
  }
  EXPECT_THAT(reading_counts("time,occupancy (%)\n1710420848,50\n"),
              RefusedWith("occupancy (%)", "percentages"));
  EXPECT_THAT(reading_counts("time,room,people\n1710420848,A,2\n1710420848,B,5\n"),
              RefusedWith(":3", "each area"));
}

TEST(HeadCounts, MeanIsKnownOnlyWhereEveryMomentIs) {
  const HeadCounts counts{{{kThursday, 10},
                           {kThursday + 1h, 20},
                           {kThursday + 2h, {}},
                           {kThursday + 3h, 5},
                           {kThursday + 4h, 7}}};
  EXPECT_EQ(counts.mean(kThursday + 45min, kThursday + 105min), 17.5);
  EXPECT_EQ(counts.mean(kThursday, kThursday + 2h), 15);
  EXPECT_EQ(counts.mean(kThursday + 3h, kThursday + 4h), 5);
  EXPECT_EQ(counts.mean(kThursday - 1s, kThursday + 1h), std::nullopt);
  EXPECT_EQ(counts.mean(kThursday + 1h, kThursday + 2h + 1s), std::nullopt);
  EXPECT_EQ(counts.mean(kThursday + 3h, kThursday + 4h + 1s), std::nullopt);
}

TEST(HeadCounts, FewDistantRowsAreSpotCounts) {
  EXPECT_TRUE((HeadCounts{{{kThursday, 10}, {kThursday + 1h, 20}}}.look_like_spot_counts()));
  EXPECT_FALSE((HeadCounts{{{kThursday, 10}, {kThursday + 1h, {}}}}.look_like_spot_counts()));
  EXPECT_FALSE((HeadCounts{{{kThursday, 10}, {kThursday + 2min, 11}}}.look_like_spot_counts()));
}

}  // namespace
}  // namespace ratecount
