#include <gmock/gmock.h>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <sstream>

#include "tests/outputs/usage/used_site.hpp"

namespace ratecount::test {
namespace {

using boost::json::parse;
using ::testing::HasSubstr;

class UsageRoutes : public ::testing::Test, protected UsedSite {
 protected:
  std::string text(const std::string& target) { return whole_body(get_locally(routes, "/api/v1/" + target)); }
  boost::json::value json(const std::string& target) { return parse(text(target)); }
  boost::json::value lab() { return json("usual?area=lab").at("areas").at(0); }
};

TEST_F(UsageRoutes, OnlyThePresentIsComparedWithTheUsual) {
  add(counted("lab", kNoon, 35));
  EXPECT_EQ(lab(), parse(R"({"name":"lab","time":"2026-03-12T12:00:00Z","verdict":"busier",
                             "weeks":4,"median":25,"low":22,"high":28,"calibration":"good"})"));
  for (const Result& other : {counted("lab", kNoon + 24h, 0), counted("lab", kNoon - 1h, 0)}) {
    present.take(other, now);
    latest.add(other, now);
  }
  EXPECT_EQ(lab().at("verdict"), "busier");
  now += 1h;
  EXPECT_EQ(lab(), parse(R"({"name":"lab","time":null,"verdict":"unknown",
                             "weeks":4,"median":25,"low":22,"high":28,"calibration":"good"})"));
  add(counted("hall", now, 5));
  EXPECT_EQ(json("usual").at("areas").at(2), parse(R"({"name":"hall","time":"2026-03-12T13:00:00Z",
      "verdict":"unknown","weeks":1,"median":60,"low":null,"high":null,"calibration":"good"})"));
}

TEST_F(UsageRoutes, TheWeekIsInLocalTime) {
  const auto week = json("week?area=lab");
  EXPECT_EQ(week.at("timezone"), "Europe/Prague");
  EXPECT_EQ(week.at("date"), "2026-03-12");
  EXPECT_EQ(week.at_pointer("/people/31"), 0);
  EXPECT_EQ(week.at_pointer("/people/32"), 20);
  EXPECT_EQ(week.at_pointer("/people/52"), nullptr);
  EXPECT_EQ(week.at_pointer("/weekdays/1/32"),
            parse(R"({"weeks":3,"median":24,"low":22,"high":26,"calibration":"good"})"));
  EXPECT_EQ(week.at_pointer("/weekdays/6/32/median"), 0);
}

TEST_F(UsageRoutes, TheReportIsTheSameInCsvAndJson) {
  latest.set_opening_hours({{"lab", OpeningHours("Mo-Fr 08:00-18:00")}});
  EXPECT_EQ(text("usage.csv?area=lab&from=2026-03-08&to=2026-03-10&above=45"),
            "date,area,peak,mean_while_occupied,hours_occupied,hours_above,data_percent,above_people,group,"
            "calibration,corrected,utilisation_percent,utilisation_low,utilisation_high,mean_people,mean_low,"
            "mean_high,in_use_percent,hours_open,open_data_percent,doubts,peak_doubts,missing\n"
            "2026-03-08,lab,0,,0,0,100,18,0,good,0,,,,,,,,0,,,,\n"
            "2026-03-09,lab,20,20,8,8,100,18,0,good,0,40,30,50,16,12,20,80,10,100,,,\n"
            "2026-03-10,lab,20,20,4,4,50,18,0,good,0,33.3,25,41.7,13.3,10,16.7,66.7,10,60,gaps,,\n");
  EXPECT_THAT(text("usage.csv?area=floor&from=2026-03-10&to=2026-03-10"),
              testing::EndsWith(",24,75,part_missing,,lab\n"));
  const auto report = json("usage?area=lab&above=45");
  EXPECT_EQ(report.at("from"), "2026-03-06");
  EXPECT_EQ(report.at("kept_from"), "1970-01-01");
  EXPECT_EQ(report.at_pointer("/areas/0/days/4"), parse(R"({"date":"2026-03-10","peak":20,
      "mean_while_occupied":20,"hours_occupied":4,"hours_above":4,"data_percent":50,
      "above_people":18,"calibration":"good","corrected":false,"utilisation_percent":33.3,
      "utilisation_low":25,"utilisation_high":41.7,"mean_people":13.3,"mean_low":10,"mean_high":16.7,
      "in_use_percent":66.7,"hours_open":10,"open_data_percent":60,"doubts":["gaps"],"peak_doubts":[],
      "missing":[]})"));
  EXPECT_EQ(report.at_pointer("/areas/0/total/hours_occupied").to_number<double>(), 32.95);
  EXPECT_EQ(json("usage").at_pointer("/areas/3/name"), kOddName);
  EXPECT_THAT(text("usage.csv"), HasSubstr(R"(,"<img src=x> ""Café"", & 'co'",,,,,0,,0)"));
  EXPECT_EQ(json("usage?from=2030-01-01").at_pointer("/areas/0/days"), parse("[]"));
}

TEST_F(UsageRoutes, TheSummaryRanksAndCompares) {
  latest.set_opening_hours({{"lab", OpeningHours("Mo-Fr 08:00-18:00")}});
  const std::string query = "?from=2026-03-05&to=2026-03-11&compare_from=2026-02-19&by=week";
  const auto report = json("report" + query);
  EXPECT_EQ(report.at("ranking"), parse(R"(["hall","lab"])"));
  EXPECT_EQ(report.at("compared"), parse(R"({"from":"2026-02-19","to":"2026-02-25"})"));
  EXPECT_EQ(report.at_pointer("/areas/0/total/missing"), parse(R"([{"name":"lab","hours":12}])"));
  const auto& lab = report.at_pointer("/areas/1");
  EXPECT_EQ(lab.at("opening_hours"), "Mo-Fr 08:00-18:00");
  EXPECT_EQ(lab.at_pointer("/series/0/to"), "2026-03-08");
  EXPECT_EQ(lab.at_pointer("/series/0/utilisation_percent"), 42);
  EXPECT_EQ(lab.at_pointer("/series/1/hours_open"), 30);
  EXPECT_EQ(lab.at_pointer("/weekdays/0/0"), parse(R"({"hour":8,"people":20})"));
  EXPECT_EQ(lab.at_pointer("/weekdays/1/0"), parse(R"({"hour":8,"people":null})"));
  EXPECT_EQ(lab.at_pointer("/weekdays/6"), parse("[]"));
  EXPECT_EQ(lab.at_pointer("/compared/change"), "within_error");
  EXPECT_EQ(report.at_pointer("/areas/2/compared/change"), "unknown");

  std::vector<std::string> lines;
  std::istringstream csv(text("report.csv" + query + "&area=lab&area=hall&area=floor"));
  for (std::string line; std::getline(csv, line);) lines.push_back(line);
  using testing::StartsWith;
  ASSERT_THAT(lines,
              testing::ElementsAre(StartsWith("rank,area,capacity,from,to,peak,"), StartsWith(",floor,140,"),
                                   StartsWith("1,hall,100,2026-03-05,2026-03-11,60,"), StartsWith("2,lab,")));
  EXPECT_THAT(lines[3], HasSubstr(",within_error,utilisation_percent,-"));
  for (const std::string& line : lines)
    EXPECT_EQ(std::ranges::count(line, ','), std::ranges::count(lines[0], ','));
}

TEST_F(UsageRoutes, ABadQueryIsRefusedWithItsRemedy) {
  for (const auto& [target, words] : {std::pair{"usage?from=2026-02-30", "such as 2026-03-02"},
                                      {"usage?to=2026-03-02T10:00:00Z", "without a time"},
                                      {"usage?from=0001-01-01", "from 1970"},
                                      {"usage?from=2026-03-03&to=2026-03-02", "Swap"},
                                      {"usage.csv?above=0.8", "Write 80"},
                                      {"usage?above=", "Write 80"},
                                      {"usage?every=1h", "Use only"},
                                      {"report?by=month", "by=week"},
                                      {"report.csv?compare_from=2026-03-03&compare_to=2026-03-02", "Swap"},
                                      {"week", "Add area=NAME"}}) {
    EXPECT_EQ(get_locally(routes, std::string{"/api/v1/"} + target).status, 400U) << target;
    EXPECT_THAT(text(target), HasSubstr(words));
  }
  EXPECT_EQ(get_locally(routes, "/api/v1/week?area=attic").status, 404U);
}

TEST(UsageRoutesOfACampus, AreWrittenInSmallPieces) {
  SiteSettings settings;
  for (int i = 0; i < 150; ++i) settings.areas.push_back({.name = "room " + std::to_string(i)});
  ExampleSite campus(settings);
  for (const char* target : {"/api/v1/usage?from=2026-02-20", "/api/v1/report", "/api/v1/usual"}) {
    WebResponse response = get_locally(campus.routes, target);
    std::string body = response.body;
    int pieces = 0;
    for (bool more = true; more; ++pieces) {
      std::string piece;
      more = response.more(piece);
      EXPECT_LT(piece.size(), 48U << 10U);
      body += piece;
    }
    EXPECT_GE(pieces, 3);
    EXPECT_EQ(parse(body).at_pointer("/areas/149/name"), "room 149");
  }
}

}  // namespace
}  // namespace ratecount::test
