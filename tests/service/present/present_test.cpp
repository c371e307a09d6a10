// One fault at a time, over the whole service.

#include "common/time_text.hpp"
#include "tests/service/present/stepped_site.hpp"

namespace ratecount::test {
namespace {

using testing::ElementsAre;

class FullHall : public testing::Test {
 protected:
  FullHall() {
    hall_.people = 20;
    site_.run(5min);
    EXPECT_EQ(site_.payloads("fan/annex").back(), "off");
    std::erase_if(site_.published,
                  [](const MqttMessage& message) { return message.topic.starts_with("fan/"); });
  }

  /// The last row of each window on the occupancy topic, which is what InfluxDB keeps.
  std::map<std::string, boost::json::object> rows(const std::string& place) const {
    std::map<std::string, boost::json::object> rows;
    for (const std::string& payload : site_.payloads("ratecount/lab/occupancy/" + place)) {
      const boost::json::object row = boost::json::parse(payload).as_object();
      if (row.at("status") != "no_data") rows[std::string(row.at("time").as_string())] = row;
    }
    return rows;
  }

  void expect_whole_rows(const std::string& place, Time from, Time to) const {
    const auto all = rows(place);
    for (Time time = ceil_to(from, 10s); time <= to; time += 10s) {
      const auto row = all.find(format_time(time));
      ASSERT_NE(row, all.end()) << place << " " << format_time(time);
      EXPECT_EQ(row->second.at("people"), 20) << row->second;
      EXPECT_EQ(row->second.at("status"), "ok") << row->second;
      EXPECT_FALSE(row->second.contains("lower_bound"));
    }
  }

  SteppedSite site_;
  SteppedSite::Sniffer& hall_ = site_.sniffers.at("a");
};

TEST_F(FullHall, AGroupThatLacksItGivesALowerBoundWhichItsBacklogCompletes) {
  hall_.linked = false;
  site_.run(3min);
  const boost::json::value floor = site_.page("floor").at("result");
  EXPECT_EQ(floor.at("lower_bound"), true);
  EXPECT_EQ(floor.at("people"), 0);
  EXPECT_GE(floor.at("people_high").to_number<double>(), 100);
  EXPECT_EQ(floor.at("occupied"), 1);
  EXPECT_THAT(site_.get("/api/v1/history?area=floor"), HasSubstr(R"("lower_bound":true,"grade":"doubtful")"));
  EXPECT_THAT(site_.get("/api/v1/history.csv?area=floor"), testing::EndsWith(",degraded,1,doubtful,60\n"));

  site_.stop();
  site_.start();
  hall_.linked = true;
  site_.run(1min);
  EXPECT_THAT(site_.payloads("fan/floor"), testing::Each("on"));
  expect_whole_rows("floor", kTenOClock + 2min, site_.now() - 10s);
}

TEST_F(FullHall, AReplayOfAnyTimeIsStoredAndChangesNothingElse) {
  site_.published.clear();
  for (const Duration age : std::initializer_list<Duration>{3h, 20s, 1s, -25s, -24h * 365}) {
    site_.send("ratecount/lab/probes/a", record_by_hand(site_.now() - age));
    site_.run(1s);
    EXPECT_EQ(site_.page("hall").at("result").at("people"), 20);
    EXPECT_EQ(site_.page("hall").at("last_counted").at("time").as_string().subview(0, 13), "2025-01-15T10");
  }
  site_.run(2min);
  site_.stop();
  site_.start();
  site_.run(1min);

  EXPECT_THAT(site_.payloads("fan/hall"), testing::Each("on"));
  for (const char* place : {"hall", "floor"}) {
    EXPECT_THAT(site_.payloads(state_topic(place)), testing::Each(HasSubstr(R"("people":20,)")));
    expect_whole_rows(place, kTenOClock + 5min, site_.now() - 10s);
    EXPECT_EQ(site_.page(place).at("stale"), false);
  }
  EXPECT_TRUE(rows("hall").contains("2025-01-15T07:05:10Z"));
  EXPECT_THAT(site_.get("/api/v1/history?area=hall"), HasSubstr("2026-01-15T10:05"));
}

TEST_F(FullHall, AReplayDoesNotHideThatItsLiveSensorIsGone) {
  site_.sniffers.at("b").batcher.reset();
  for (int second = 0; second < 60; ++second) {
    site_.send("ratecount/lab/probes/b", record_by_hand(kTenOClock - 24h + second * 10s));
    site_.run(1s);
  }
  EXPECT_EQ(site_.page("annex").at("result").at("status"), "no_data");
  EXPECT_THAT(site_.payloads("fan/annex"), ElementsAre("on"));
  EXPECT_THAT(site_.get("/api/v1/sensors?area=annex"), HasSubstr("silent"));
}

TEST_F(FullHall, ABacklogChangesHomeAssistantOnlyToWhereItEnds) {
  SteppedSite::Sniffer& annex = site_.sniffers.at("b");
  for (bool* link : {&annex.linked, &site_.connected}) {
    *link = false;
    for (const int people : {0, 20, 0}) {
      annex.people = people;
      site_.run(people == 0 ? 5min : 30s);
    }
    site_.published.clear();
    *link = true;
    site_.run(1min);
    EXPECT_THAT(site_.payloads("ratecount/lab/occupancy/annex"),
                testing::Contains(HasSubstr(R"("occupied":1)")));
    EXPECT_THAT(site_.payloads(state_topic("annex")),
                testing::AllOf(testing::SizeIs(testing::Ge(5)), testing::Each(HasSubstr(R"("occupied":0)"))));
    EXPECT_THAT(site_.payloads("fan/annex"), ElementsAre("off"));
  }
}

TEST_F(FullHall, AServiceThatIsCutOffGoesToTheSafeLevel) {
  site_.connected = false;
  site_.run(1min);
  EXPECT_THAT(site_.payloads("fan/annex"), ElementsAre("on"));
  EXPECT_EQ(site_.page("annex").at("stale"), true);
}

TEST_F(FullHall, AStopSendsTheSafeLevelsWhichHoldWhileTheBacklogIsRead) {
  site_.stop();
  EXPECT_THAT(site_.payloads("fan/annex"), ElementsAre("on"));
  site_.run(20min);
  site_.start();
  site_.run(1min);
  EXPECT_THAT(site_.payloads("fan/annex"), ElementsAre("on", "off"));
}

TEST_F(FullHall, EverythingCarriesOnAfterTheClockIsPutBack) {
  for (const Duration ahead : {Duration{20min}, Duration{3min}}) {
    site_.clock_error = ahead;
    site_.run(5min);
    site_.clock_error = {};
    const Time put_back = site_.now();
    site_.published.clear();
    site_.sniffers.at("b").people = 0;
    site_.run(90s);
    EXPECT_EQ(site_.page("floor").at("stale"), false);
    site_.run(ahead + 5min);
    for (const char* place : {"hall", "floor"}) expect_whole_rows(place, put_back + 2min, site_.now() - 10s);
    EXPECT_THAT(site_.latest().triggers(),
                testing::Contains(testing::AllOf(testing::Field(&TriggerChange::trigger, "annex"),
                                                 testing::Field(&TriggerChange::level, "off"))));
    EXPECT_THAT(site_.payloads("fan/hall"), testing::IsEmpty());
  }
}

TEST(OnlyReplays, AreDrawnAndSwitchNothing) {
  SteppedSite site;
  site.sniffers.clear();
  site.run(1min);
  for (const Duration age : std::initializer_list<Duration>{-1h, 3h, 20s}) {
    site.send("ratecount/lab/probes/a", record_by_hand(site.now() - age));
    site.run(1s);
  }
  site.stop();
  site.start();
  site.run(1s);
  EXPECT_THAT(site.payloads("fan/hall"), testing::AllOf(testing::Contains("on"), testing::Each("on")));
  EXPECT_THAT(site.payloads(state_topic("hall")), testing::Each(HasSubstr("no_data")));
  EXPECT_EQ(site.page("hall").at("grade"), "absent");
  EXPECT_EQ(site.page("hall").at("last_counted").at("status"), "partial");
}

TEST_F(FullHall, AHugeReplayIsCountedInSlicesWhileTheLiveCountGoesOn) {
  Batch replay{.replay = true, .end = true};
  for (int record = 0; record < 60; ++record)
    replay.records.push_back({.time = kTenOClock - 100h + record * 58min, .id = 99});
  site_.published.clear();
  site_.send("ratecount/lab/probes/a", write_batch(replay));
  site_.run(1s);
  EXPECT_THAT(site_.payloads("ratecount/lab/occupancy/hall").size(),
              testing::AllOf(testing::Gt(1000), testing::Le(4010)));
  site_.stop();
  site_.start();
  site_.run(20s);
  EXPECT_EQ(rows("hall").size(), 59 * 58 * 6 + 1 + 2U);
  site_.run(30s);  // The group's replayed windows have filled its table by now.
  for (const char* place : {"hall", "floor"}) expect_whole_rows(place, kTenOClock + 5min, site_.now() - 10s);
}

TEST(OpenArea, ForgetsAStraySensorByItselfAndARetiredOneOnRequest) {
  SteppedSite site(R"(area = [{name = "all", window = "1m", step = "10s", ratio = 1}])");
  const auto status = [&] { return site.page("all").at("result").at("status"); };
  site.run(2min);
  site.send("ratecount/lab/probes/typo", write_batch({.sent = site.now(), .until = site.now()}));
  site.run(2min);
  EXPECT_EQ(status(), "degraded");
  site.run(4min);
  EXPECT_EQ(status(), "ok");

  site.send("ratecount/lab/presence/b", "");
  site.run(1s);
  EXPECT_THAT(site.log.text(), HasSubstr("\"b\" cannot be forgotten, because it still reports"));
  site.sniffers.erase("b");
  site.run(10min);
  EXPECT_EQ(status(), "degraded");
  site.send("ratecount/lab/presence/b", "");
  site.run(20s);
  site.stop(false);
  site.start();
  site.run(20s);
  EXPECT_EQ(status(), "ok");
  EXPECT_THAT(site.get("/api/v1/sensors"), testing::Not(HasSubstr(R"("b")")));
}

TEST_F(FullHall, OneSensorsRefusalsDoNotKeepAnothersOutOfTheLog) {
  for (int message = 0; message < 100; ++message) site_.send("ratecount/lab/probes/noisy", "{");
  site_.send("ratecount/lab/probes/quiet", "{");
  site_.run(1s);
  const std::string log = site_.log.text();
  EXPECT_THAT(log, HasSubstr("\"quiet\" was refused"));
  EXPECT_LT(std::ranges::count(log, '\n'), 15);
}

}  // namespace
}  // namespace ratecount::test
