// Alerts in a whole service, through hours of faults.

#include <boost/json/serialize.hpp>
#include <fstream>

#include "processor/history/store/files.hpp"
#include "tests/service/present/stepped_site.hpp"
#include "tests/support/json_schema.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::IsEmpty;

constexpr std::string_view kAlertTopic = "ratecount/lab/alert";

/// Each notice so far, as "open sensor a".
std::vector<std::string> notices_of(const SteppedSite& site) {
  std::vector<std::string> notices;
  for (const std::string& payload : site.payloads(kAlertTopic)) {
    const boost::json::value notice = boost::json::parse(payload);
    const auto text = [&notice](const char* key) { return std::string(notice.at(key).as_string()); };
    notices.push_back(text("state") + " " + text("kind") + " " + text("subject"));
  }
  return notices;
}

std::string last_notice_text(const SteppedSite& site) {
  return std::string(boost::json::parse(site.payloads(kAlertTopic).back()).at("text").as_string());
}

WebResponse ask_site(SteppedSite& site, std::string_view method, std::string_view target,
                     const std::string& token) {
  Routes routes({site.web_site()}, [] { return ServiceStatus{}; }, [&site] { return site.now(); });
  return routes.answer(
      {.method = method, .target = target, .host = "localhost", .page_token = token, .client = "127.0.0.1"});
}

TEST(Alerts, ADeadSensorIsToldOnceAndSoIsItsReturnAcrossStopsAndKills) {
  SteppedSite site("timezone = \"Europe/Prague\"\n" + std::string(kTwoRooms));
  site.run(2min);
  site.sniffers["a"].batcher.reset();
  site.run(4min);
  site.stop(false);
  site.start();
  site.run(1min);
  EXPECT_THAT(notices_of(site), IsEmpty());
  site.run(2min);
  ASSERT_THAT(notices_of(site), ElementsAre("open sensor a"));
  EXPECT_EQ(
      last_notice_text(site),
      R"(Alert at lab: The sensor "a" in the area "hall" has stopped reporting. Check its power and its )"
      "network. It began at 11:02 on 2025-01-15, Europe/Prague time.");

  for (const bool in_order : {true, false}) {
    site.stop(in_order);
    site.run(1min);
    site.start();
    site.run(6min);
  }
  EXPECT_THAT(site.get("/api/v1/alerts"), HasSubstr(R"("alerts":[{"id":1,"kind":"sensor","subject":"a")"));
  EXPECT_THAT(site.payloads("homeassistant/ratecount/lab/alerts").back(), HasSubstr(R"("count":1)"));
  site.stop(false);
  site.power_up("a");
  site.start();
  site.run(2min);
  EXPECT_THAT(last_notice_text(site),
              HasSubstr(R"(The sensor "a" in the area "hall" works again. It lasted)"));
  site.stop();
  site.start();
  site.run(6min);
  EXPECT_THAT(notices_of(site), ElementsAre("open sensor a", "over sensor a"));
  EXPECT_THAT(site.get("/api/v1/alerts"), HasSubstr(R"("alerts":[],"past":[{"id":1)"));
  EXPECT_EQ(validate_json("alert", site.payloads(kAlertTopic)), "");
  EXPECT_EQ(validate_json("alerts", site.payloads("ratecount/lab/alerts")), "");

  site.stop();
  auto database = read_database(database_file(site.config().state_dir));
  EXPECT_EQ(database->one<int>("SELECT count(*) FROM events JOIN places ON id = place "
                               "WHERE name = 'hall' AND text LIKE 'Alert%'"),
            2);
}

TEST(Alerts, ShortFaultsAndStepsOfTheClockRaiseNone) {
  SteppedSite site;
  for (int round = 0; round < 3; ++round) {
    site.sniffers["a"].linked = false;
    site.run(1min);
    site.clock_error += 3h;
    site.run(1min);
    site.sniffers["a"].linked = true;
    site.run(5min);
  }
  EXPECT_THAT(notices_of(site), IsEmpty());
}

TEST(Alerts, ABrokerOutageIsOneAlertAndBlamesNoSensor) {
  SteppedSite site;
  site.run(2min);
  site.connected = false;
  site.run(10min);
  EXPECT_THAT(site.get("/api/v1/sensors"),
              AllOf(HasSubstr(R"("broker_away":true)"), testing::Not(HasSubstr("Check its power"))));
  site.stop(false);
  site.start();
  site.run(10min);
  site.connected = true;
  site.run(7min);
  EXPECT_THAT(notices_of(site), ElementsAre("open health broker", "over health broker"));
}

TEST(Alerts, SensorsThatAllGoTogetherAreOneAlert) {
  SteppedSite site(R"(area = [{name = "hall", sensors = ["a", "b"]}, {name = "annex", sensors = ["c"]}])");
  site.power_up("c");
  site.run(1min);
  for (auto& [name, sniffer] : site.sniffers) sniffer.batcher.reset();
  site.run(8min);
  EXPECT_THAT(last_notice_text(site), HasSubstr(R"(nothing is counted in the areas "hall" and "annex")"));
  site.power_up("a");
  site.power_up("b");
  site.run(6min);
  EXPECT_THAT(notices_of(site), ElementsAre("open all_sensors ", "over all_sensors ", "open sensor c"));
}

TEST(Alerts, ARoomIsOverCapacityOnlyIfItsWholeRangeIs) {
  SteppedSite site(R"(
area = [{name = "hall", sensors = ["a"], window = "2m", step = "30s", ratio = 1, capacity = 5},
        {name = "annex", sensors = ["b"], window = "2m", step = "30s", capacity = 12}])");
  site.sniffers["a"].people = site.sniffers["b"].people = 20;
  site.run(12min);
  const boost::json::value annex = site.page("annex").at("result");
  ASSERT_GT(annex.at("people").to_number<double>(), 12);
  ASSERT_LT(annex.at("people_low").to_number<double>(), 12);
  EXPECT_THAT(last_notice_text(site),
              AllOf(HasSubstr(R"("hall" holds at least )"), HasSubstr("capacity of 5.")));

  site.sniffers["a"].batcher.reset();  // No data is no empty room.
  site.run(4min);
  EXPECT_THAT(notices_of(site), ElementsAre("open over_capacity hall"));
  EXPECT_THAT(site.get("/api/v1/alerts"), HasSubstr(R"("confirmed":false)"));
  site.sniffers["a"].people = 1;
  site.power_up("a");
  site.run(5min);
  EXPECT_THAT(notices_of(site), ElementsAre("open over_capacity hall", "over over_capacity hall"));
}

TEST(Alerts, AReplayRaisesNoneEvenIfItBreaksOff) {
  SteppedSite site(R"(area = [{name = "hall", window = "1m", step = "1m", ratio = 1, capacity = 1}])");
  const double start = to_seconds((site.now() - 10min).time_since_epoch());
  boost::json::array records;
  for (int probe = 0; probe < 600; ++probe)
    records.push_back(boost::json::object{
        {"t", start + probe}, {"id", fmt::format("{:016x}", 1 + probe % 20)}, {"rssi", -40}});
  site.send("ratecount/lab/probes/file",
            boost::json::serialize(boost::json::object{{"v", 1}, {"replay", true}, {"records", records}}));
  site.run(12min);
  EXPECT_THAT(site.get("/api/v1/sensors"), HasSubstr(R"("only_replays":true,"remedy":null)"));
  EXPECT_THAT(notices_of(site), IsEmpty());
}

TEST(Alerts, OnlyTheAdminTokenRetiresASensorAndThatEndsItsAlert) {
  const std::string token = "token-0123456789abcdef";
  const std::string admin = "admin-0123456789abcdef";
  SteppedSite site(fmt::format(R"(area = [{{name = "hall"}}, {{name = "annex", sensors = ["c"]}}]
http = {{token = "{}", admin_token = "{}"}})",
                               token, admin));
  site.power_up("c");
  site.run(2min);
  site.sniffers["a"].batcher.reset();
  site.run(1min);
  site.sniffers["c"].batcher.reset();
  site.run(6min);
  for (const std::string& secret : {std::string{}, token, std::string("wrong")}) {
    EXPECT_EQ(ask_site(site, "DELETE", "/api/v1/sensors?sensor=a", secret).status, 401U);
    EXPECT_EQ(ask_site(site, "POST", "/api/v1/alerts/test", secret).status, 401U);
  }
  EXPECT_THAT(ask_site(site, "DELETE", "/api/v1/sensors?sensor=b", admin).body, HasSubstr("still reports"));
  EXPECT_THAT(ask_site(site, "DELETE", "/api/v1/sensors?sensor=c", admin).body, HasSubstr("still lists"));
  EXPECT_EQ(ask_site(site, "DELETE", "/api/v1/sensors?sensor=a", admin).status, 200U);
  site.stop(false);
  site.start();
  EXPECT_EQ(ask_site(site, "DELETE", "/api/v1/sensors?sensor=a", admin).status, 404U);
  site.run(20s);
  EXPECT_THAT(last_notice_text(site), HasSubstr("is no longer watched"));
  EXPECT_EQ(ask_site(site, "POST", "/api/v1/alerts/test", admin).status, 202U);
  EXPECT_THAT(notices_of(site), ElementsAre("open sensor a", "open sensor c", "over sensor a", "open test "));
}

TEST(Alerts, ADamagedFileCostsOnlyARepeat) {
  SteppedSite site;
  site.sniffers["a"].batcher.reset();
  site.run(6min);
  site.stop();
  std::ofstream(site.config().state_dir / "alerts.json") << R"({"v":1,"last_id":)";
  site.start();
  site.run(6min);
  EXPECT_THAT(site.log.text(), HasSubstr("alerts.json cannot be read"));
  EXPECT_THAT(notices_of(site), ElementsAre("open sensor a", "open sensor a"));
}

TEST(LiveMetrics, PassPromtoolWithEveryOutputOn) {
  SteppedSite site(fmt::format(R"({0}
[influxdb]
url = "http://127.0.0.1:{1}"
database = "db"
[alerts]
webhook = "http://127.0.0.1:{1}/hook"
[bacnet]
listen = "127.0.0.1:{2}"
device = 7)",
                               kTwoRooms, free_port(), free_port()));
  site.run(2min);
  const std::string text = site.get("/metrics");
  EXPECT_THAT(text, AllOf(HasSubstr("checkpoint_pause_seconds"), HasSubstr("bacnet_answered"),
                          HasSubstr("influxdb_waiting"), HasSubstr("alerts_open")));
  const Finished check = run({"promtool", "check", "metrics"}, {.input = text});
  EXPECT_EQ(check.status, 0) << check.out << check.err;
}

}  // namespace
}  // namespace ratecount::test
