#include <gmock/gmock.h>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "tests/outputs/usage/used_site.hpp"

namespace ratecount::test {
namespace {

using boost::json::parse;
using ::testing::HasSubstr;

std::string all_pieces(WebResponse response) {
  while (response.more && response.more(response.body)) {
  }
  return response.body;
}

class UsageRoutes : public ::testing::Test, protected UsedSite {
 protected:
  std::string text(const std::string& target) const { return all_pieces(routes.get("/api/v1/" + target)); }
  boost::json::value json(const std::string& target) const { return parse(text(target)); }
  boost::json::value lab() const { return json("usual?area=lab").at("areas").at(0); }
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
  EXPECT_EQ(text("usage.csv?area=lab&area=floor&from=2026-03-08&to=2026-03-10&above=45"),
            "date,area,peak,mean_while_occupied,hours_occupied,hours_above,data_percent,above_people,group,"
            "calibration,corrected\n"
            "2026-03-08,lab,0,,0,0,100,18,0,good,0\n"
            "2026-03-09,lab,20,20,8,8,100,18,0,good,0\n"
            "2026-03-10,lab,20,20,4,4,50,18,0,good,0\n"
            "2026-03-08,floor,,,,,0,63,1,,0\n"
            "2026-03-09,floor,,,,,0,63,1,,0\n"
            "2026-03-10,floor,,,,,0,63,1,,0\n");
  const auto report = json("usage?area=lab&above=45");
  EXPECT_EQ(report.at("from"), "2026-03-06");
  EXPECT_EQ(report.at("kept_from"), "1970-01-01");
  EXPECT_EQ(report.at_pointer("/areas/0/days/4"), parse(R"({"date":"2026-03-10","peak":20,
      "mean_while_occupied":20,"hours_occupied":4,"hours_above":4,"data_percent":50,
      "above_people":18,"calibration":"good","corrected":false})"));
  EXPECT_EQ(report.at_pointer("/areas/0/total/hours_occupied").to_number<double>(), 32.95);
  EXPECT_EQ(json("usage").at_pointer("/areas/3/name"), kOddName);
  EXPECT_THAT(text("usage.csv"), HasSubstr(R"(,"<img src=x> ""Café"", & 'co'",,,,,0,,0)"));
  EXPECT_EQ(json("usage?from=2030-01-01").at_pointer("/areas/0/days"), parse("[]"));
}

TEST_F(UsageRoutes, ABadQueryIsRefusedWithItsRemedy) {
  for (const auto& [target, words] : {std::pair{"usage?from=2026-02-30", "such as 2026-03-02"},
                                      {"usage?to=2026-03-02T10:00:00Z", "without a time"},
                                      {"usage?from=0001-01-01", "from 1970"},
                                      {"usage?from=2026-03-03&to=2026-03-02", "Swap"},
                                      {"usage.csv?above=0.8", "Write 80"},
                                      {"usage?above=", "Write 80"},
                                      {"usage?every=1h", "Use only"},
                                      {"week", "Add area=NAME"}}) {
    EXPECT_EQ(routes.get(std::string{"/api/v1/"} + target).status, 400U) << target;
    EXPECT_THAT(text(target), HasSubstr(words));
  }
  EXPECT_EQ(routes.get("/api/v1/week?area=attic").status, 404U);
}

TEST(UsageRoutesOfACampus, AreWrittenInSmallPieces) {
  SiteSettings settings;
  for (int i = 0; i < 150; ++i) settings.areas.push_back({.name = "room " + std::to_string(i)});
  ExampleSite campus(settings);
  for (const char* target : {"/api/v1/usage?from=2026-02-20", "/api/v1/usual"}) {
    WebResponse response = campus.routes.get(target);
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
