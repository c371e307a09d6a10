#include "tests/service/pipeline.hpp"
#include "tests/support/json_schema.hpp"

namespace ratecount::test {
namespace {

std::string text_field(const std::string& json, const std::string& key) {
  const std::size_t start = json.find("\"" + key + "\":\"") + key.size() + 4;
  return json.substr(start, json.find('"', start) - start);
}

TEST_F(Pipeline, VentilationFollowsARealClassWithoutFlapping) {
  SKIP_WITHOUT_SHARED_DATA();
  const Broker broker;
  configure(broker, fmt::format(R"([[area]]
name = "lab"
calibration = "{}"
[[trigger]]
name = "fan"
area = "lab"
topic = "hvac/lab/fan"
off_payload = "OFF"
when_missing = "keep"
[[trigger.level]]
on = 5
off = 2
off_after = "15m"
payload = "ON"
)",
                                source_path("deploy/examples/brno-lab.calibration.toml").string()));
  const Subscriber listener(broker.settings(), {"hvac/#", "ratecount/lab/trigger/+"});
  serve();
  const std::string day = shared_data("brno-lab/days/2024-03-21.pcap");
  Command sniffer = replay(broker.url(), day);
  sniffer.insert(sniffer.end(), {"--ignore-file", shared_data("brno-lab/lab-pcs.txt")});
  run_or_throw(sniffer);
  expect_stored(counted({"--ignore-file", shared_data("brno-lab/lab-pcs.txt"), day}));
  service_->stop();
  publish(broker.settings(), {"hvac/end", "end"});
  ASSERT_TRUE(listener.wait_for("hvac/end"));

  EXPECT_THAT(listener.payloads("hvac/lab/fan"), testing::ElementsAre("OFF", "ON", "OFF"));
  const std::vector<std::string> states = listener.payloads("ratecount/lab/trigger/fan");
  EXPECT_EQ(validate_json("trigger", states), "");
  ASSERT_EQ(states.size(), 3U);
  // By the head count, the class is there from 14:01 to 18:02.
  EXPECT_THAT(text_field(states[1], "time"),
              testing::AllOf(testing::Ge("2024-03-21T14:01"), testing::Le("2024-03-21T14:16")));
  EXPECT_THAT(text_field(states[2], "time"),
              testing::AllOf(testing::Ge("2024-03-21T18:02"), testing::Le("2024-03-21T18:40")));
  EXPECT_EQ(influx_.query("counts", "SELECT level FROM trigger").size(), 3U);
}

TEST_F(Pipeline, ATriggerCallsItsWebhookUntilItAnswers) {
  const Broker broker;
  Influx hook({.stopped = true});  // Stands in for any HTTP server: it stores the payload that it is sent.
  configure(broker,
            fmt::format("[[trigger]]\nname = \"t\"\narea = \"all\"\nwebhook = \"{}/write?db=hook\"\n"
                        "off_payload = \"fan on=0\"\n[[trigger.level]]\non = 1\npayload = \"fan on=1\"\n",
                        hook.url()));
  hook.start();
  hook.create_database("hook");
  hook.stop();
  serve();
  run_or_throw(replay(broker.url(), simulated("capture", "1h")));
  ASSERT_TRUE(wait_until([&] { return metric(page_, "webhook_retried_total") > 0; }));
  hook.start();
  ASSERT_TRUE(wait_until([&] { return metric(page_, "webhook_waiting") == 0; }));
  EXPECT_EQ(hook.query("hook", "SELECT last(\"on\") FROM fan").at(0).at("last"), "1");
}

TEST_F(Pipeline, DiscoveryIsRetainedAndSentAgainAfterEitherRestarts) {
  Broker broker;
  configure(broker, "[home_assistant]\n[[area]]\nname = \"lab\"\ncapacity = 20\n");
  serve();
  const Subscriber home_assistant(broker.settings(),
                                  {"homeassistant/+/+/config", "homeassistant/+/+/+/config"});
  constexpr std::size_t kEntities = 6;  // Five sensors and the box for head counts.
  ASSERT_TRUE(home_assistant.wait_for(kEntities));
  publish(broker.settings(), {"homeassistant/status", "online"});
  ASSERT_TRUE(home_assistant.wait_for(2 * kEntities));

  broker.restart();  // Without persistence, it has forgotten them.
  ASSERT_TRUE(home_assistant.wait_for(3 * kEntities));
  const Subscriber latecomer(broker.settings(), {"homeassistant/#", "ratecount/lab/service"});
  ASSERT_TRUE(latecomer.wait_for(kEntities + 1));
  EXPECT_THAT(latecomer.messages(), testing::Each(testing::Field(&MqttMessage::retain, true)));
  EXPECT_THAT(latecomer.payloads("ratecount/lab/service"), testing::ElementsAre("online"));
}

}  // namespace
}  // namespace ratecount::test
