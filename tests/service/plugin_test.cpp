#include "tests/service/pipeline.hpp"

namespace ratecount::test {
namespace {

BrokerOptions with_plugin(const std::string& config) {
  return {.config = plugin_lines(config), .stopped = true};
}

TEST_F(Pipeline, ThePluginGivesTheRowsOfCountThroughGarbageAndARestart) {
  configure("");
  Broker broker(with_plugin(config_));
  broker.start();
  const std::string capture = simulated();
  std::vector<MqttMessage> messages = messages_of(capture);
  messages.insert(messages.begin() + 3,
                  {{"ratecount/lab/probes/ap", "{{{"}, {"ratecount/lab/probes/a/b", ""}, {"other", "x"}});
  const auto half = messages.begin() + std::ssize(messages) / 2;
  publish_all(broker.settings(), {messages.begin(), half});
  EXPECT_EQ(broker.stop(), 0);
  EXPECT_THAT(broker.log(), HasSubstr("ratecount: a batch from the sensor \"ap\" was refused"));

  broker.start();
  const Subscriber listener(broker.settings(), {"ratecount/lab/occupancy/+", "ratecount/lab/service"});
  publish_all(broker.settings(), {half, messages.end()});
  const Rows rows = counted({capture});
  expect_stored(rows);
  EXPECT_TRUE(listener.wait_for("ratecount/lab/occupancy/all", rows.back().substr(0, 20)));
  EXPECT_TRUE(listener.wait_for("ratecount/lab/service", "online"));
  EXPECT_EQ(http_get(page_, "/healthz").status, 200);
  EXPECT_EQ(broker.stop(), 0);
}

TEST_F(Pipeline, ThePluginCountsARealSniffersReplay) {
  SKIP_WITHOUT_SHARED_DATA();
  configure("");
  Broker broker(with_plugin(config_));
  broker.start();
  const std::string day = shared_data("brno-lab/days/2024-03-21.pcap");
  run_or_throw(replay(broker.url(), day));
  expect_stored(counted({day}));
}

TEST(Plugin, RefusesABadConfigurationWithItsLine) {
  const TempDir folder;
  const Broker broker(
      with_plugin(folder.write("site.toml", "site = \"lab\"\n[[area]]\nname = \"a\"\nwindo = \"1m\"\n")));
  const Finished done = run({"/usr/sbin/mosquitto", "-c", broker.folder() / "mosquitto.conf"});
  EXPECT_THAT(done.status, testing::AllOf(testing::Gt(0), testing::Lt(128)));
  EXPECT_THAT(done.err,
              testing::AllOf(HasSubstr("site.toml:4: unknown key \"windo\""), HasSubstr("\"window\"")));
}

// Mosquitto 2.0.11 gives plugins no ticks under this setting, and 2.0.21 does.
TEST(Plugin, WithPerListenerSettingsWorksOrSaysWhyNotAndPublishesAtAnyMessage) {
  const TempDir folder;
  Broker broker(with_plugin(folder.write("site.toml", "site = \"lab\"\nhttp.enabled = false\n")));
  broker.folder().write("mosquitto.conf", "per_listener_settings true\n" +
                                              read_file(broker.folder() / "mosquitto.conf", "settings"));
  broker.start();
  const Subscriber listener(broker.settings(), {"ratecount/lab/service"});
  const auto works = [&] { return !listener.messages().empty(); };
  const auto says_why = [&] {
    return broker.log().find("Remove per_listener_settings") != std::string::npos;
  };
  ASSERT_TRUE(wait_until([&] { return works() || says_why(); })) << broker.log();
  EXPECT_NE(works(), says_why());

  publish_all(broker.settings(), {{"other", "x"}});
  EXPECT_TRUE(listener.wait_for("ratecount/lab/service", "online"));
}

TEST(Plugin, ExportsOnlyItsEntryPoints) {
  const Rows symbols = lines_of(run_or_throw({"nm", "-D", "--defined-only", plugin_library()}));
  EXPECT_THAT(symbols, testing::AllOf(testing::SizeIs(3), testing::Each(HasSubstr(" mosquitto_plugin_"))));
}

}  // namespace
}  // namespace ratecount::test
