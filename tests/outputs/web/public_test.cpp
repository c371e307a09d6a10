#include <gmock/gmock.h>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "tests/outputs/usage/used_site.hpp"
#include "tests/outputs/web/running_server.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

using boost::json::parse;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::Pair;

/// What a stranger gets of a site.
template <class Site>
class Stranger : public ::testing::Test, protected Site {
 protected:
  void publish(const std::vector<std::string>& names, std::vector<WebSite> sites = {}) {
    for (const std::string& name : names) this->latest.make_public(name);
    sites.push_back(this->web_site());
    served_.emplace(std::move(sites), [this] { return this->status; }, [this] { return this->now; });
  }

  WebResponse begin(const std::string& query, std::string_view method = "GET") {
    const std::string target = "/api/v1/public" + query;
    return served_->answer({.method = method, .target = target, .client = "203.0.113.9"});
  }

  boost::json::value json(const std::string& query = "") { return parse(whole_body(begin(query))); }

  std::vector<std::string> names() {
    const auto body = json();
    std::vector<std::string> found;
    for (const auto& place : body.at("areas").as_array()) found.emplace_back(place.at("name").as_string());
    return found;
  }

  /// The place's level, its lowest and highest level, and its people, once this is its present.
  std::string claim_after(Result result) {
    result.time = this->now += 1s;
    this->add(result);
    const auto place = json("?area=" + url_encode(result.area)).at_pointer("/areas/0");
    std::string text;
    for (const char* key : {"level", "level_low", "level_high", "people", "people_low", "people_high"})
      text += (text.empty() ? "" : " ") + serialize(place.at(key));
    std::erase(text, '"');
    return text;
  }

  /// Gives the place without a capacity 20 people in this hour of the three weeks before.
  void add_weeks(Time time, CalibrationGrade calibration) {
    for (int weeks = 3; weeks > 0; --weeks) {
      for (Duration end = 3min; end <= 1h; end += 3min) {
        Result result = counted(kOddName, time - weeks * 7 * 24h + end, 20);
        result.calibration = calibration;
        this->add(result);
      }
    }
  }

  std::optional<Routes> served_;
};

using Public = Stranger<ExampleSite>;
using PublicWithAPast = Stranger<UsedSite>;

TEST_F(Public, AGroupTellsNothingOfItsAreasSensorsOrCalibration) {
  for (const char* name : {"lab", "hall", "floor"}) add(counted(name, kNoon, 12));
  publish({"floor"});
  EXPECT_EQ(json(), parse(R"({"v":1,"site":"campus","now":"2026-03-12T12:00:00Z","timezone":"UTC",
      "utc_offset":0,"notice":null,"areas":[{"name":"floor","group":true,"capacity":140,"open":null,
      "level":"quiet","level_low":"quiet","level_high":"quiet","time":"2026-03-12T12:00:00Z","people":12,
      "people_low":9,"people_high":15,"usual":null}]})"));
  for (const char* path :
       {"/api/v1/areas?area=floor", "/api/v1/history?area=floor", "/api/v1/week?area=floor"})
    EXPECT_EQ(served_->answer({.target = path, .client = "203.0.113.9"}).status, 401U) << path;
}

TEST_F(Public, WhatIsPrivateIsAnsweredLikeWhatDoesNotExist) {
  ExampleSite annex{example_settings(), "annex"};
  annex.latest.set_notice("Staff only");
  publish({"lab"}, {annex.web_site()});
  EXPECT_EQ(begin("?area=hall").status, 404U);
  EXPECT_EQ(begin("?area=hall").body, begin("?area=attic").body);
  EXPECT_EQ(begin("?site=annex").body, begin("?site=nowhere").body);
  EXPECT_EQ(json("?site=annex").at("areas"), parse("[]"));
  EXPECT_EQ(begin("?site=annex&area=lab").status, 404U);
  EXPECT_THAT(names(), ElementsAre("lab"));

  annex.latest.make_public("hall");
  publish({}, {annex.web_site()});
  EXPECT_THAT(begin("").body, HasSubstr("with one of: annex, campus"));
  EXPECT_EQ(json("?site=annex").at_pointer("/areas/0/name"), "hall");
}

TEST_F(Public, ALevelNeedsTheWholeRangeOfADoubtfulCount) {
  publish({"lab", kOddName});
  EXPECT_EQ(claim_after(counted("lab", now, 19)), "quiet quiet quiet 19 14 24");
  EXPECT_EQ(claim_after(counted("lab", now, 20)), "busy busy busy 20 15 25");
  EXPECT_EQ(claim_after(counted("lab", now, 34)), "nearly_full nearly_full nearly_full 34 25 43");
  EXPECT_EQ(claim_after(counted("lab", now, 40)), "full full full 40 30 50");
  EXPECT_EQ(claim_after(counted("lab", now, 8, Status::partial)), "quiet quiet quiet null 6 10");
  EXPECT_EQ(claim_after(counted("lab", now, 19, Status::partial)), "unknown quiet busy null 14 24");
  Result half_deaf = counted("lab", now, 0, Status::degraded);
  half_deaf.lower_bound = true;
  half_deaf.count->people_high = 40;
  EXPECT_EQ(claim_after(half_deaf), "unknown quiet full null 0 40");
  EXPECT_EQ(claim_after(no_data("lab", now)), "unknown unknown unknown null null null");
  // It has neither a capacity nor a usual week.
  EXPECT_EQ(claim_after(counted(kOddName, now, 8)), "unknown unknown unknown 8 6 10");
  now += 1h;
  EXPECT_EQ(json("?area=" + url_encode(kOddName)).at_pointer("/areas/0/people_high"), nullptr);
}

TEST_F(Public, TheQuietestComesFirstAsFarAsItIsKnown) {
  publish({"floor", "lab", "hall", kOddName});
  add(counted("lab", now, 12));
  add(counted("hall", now, 28));
  add(counted(kOddName, now, 1));
  EXPECT_THAT(names(), ElementsAre("hall", "lab", kOddName, "floor"));
  add(counted("hall", now += 1s, 28, Status::partial));
  EXPECT_THAT(names(), ElementsAre("lab", "hall", kOddName, "floor"));
  latest.set_opening_hours({{"lab", OpeningHours("Th 08:00-12:01")}});
  EXPECT_EQ(json("?area=lab").at_pointer("/areas/0/open"), true);
  now += 1min;
  EXPECT_THAT(names(), ElementsAre("hall", kOddName, "floor", "lab"));
  EXPECT_EQ(json("?area=lab").at_pointer("/areas/0/open"), false);
}

TEST_F(Public, AnyOriginMayReadItAndOnlyItsPageMayBeFramed) {
  publish({"lab"});
  for (const WebResponse& response : {begin(""), begin("?area=hall"), begin("?x=1"), begin("", "OPTIONS")})
    EXPECT_THAT(response.headers, Contains(Pair("Access-Control-Allow-Origin", "*")));
  EXPECT_EQ(begin("", "POST").status, 405U);
  EXPECT_TRUE(get_locally(*served_, "/api/v1/areas").headers.empty());

  const RunningServer server(*served_);
  const auto policy = [&server](const std::string& target) {
    return http_get(server.port(), target).headers.at("content-security-policy");
  };
  EXPECT_THAT(policy("/?theme=dark&view=public"), Not(HasSubstr("frame-ancestors")));
  for (const char* target :
       {"/", "/?area=lab&view=wall", "/?view=count&view=public", "/api/v1/areas?view=public"})
    EXPECT_THAT(policy(target), HasSubstr("frame-ancestors 'none'")) << target;
}

TEST_F(PublicWithAPast, TheUsualCurveIsAShapeOnTheSitesClock) {
  publish({"lab", "hall"});
  EXPECT_EQ(
      json("?area=lab").at_pointer("/areas/0/usual"),
      parse(R"({"hours":[0,0,0,0,0,0,0,0,100,100,100,100,100,100,100,100,0,0,0,0,0,0,0,0],"peak":25})"));
  EXPECT_EQ(json("?area=hall").at_pointer("/areas/0/usual"), nullptr);
  EXPECT_EQ(json().at("utc_offset"), 3600);
}

TEST_F(Public, WithoutACapacityTheUsualPeakGivesTheLevelIfItIsCalibrated) {
  add_weeks(kNoon, CalibrationGrade::good);
  publish({kOddName});
  EXPECT_EQ(claim_after(counted(kOddName, now, 8)), "quiet quiet quiet 8 6 10");
  EXPECT_EQ(claim_after(counted(kOddName, now, 40)), "busy busy busy 40 30 50");
  add_weeks(kNoon + 2h, CalibrationGrade::none);
  now += 1min;
  EXPECT_EQ(claim_after(counted(kOddName, now, 8)), "unknown unknown unknown 8 6 10");
  EXPECT_EQ(json().at_pointer("/areas/0/usual/peak"), nullptr);
}

TEST_F(Public, AFloodReadsTheDatabaseOnceAMinuteOnAnotherThread) {
  publish({kOddName});
  const std::string named = "?area=" + url_encode(kOddName);
  WebResponse first = begin("");
  WebResponse queued = begin(named);
  EXPECT_TRUE(first.worker);
  EXPECT_THAT(whole_body(std::move(first)), HasSubstr(R"("usual":null)"));
  add_weeks(kNoon, CalibrationGrade::good);  // Any further reading would find these.
  EXPECT_THAT(whole_body(std::move(queued)), HasSubstr(R"("usual":null)"));
  now += 59s;
  for (const std::string& query : {std::string{}, std::string{}, named}) EXPECT_FALSE(begin(query).more);
  now += 1s;
  EXPECT_EQ(json().at_pointer("/areas/0/usual/peak"), 20);
}

}  // namespace
}  // namespace ratecount::test
