// Head counts that can be taken for something else.

#include <fmt/format.h>

#include "processor/tools/tables/head_counts.hpp"
#include "tests/support/groups.hpp"
#include "tests/tools/tables/checks.hpp"

namespace ratecount {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// A table with these cells after a time, which moves on after every `rows_per_time` rows.
std::string timed_table(std::string_view headings, std::initializer_list<const char*> rows,
                        int rows_per_time = 1) {
  std::string text = fmt::format("time,{}\n", headings);
  int number = 0;
  for (const char* row : rows)
    text += fmt::format("{},{}\n", 1710420848 + number++ / rows_per_time * 60, row);
  return text;
}

HeadCounts counts_of(const std::string& text, std::string_view columns = "", const std::string& area = "") {
  TableOptions options{.timezone = "UTC", .area = area};
  options.add_columns(columns);
  return parse_head_counts(text, "counts.csv", options);
}

std::vector<double> people_in(const HeadCounts& counts) {
  std::vector<double> people;
  people.reserve(counts.rows.size());
  for (const HeadCount& row : counts.rows) people.push_back(row.people.value_or(-1));
  return people;
}

auto counting(const std::string& text, std::string_view columns = "") {
  return [=] { return counts_of(text, columns); };
}

TEST(MisreadCounts, APercentageIsNeverTheCount) {
  const auto rows = {"30,12", "45,18", "10,4"};
  for (const char* headings :
       {"occupancy (percent),count", "Occupancy_Pct,heads", "occupancy rate,num_present"}) {
    EXPECT_THAT(people_in(counts_of(timed_table(headings, rows))), ElementsAre(12, 18, 4)) << headings;
  }
  EXPECT_THAT(people_in(counts_of(timed_table("occupancy,count", {"30%,12", "45%,18"}))),
              ElementsAre(12, 18));
  EXPECT_THAT(counting(timed_table("occupancy,currentCount", rows)),
              RefusedWith("\"occupancy\"", "\"currentCount\""));
  EXPECT_THAT([] { counts_of(timed_table("room,occupancy,occupancyCount", {"A,20,4"}), "", "room"); },
              RefusedWith("\"occupancy\" and \"occupancyCount\""));
  EXPECT_THAT(counting(timed_table("occupancy,belegt", rows)), RefusedWith("\"occupancy\"", "\"belegt\""));
  EXPECT_THAT(counting(timed_table("occupancy,x,size", {"30,12,40", "90,18,20", "5,4,80"})),
              RefusedWith("\"x\""));
  EXPECT_THAT(counting("time,occupancy\n,%\n1710420848,30\n"), RefusedWith("percentages"));
}

TEST(MisreadCounts, OtherNumbersDoNotUnsettleTheCount) {
  for (const std::string& text :
       {timed_table("occupancy,capacity", {"12,40", "18,40", "4,40"}),
        timed_table("occupancy,co2,device_count", {"12,600,24", "18,810,36", "4,650,8"}),
        timed_table("count,No.", {"12,1", "18,2", "4,3"}),
        timed_table("people,room temperature", {"12,21", "18,22", "4,20"}),
        timed_table("count,note", {"12,lab", "18,", "4,break"})}) {
    const HeadCounts counts = counts_of(text, "", "lab");
    EXPECT_THAT(people_in(counts), ElementsAre(12, 18, 4)) << text;
    EXPECT_THAT(counts.report.warnings, IsEmpty()) << text;
  }
}

TEST(MisreadCounts, EveryColumnThatCouldBeTheCountIsListed) {
  for (const auto& [text, listed] :
       {std::pair{timed_table("Staff,Visitors", {"0,0", "5,5"}), R"("Staff" and "Visitors")"},
        {timed_table("sensor count,light", {"10,200", "12,300"}), R"("sensor count" and "light")"},
        {timed_table("Lab,Temp", {"ca. 4,21", "10pax,22"}), R"("Lab" and "Temp")"},
        {timed_table("Lab,Light", {"about 4 people,210", "about 9 people,220"}), R"("Lab" and "Light")"},
        {timed_table("people,staff", {"10,2", "12,3"}), R"("people" and "staff")"},
        {timed_table("Staff,Guests", {"2,10 people", "3,12 people"}), R"("Staff" and "Guests")"},
        {timed_table("boarded,left,load", {"1,2,0", "2,3,10"}), R"("boarded", "left" and "load")"},
        {timed_table("occupancy,capacity,load", {"12,40,30", "18,40,45", "4,40,10"}),
         R"("occupancy" and "load")"},
        {timed_table("count,row_count,occupancy level", {"12,1,2", "18,2,3", "4,3,1"}),
         R"("count", "row_count" and "occupancy level")"}}) {
    EXPECT_THAT(counting(text), RefusedWith(listed, "--columns people=")) << text;
  }
}

TEST(MisreadCounts, EveryColumnThatCouldBeTheTimeIsListed) {
  const std::string form = "Timestamp,Date,Time,How many?\n2024/03/14 18:00:17,2024-03-14,12:54:08,3\n";
  EXPECT_THAT(counting(form), RefusedWith(R"("Timestamp" and "Time")", "--columns time="));
  EXPECT_THAT(counts_of(form, "time=Time").rows, ElementsAre(HeadCount{kThursday, 3}));
  EXPECT_THAT(counting("Timestamp,Date,Time,people\n2024/03/14 18:00:17,2024-03-14,9.30,3\n"),
              RefusedWith(R"("Timestamp" and "Time")"));
  EXPECT_THAT(
      counting("Start time,Completion time,Counted,people\n3/14/24 18:00,3/14/24 18:01,3/14/24 9:00,3\n"),
      RefusedWith(R"("Start time", "Completion time" and "Counted")"));
  EXPECT_THAT(counting("Timestamp,What time was it?,people\n2024-03-14 18:00,9.30,3\n"),
              RefusedWith(R"("Timestamp" and "What time was it?")"));
  EXPECT_THAT(counting("Timestamp,observed,people\n2024-03-14 18:00,1710420848,3\n"),
              RefusedWith(R"("Timestamp" and "observed")"));
  EXPECT_THAT(counting("Timestamp,Hour,people\n2024-03-14 18:00,13,3\n"),
              RefusedWith(R"("Timestamp" and "Hour")"));
  EXPECT_THAT(counting("Timestamp,Date,people\n2024-03-15 18:00,2024-03-14,3\n"),
              RefusedWith(R"("Timestamp" and "Date")"));
  EXPECT_THAT(people_in(counts_of("Timestamp,Date,people\n2024-03-14 18:00,14/03/2024,3\n")), ElementsAre(3));
  EXPECT_THAT(counting("Sent,Date,Time,people\n2024-03-15,2024-03-14,09:30,3\n"),
              RefusedWith(R"("Sent" and "Date")", "--columns date="));
  EXPECT_THAT(counts_of("epoch,time,people\n1710420848,2024-03-14 12:54:08,3\n").rows,
              ElementsAre(HeadCount{kThursday, 3}));
}

TEST(MisreadCounts, AnUnreadableCellIsQuotedWithItsLineAndHeading) {
  EXPECT_THAT(counting(timed_table("Lab", {"10 people"})),
              RefusedWith(R"(counts.csv:2: "10 people" in "Lab")"));
  EXPECT_THAT(counting(R"([{"time": 1710420848, "people": 3}, {"time": 1710424448, "people": NaN}])"),
              RefusedWith("counts.csv:2", "not valid JSON"));
  EXPECT_THAT(counting("Wann,Lab\n2024-03-14 09:00,ten\n"), RefusedWith(R"(counts.csv:2: "ten" in "Lab")"));
  EXPECT_THAT(counting("Date,Time,People\n2024-03-14,07:00,0\n,09:30,10\n"),
              RefusedWith(R"(counts.csv:3: the cell in "Date" is empty)"));
  EXPECT_THAT(counting("Date,Time,People\n2024-03-14,9.3,1\n"), RefusedWith(R"("9.3" in "Time")"));
  EXPECT_THAT(counting("time;people\n1710420848;1\xA0"
                       "200\n"),
              RefusedWith(R"("1?200" (not saved as UTF-8))"));
}

TEST(MisreadCounts, RowNamesNeverShiftTheColumns) {
  EXPECT_THAT(people_in(counts_of("people,date\n1,7,2024-03-14 09:00\n2,9,2024-03-14 10:00\n")),
              ElementsAre(7, 9));
  EXPECT_THAT(people_in(counts_of("people,date,note\n4,7,2024-03-14 09:00,a\nx,9,2024-03-14 10:00,b\n")),
              ElementsAre(7, 9));
  EXPECT_THAT(counting("time,people\n2024-03-14 09:00,7\n2024-03-14 10:00,9,4\n"),
              RefusedWith("extra cell", "row names"));
}

TEST(MisreadCounts, ASecondTableIsNotJoinedToTheFirst) {
  const std::string lab = timed_table("people,co2", {"3,500", "4,600"});
  EXPECT_THAT(counting("Lab\n" + lab + "\nHall\n" + timed_table("people,co2", {"30,900", "40,950"})),
              RefusedWith("counts.csv:6", "second table"));
  EXPECT_THAT(counting(lab + "time,co2,people\n1710424448,700,5\n"),
              RefusedWith("counts.csv:4", "headings differ"));
  const HeadCounts months = counts_of(lab + "April\ntime,people\n1712424448,5\n");
  EXPECT_THAT(people_in(months), ElementsAre(3, 4, 5));
  EXPECT_THAT(months.report.warnings, ElementsAre(HasSubstr(R"(:4: the row with "April")")));
}

TEST(MisreadCounts, ANumberInJsonIsNotGuessedAgain) {
  EXPECT_THAT(people_in(counts_of(
                  R"([{"time": 1710420848, "people": 4.125}, {"time": 1710424448, "people": "2,5"}])")),
              ElementsAre(4.125, 2.5));
  EXPECT_THAT(counting(R"({"time": 1710420848, "people": [4, 2]})"), RefusedWith(R"("[4,2]" in "people")"));
}

TEST(MisreadCounts, FindsAnAreaThatOurExportHasMarkedAsText) {
  EXPECT_THAT(
      people_in(counts_of(timed_table("area,people", {"hall,40", "'-1 Basement,4"}), "", "-1 Basement")),
      ElementsAre(4));
}

TEST(MisreadCounts, FindsAPlaceFarDownTheTable) {
  std::string text = "time,room,people\n";
  for (int row = 0; row < 2500; ++row) text += fmt::format("{},hall,40\n", 1710420848 + 60 * row);
  text += "1710420848,lab,4\n";
  EXPECT_THAT(counting(text), RefusedWith("\"hall\" and \"lab\""));
  EXPECT_THAT(people_in(counts_of(text, "", "lab")), ElementsAre(4));
}

TEST(MisreadCounts, TwoPlacesAreNeverMerged) {
  const auto rows = {"Foyer,30", "Studio,2", "Foyer,35", "Studio,3"};
  for (const std::string heading : {"Zone ID", "roomName", "Hörsaal"}) {
    const std::string text = timed_table(heading + ",people", rows, 2);
    EXPECT_THAT(counting(text), RefusedWith(heading, "--area"));
    const HeadCounts studio = counts_of(text, "", "studio");
    EXPECT_THAT(people_in(studio), ElementsAre(2, 3));
    EXPECT_TRUE(studio.names_area);
  }
  EXPECT_THAT(counting(timed_table("wo,people", {"101,30", "102,2", "101,35", "102,3"}, 2)),
              RefusedWith("\"wo\""));
  EXPECT_THAT(counting(timed_table("Room 1,Room 2", {"30,0", "35,0"})), RefusedWith("Room 1", "Room 2"));
  EXPECT_THAT(counting(timed_table("people (a),people (b)", {"30,2"})),
              RefusedWith("people (a)", "people (b)"));
  EXPECT_THAT(counts_of(timed_table("wo,people", rows)).report.warnings,
              ElementsAre(HasSubstr("back and forth")));
  EXPECT_THAT(counts_of(timed_table("people", {"30", "2", "35", "3"}, 2)).report.warnings,
              ElementsAre(HasSubstr("different places")));
  EXPECT_THAT(people_in(counts_of(timed_table("foyer,studio", {"30,2", "35,3"}), "", "Studio")),
              ElementsAre(2, 3));
}

TEST(MisreadCounts, ASlotIsReadAsItsStart) {
  const Time eight = kThursday - 4h - 54min - 8s;
  for (const char* text : {"date,time,people\n2024-03-14,08:00-09:00,1\n2024-03-14,09:00-10:00,2\n",
                           "time,people\n2024-03-14 8:00-8:30,1\n2024-03-14 9:00-9:30,2\n",
                           "Tag;Stunde;Personen\n14.03.2024;08:00 – 09:00;1\n14.03.2024;09:00 – 10:00;2\n",
                           "date,slot,count\n3/14/2024,8:00 - 9:00 AM,1\n3/14/2024,9:00 - 1:00 PM,2\n"}) {
    const HeadCounts counts = counts_of(text);
    EXPECT_THAT(counts.rows, ElementsAre(HeadCount{eight, 1}, HeadCount{eight + 1h, 2})) << text;
    EXPECT_THAT(counts.report.reading, HasSubstr("start of each slot"));
  }
  for (const char* text :
       {"time,people\n2024-03-14 03:00-05:00,1\n2024-03-14 13:00-05:00,2\n",
        "time,people\n2024-03-14T03:00-05:00,1\n", "time,people\n2024-03-14 03:00 -05:00,1\n"}) {
    EXPECT_EQ(counts_of(text).rows.front().time, eight) << text;
  }
  EXPECT_THAT(counting("time,people\n2024-03-14 03:00-05:00,1\n"), RefusedWith("slot", "offset"));
}

TEST(MisreadCounts, DoorEventsAreRefusedButARunningNumberIsRead) {
  const std::string events = timed_table("event,people", {"Entry,3", "Entry,2", "Exit,1", "Exit,4"});
  EXPECT_THAT(counting(events), RefusedWith("door", "\"event\""));
  EXPECT_THAT(counting(timed_table("dir,n", {"in,1", "in,1", "out,1"})), RefusedWith("door"));
  EXPECT_THAT(counting(timed_table("Richtung,count", {"A>B,3", "B>A,2"})), RefusedWith("door"));
  EXPECT_THAT(counting(timed_table("people_in", {"3", "2"})), RefusedWith("door"));
  EXPECT_THAT(people_in(counts_of(timed_table("people in room", {"3", "2"}))), ElementsAre(3, 2));
  EXPECT_THAT(counting(timed_table("entries", {"3", "2"})), RefusedWith("door"));
  EXPECT_THAT(counting(timed_table("count", {"+3", "-2"})), RefusedWith("door"));
  EXPECT_THAT(people_in(counts_of(events, "people=people")), ElementsAre(3, 2, 1, 4));
  EXPECT_THAT(people_in(counts_of(timed_table("event,people", {"in,3", "in,5", "out,4", "out,1"}))),
              ElementsAre(3, 5, 4, 1));
}

TEST(MisreadCounts, ValuesThatAreHardlyPeopleGetAWarning) {
  for (const auto& [text, doubt] :
       {std::pair{timed_table("occupancy", {"0.2", "0.5", "0.4", "0"}), "never exceeds 1"},
        {timed_table("value", {"40", "40", "40", "40"}), "never varies"},
        {timed_table("occupancy,capacity", {"50,8", "75,8", "0,8", "25,8"}), "capacity"},
        {timed_table("visitors", {"0", "2", "5", "9", "9", "14", "20", "21", "30", "33"}),
         "running total"}}) {
    EXPECT_THAT(counts_of(text).report.warnings, ElementsAre(HasSubstr(doubt)));
  }
}

TEST(MisreadCounts, ReadsHomeAssistantsHistoryAndOurOwnExport) {
  const HeadCounts history = counts_of(
      "entity_id,state,last_changed\nlight.desk,on,2024-03-14T12:00:00.000Z\n"
      "sensor.heads,unavailable,2024-03-14T12:00:00.000Z\nsensor.heads,6,2024-03-14T13:00:00.000Z\n"
      "sensor.heads,unknown,2024-03-14T14:00:00.000Z\n",
      "", "sensor.heads");
  EXPECT_THAT(people_in(history), ElementsAre(-1, 6, -1));
  EXPECT_EQ(history.form, HeadCounts::Form::series);
  EXPECT_THAT(
      people_in(counts_of(R"([[{"entity_id": "sensor.heads", "state": "6", "attributes": {"unit": "x"},
      "last_changed": "2024-03-14T13:00:00+00:00"}, {"state": "7", "last_changed": "2024-03-14T14:00:00+00:00"}]])")),
      ElementsAre(6, 7));

  const HeadCounts own =
      counts_of(timed_table("area,people,kind,id,estimate,estimate_low,estimate_high",
                            {"lab,4,spot,1,5.5,2,9", "hall,40,spot,2,,,", "lab,6,spot,3,6.1,4,8"}),
                "", "lab");
  EXPECT_THAT(people_in(own), ElementsAre(4, 6));
  EXPECT_EQ(own.form, HeadCounts::Form::spot);
}

TEST(MisreadCounts, NamedColumnsOverruleEveryGuess) {
  const std::string text = "time,Seen at,people,\"Front, left\"\n1710424448,1710420848,9,2\n";
  for (const char* columns : {"time=seen at,people=Front, left", "people=4,time=2"}) {
    EXPECT_THAT(counts_of(text, columns).rows, ElementsAre(HeadCount{kThursday, 2})) << columns;
  }
  EXPECT_THAT(counts_of("7 1710420848 9 2\n", "people=4").rows, ElementsAre(HeadCount{kThursday, 2}));
  EXPECT_THAT(counting(text, "people=heads"), RefusedWith("no column \"heads\"", "\"Seen at\""));
  EXPECT_THAT(counting(text, "persons=4"), RefusedWith("persons=4", "ROLE="));
  // A probe log's columns do not apply to head counts.
  EXPECT_THAT(counting(text, "address=mac,time=when"),
              RefusedWith("\"time\" and \"Seen at\"", "--columns time="));
  EXPECT_THAT(people_in(counts_of(text, "time=1")), ElementsAre(9));
}

TEST(MisreadCounts, OneLineSaysHowTheTableWasRead) {
  EXPECT_EQ(counts_of("Date;Time;Room;Count\n14/03/2024;12:00;A;3\n14/03/2024;13:00;A;\nTotal;;;3\n")
                .report.reading,
            "counts.csv: time from \"Date\" and \"Time\" (dates and times, day first, zone UTC), people from "
            "\"Count\" where \"Room\" is \"a\"; 2 of 3 rows used, 1 with an unknown count");
}

TEST(MisreadCounts, SaysWhichPartOfATimeIsMissing) {
  EXPECT_THAT(counting("time,people\n12:54,3\n"), RefusedWith("the date is missing"));
  EXPECT_THAT(counting("12:54,3\n"), RefusedWith("the date is missing"));
  EXPECT_THAT(counting("date,people\n2024-03-14,3\n"), RefusedWith("the time of day is missing"));
  EXPECT_EQ(counts_of("Datum;Uhr;Personen\n2024-03-14 00:00:00;12:54:08;3\n").rows.front().time, kThursday);
}

}  // namespace
}  // namespace ratecount
