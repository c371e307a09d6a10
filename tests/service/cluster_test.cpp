#include <fmt/format.h>
#include <fmt/ranges.h>

#include <atomic>
#include <list>

#include "tests/service/pipeline.hpp"

namespace ratecount::test {
namespace {

/// Three real NATS nodes with JetStream, each with an MQTT listener.
class NatsCluster {
 public:
  /// A new NATS 2.10 cluster sometimes elects its leader before that knows its peers, and then refuses every
  /// MQTT client with "no suitable peers". Such a cluster is replaced before the test begins.
  NatsCluster() {
    constexpr int kAttempts = 4;
    for (int attempt = 0; attempt < kAttempts; ++attempt) {
      start_nodes();
      if (takes_clients()) return;
    }
    throw std::runtime_error("the NATS cluster takes no clients:\n" + log());
  }

  const std::vector<std::string>& urls() const { return urls_; }
  /// Every client tries this one first.
  void kill_first() { nodes_.front().stop(SIGKILL); }

  std::string log() const {
    std::string all;
    for (const Process& node : nodes_) all += node.err();
    return all;
  }

 private:
  void start_nodes() {
    nodes_.clear();
    urls_.clear();
    const std::array routes{free_port(), free_port(), free_port()};
    for (const std::uint16_t route : routes) {
      const std::uint16_t port = free_port();
      urls_.push_back(fmt::format("tcp://127.0.0.1:{}", port));
      const std::string config = fmt::format(R"(server_name: n{0}
listen: 127.0.0.1:{1}
jetstream {{ store_dir: "{2}/{0}" }}
cluster {{ name: city, listen: 127.0.0.1:{0}, routes: ["nats://127.0.0.1:{3}"] }}
mqtt {{ listen: 127.0.0.1:{4}, ack_wait: 3s, stream_replicas: 3, consumer_replicas: 3 }}
)",
                                             route, free_port(), folder_.path().string(),
                                             fmt::join(routes, R"(", "nats://127.0.0.1:)"), port);
      nodes_.emplace_back(Command{"nats-server", "-c", folder_.write(fmt::format("{}.conf", route), config)});
    }
  }

  bool takes_clients() const {
    constexpr int kRefusals = 8;
    if (!wait_until([this] { return log().find("metadata leader") != std::string::npos; })) return false;
    std::atomic<int> refusals = 0;
    std::atomic<bool> connected = false;
    MqttSession session({.urls = {urls_.front()}}, {.longest_wait = std::chrono::seconds{1}},
                        {.on_connected = [&](const Connected&) { connected = true; },
                         .on_failure = [&](const std::string&) { ++refusals; }});
    session.start();
    return wait_until([&] { return connected || refusals >= kRefusals; }) && connected;
  }

  TempDir folder_;
  std::vector<std::string> urls_;
  std::list<Process> nodes_;
};

TEST_F(Pipeline, TwoServicesAndThreeSitesSurviveTheDeathOfABrokerNode) {
  NatsCluster cluster;
  const auto config_of = [&](const std::string& site) -> std::string {
    return folder_.write(
        site + ".toml",
        fmt::format("site = \"{0}\"\nstate_dir = \"{0}\"\n[http]\nenabled = false\n[mqtt]\nurl = [\"{1}\"]\n"
                    "[influxdb]\nurl = \"{2}\"\ndatabase = \"counts\"\n",
                    site, fmt::join(cluster.urls(), "\", \""), influx_.url()));
  };
  const std::vector<std::string> sites{"n", "so", "wes"};
  service_.emplace(
      Command{ratecount_program(), "serve", "--config", config_of("n"), "--config", config_of("so")});
  Process second({ratecount_program(), "serve", "--config", config_of("wes")});
  for (const std::string& site : sites) {
    ASSERT_TRUE((site == "wes" ? second : *service_).wait_for_output("listening on ratecount/" + site))
        << cluster.log();
  }

  std::map<std::string, Process> sniffers;
  std::map<std::string, std::string> captures;
  for (const std::string& site : sites) {
    Command command{sniffer_program(), "--read", "-", "--site", site, "--sensor", "ap", "--key-file", key_};
    for (const std::string& url : cluster.urls()) command.insert(command.end(), {"--broker", url});
    captures[site] = read_file(simulated(site + ".pcap", "8h"), "capture");
    sniffers.try_emplace(site, command, ProcessOptions{.pipe_input = true});
  }
  const auto send_third = [&](std::size_t third) {
    for (const auto& [site, bytes] : captures) {
      const std::size_t size = bytes.size() / 3 + 1;
      ASSERT_TRUE(sniffers.at(site).write_input(std::string_view(bytes).substr(third * size, size)));
    }
  };
  send_third(0);
  for (const std::string& site : sites)
    ASSERT_TRUE(wait_until([&] { return !stored_rows(influx_, site).empty(); }));
  send_third(1);
  cluster.kill_first();  // With batches under way.
  send_third(2);

  configure("");
  for (auto& [site, sniffer] : sniffers) sniffer.close_input();
  for (auto& [site, sniffer] : sniffers) {
    EXPECT_EQ(sniffer.wait(), 0) << sniffer.err();
    expect_stored(counted({folder_ / (site + ".pcap")}), site);
  }
}

// The fault of NATS needs a coincidence, so here Mosquitto is made to lose batches that it acknowledges.
TEST_F(Pipeline, ASnifferWithSeveralBrokersSendsLostBatchesAgainWhenTheServiceReturns) {
  const Broker broker;
  configure(broker);
  const std::string capture = simulated("capture", "6h");
  const std::string bytes = read_file(capture, "capture");
  const std::size_t third = bytes.size() / 3;
  Command command = replay(broker.url(), "-");
  command.insert(command.end(), {"--broker", fmt::format("tcp://127.0.0.1:{}", free_port())});
  serve();
  Process sniffer(command, {.pipe_input = true});
  ASSERT_TRUE(sniffer.write_input(bytes.substr(0, third)));
  ASSERT_TRUE(wait_until([this] { return !stored_rows(influx_, "lab").empty(); }));

  service_->stop();
  publish({.urls = {broker.url()}, .client_id = "ratecount-lab"}, {"ends", "the service's session"});
  const Subscriber witness(broker.settings(), {"ratecount/lab/probes/ap"});
  ASSERT_TRUE(sniffer.write_input(bytes.substr(third, third)));
  ASSERT_TRUE(witness.wait_for(2));
  const std::string lost = witness.messages().front().payload;
  const std::string lost_records = lost.substr(lost.find("\"records\""), 200);

  serve();
  ASSERT_TRUE(wait_until([&] {
    return std::ranges::count_if(witness.messages(), [&](const MqttMessage& message) {
             return message.payload.find(lost_records) != std::string::npos;
           }) > 1;
  }));
  ASSERT_TRUE(sniffer.write_input(bytes.substr(2 * third)));
  sniffer.close_input();
  EXPECT_EQ(sniffer.wait(), 0) << sniffer.err();
  expect_stored(counted({capture}));
}

}  // namespace
}  // namespace ratecount::test
