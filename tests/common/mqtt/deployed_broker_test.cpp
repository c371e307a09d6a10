#include "common/files.hpp"
#include "schemas/batch.hpp"
#include "schemas/topics.hpp"
#include "tests/common/mqtt/helpers.hpp"
#include "tests/support/paths.hpp"

namespace ratecount::test {
namespace {

/// Mosquitto on the files of deploy/mosquitto, with only the address and the paths changed.
class DeployedBroker : public testing::Test {
 protected:
  DeployedBroker() {
    std::string config = read_file(source_path("deploy/mosquitto/ratecount.conf"), "configuration");
    const auto replace = [&](std::string_view from, const std::string& to) {
      config.replace(config.find(from), from.size(), to);
    };
    replace("listener 1883", fmt::format("listener {} 127.0.0.1", broker_.port()));
    replace("/etc/mosquitto/ratecount.passwords", broker_.folder() / "passwords");
    replace("/etc/mosquitto/ratecount.acl", source_path("deploy/mosquitto/ratecount.acl"));
    config += fmt::format("user root\npersistence_location {}/\n", broker_.folder().path().string());
    broker_.folder().write("mosquitto.conf", config);
    broker_.start();
  }

  /// Everyone asks for the service's client id, which must not get them its session.
  MqttSettings account(const std::string& user) const {
    return {.urls = {broker_.url()}, .username = user, .password = "pw", .client_id = "ratecount-campus"};
  }

  /// Leaves a durable subscription to everything that the account may read.
  void enrol(const std::string& user) const { const Subscriber away(account(user), {"#"}); }

  /// The topics of what has waited for the account, up to the message "last".
  std::vector<std::string> topics_for(const std::string& user, const std::string& last_topic) const {
    const Subscriber subscriber(account(user), {});
    EXPECT_TRUE(subscriber.wait_for(last_topic, "last"));
    std::vector<std::string> topics;
    for (const MqttMessage& message : subscriber.messages()) topics.push_back(message.topic);
    return topics;
  }

  const Topics topics_{"campus"};
  Broker broker_{{.users = {{"ap1", "pw"},
                            {"ap2", "pw"},
                            {"ratecount", "pw"},
                            {"reader", "pw"},
                            {"frigate", "pw"},
                            {"homeassistant", "pw"},
                            {"headcount", "pw"},
                            {"admin", "pw"}},
                  .stopped = true}};
};

TEST_F(DeployedBroker, AnImpostorIsRefused) {
  EXPECT_THAT(first_attempt(broker_.settings()), HasSubstr("refused"));
  enrol("ratecount");
  publish_all(account("ap2"), {{topics_.probes("ap1"), "x"},
                               {topics_.presence("ap1"), "x"},
                               {topics_.clock(), "x"},
                               {"frigate/hall/person", "x"},
                               {topics_.presence("ap2"), "x"}});
  publish(account("reader"), {topics_.probes("reader"), "x"});
  publish_all(account("frigate"), {{topics_.probes("frigate"), "x"}, {"frigate/lab/person", "3"}});
  publish(account("ap1"), {topics_.probes("ap1"), "last"});
  EXPECT_THAT(topics_for("ratecount", topics_.probes("ap1")),
              ElementsAre(topics_.presence("ap2"), "frigate/lab/person", topics_.probes("ap1")));
}

TEST_F(DeployedBroker, AReaderGetsTheResultsOfTheServiceAndNoRecords) {
  enrol("reader");
  publish_all(account("ap1"), {{topics_.probes("ap1"), "x"}, {topics_.occupancy("forged"), "x"}});
  publish_all(account("ratecount"), {{topics_.service(), "online"},
                                     {topics_.trigger("fan"), "x"},
                                     {"hvac/lab/fan", "x"},
                                     {topics_.occupancy("lab"), "last"}});
  EXPECT_THAT(
      topics_for("reader", topics_.occupancy("lab")),
      ElementsAre(topics_.service(), topics_.trigger("fan"), "hvac/lab/fan", topics_.occupancy("lab")));
}

TEST_F(DeployedBroker, ASnifferReadsTheStateOfTheServiceAndCannotForgeIt) {
  enrol("ap1");
  publish_all(account("ap2"), {{topics_.service(), "offline"}, {topics_.probes("ap2"), "x"}});
  publish_all(account("ratecount"), {{topics_.occupancy("lab"), "x"}, {topics_.service(), "last"}});
  EXPECT_THAT(topics_for("ap1", topics_.service()), ElementsAre(topics_.service()));
}

TEST_F(DeployedBroker, OnlyTwoAccountsMaySendHeadCountsAndOnlyTheAdminMayClearAPresence) {
  enrol("ratecount");
  for (const char* user : {"ap2", "reader", "frigate", "homeassistant", "headcount", "admin"}) {
    publish_all(
        account(user),
        {{topics_.head_count(user), "12"}, {topics_.presence("ap1"), "", true}, {topics_.probes(user), "x"}});
  }
  publish(account("ap1"), {topics_.probes("ap1"), "last"});
  EXPECT_THAT(topics_for("ratecount", topics_.probes("ap1")),
              ElementsAre(topics_.probes("ap2"), topics_.head_count("homeassistant"),
                          topics_.head_count("headcount"), topics_.presence("ap1"), topics_.probes("ap1")));
}

TEST_F(DeployedBroker, ALongBacklogSurvivesARestart) {
  enrol("ratecount");
  std::vector<MqttMessage> backlog = numbered(topics_.probes("ap1"), 3000);
  backlog.push_back({topics_.probes("ap1"), std::string(kMaxPayloadBytes, 'x')});
  publish_all(account("ap1"), backlog);
  broker_.restart();
  const Subscriber service(account("ratecount"), {});
  ASSERT_TRUE(service.wait_for(backlog.size()));
  EXPECT_TRUE(service.messages() == backlog);
}

}  // namespace
}  // namespace ratecount::test
