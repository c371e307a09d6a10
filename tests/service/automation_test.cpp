#include "common/clock.hpp"
#include "tests/service/pipeline.hpp"
#include "tests/support/json_schema.hpp"

namespace ratecount::test {
namespace {

/// A fan whose webhook stores each payload in InfluxDB, which stands in for any HTTP server.
std::string fan_with_webhook(const Influx& hook) {
  return fmt::format(R"([[area]]
name = "lab"
window = "4s"
step = "1s"
ratio = 1
[[trigger]]
name = "fan"
area = "lab"
topic = "hvac/fan"
webhook = "{}/write?db=hook"
off_payload = "fan on=0"
level = [{{on = 1, payload = "fan on=1", off_after = "0s"}}]
)",
                     hook.url());
}

class EmptyLab : public Pipeline {
 protected:
  EmptyLab() {
    influx_.create_database("hook");
    configure(broker_, fan_with_webhook(influx_));
    serve();
  }

  /// Sends heartbeats until the fan has been told to stop.
  bool run_until_the_fan_is_off() {
    return wait_until([&] {
      const Time now = system_time();
      publish(broker_.settings(),
              {"ratecount/lab/probes/ap", write_batch({.sent = now, .since = began_, .until = now})});
      return told("fan on=0", "0");
    });
  }

  bool told(const std::string& payload, const std::string& stored) {
    const std::vector<std::string> sent = fan_.payloads("hvac/fan");
    const auto calls = influx_.query("hook", "SELECT last(\"on\") FROM fan");
    return !sent.empty() && sent.back() == payload && !calls.empty() && calls[0].at("last") == stored;
  }

  void expect_the_fan_on() {
    EXPECT_TRUE(wait_until([&] { return told("fan on=1", "1"); }));
    const Subscriber latecomer(broker_.settings(), {"hvac/fan", "ratecount/lab/trigger/fan"});
    ASSERT_TRUE(latecomer.wait_for(2));
    EXPECT_THAT(latecomer.payloads("hvac/fan"), testing::ElementsAre("fan on=1"));
    EXPECT_EQ(validate_json("trigger", latecomer.payloads("ratecount/lab/trigger/fan")), "");
  }

  const Time began_ = system_time();
  const Broker broker_;
  const Subscriber fan_{broker_.settings(), {"hvac/fan"}};
};

TEST_F(EmptyLab, GetsItsSafeLevelWhenTheServiceStops) {
  ASSERT_TRUE(run_until_the_fan_is_off());
  EXPECT_EQ(service_->stop(), 0);
  expect_the_fan_on();
  serve();
  EXPECT_TRUE(run_until_the_fan_is_off());
}

TEST_F(EmptyLab, GetsItAfterACrashWithoutTheBacklogBeingLost) {
  const Command safe_levels{ratecount_program(), "safe-levels", "--config", config_};
  ASSERT_TRUE(run_until_the_fan_is_off());
  EXPECT_THAT([&] { run_or_throw(safe_levels); },
              testing::ThrowsMessage<std::exception>(HasSubstr("another RateCount is using")));
  service_->stop(SIGKILL);
  for (const char* sensor : {"x", "y", "z"})
    publish(
        broker_.settings(),
        {std::string("ratecount/lab/probes/") + sensor,
         write_batch(
             {.replay = true, .end = true, .records = {{.time = began_ - std::chrono::hours{1}, .id = 1}}})});
  run_or_throw(safe_levels);
  expect_the_fan_on();

  serve();
  EXPECT_TRUE(run_until_the_fan_is_off());
  EXPECT_THAT(http_get(page_, "/api/v1/sensors").body,
              testing::AllOf(HasSubstr(R"("x")"), HasSubstr(R"("y")"), HasSubstr(R"("z")")));
}

TEST_F(Pipeline, ATriggerCallsItsWebhookUntilItAnswers) {
  const Broker broker;
  Influx hook;
  hook.create_database("hook");
  hook.stop();
  configure(broker, fan_with_webhook(hook));
  serve();
  ASSERT_TRUE(wait_until([&] {
    const Time now = system_time();
    publish(broker.settings(), {"ratecount/lab/probes/ap", write_batch({.sent = now, .until = now})});
    return metric(page_, "webhook_retried_total") > 0;
  }));
  hook.start();
  ASSERT_TRUE(wait_until([&] { return metric(page_, "webhook_waiting") == 0; }));
  EXPECT_THAT(hook.query("hook", "SELECT \"on\" FROM fan"), testing::Not(testing::IsEmpty()));
}

TEST_F(Pipeline, DiscoveryIsRetainedAndSentAgainAfterEitherRestarts) {
  Broker broker;
  configure(broker, "[home_assistant]\n[[area]]\nname = \"lab\"\ncapacity = 20\n");
  serve();
  const Subscriber home_assistant(broker.settings(),
                                  {"homeassistant/+/+/config", "homeassistant/+/+/+/config"});
  constexpr std::size_t kEntities = 8;  // Five sensors, the box for head counts, and two for the alerts.
  ASSERT_TRUE(home_assistant.wait_for(kEntities));
  publish(broker.settings(), {"homeassistant/status", "online"});
  ASSERT_TRUE(home_assistant.wait_for(2 * kEntities));

  broker.restart();  // Without persistence, it has forgotten them.
  ASSERT_TRUE(home_assistant.wait_for(3 * kEntities));
  const Subscriber latecomer(broker.settings(), {"homeassistant/+/+/+/config", "ratecount/lab/service"});
  ASSERT_TRUE(latecomer.wait_for(kEntities + 1));
  EXPECT_THAT(latecomer.messages(), testing::Each(testing::Field(&MqttMessage::retain, true)));
  EXPECT_THAT(latecomer.payloads("ratecount/lab/service"), testing::ElementsAre("online"));
}

}  // namespace
}  // namespace ratecount::test
