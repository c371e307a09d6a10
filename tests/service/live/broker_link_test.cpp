#include "processor/service/broker/broker_link.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <atomic>
#include <csignal>
#include <fstream>
#include <sstream>

#include "schemas/service_state.hpp"
#include "tests/support/broker.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/mqtt_clients.hpp"
#include "tests/support/wait.hpp"

namespace ratecount::test {
namespace {

/// What has reached the port's connections and was not read.
std::size_t unread_bytes(std::uint16_t port) {
  std::size_t sum = 0;
  std::ifstream table("/proc/net/tcp");
  for (std::string line; std::getline(table, line);) {
    std::string unused;
    std::string local;
    std::string queues;
    std::istringstream(line) >> unused >> local >> unused >> unused >> queues;
    if (local.ends_with(fmt::format(":{:04X}", port)))
      sum += std::stoul(queues.substr(queues.find(':') + 1), nullptr, 16);
  }
  return sum;
}

class LinkToBroker : public testing::Test, private SiteInput {
 protected:
  ~LinkToBroker() override { link_.reset(); }

  /// Returns once the link's first clock has come back, after that much time by the injected clock.
  void start(Duration backlog) {
    backlog_ = backlog;
    Config config;
    config.site = "lab";
    config.mqtt = {.urls = {broker_.url()}, .client_id = "service"};
    link_ = connect_to_broker(config, [this] { return Time{std::chrono::days{20'000}} + elapsed_.load(); });
    link_->start(*this);
    ASSERT_TRUE(wait_until([this] { return ticked_.load(); }));
  }

  std::vector<std::string> states_after(Duration backlog) {
    const Subscriber witness(broker_.settings(), {"ratecount/lab/service"});
    start(backlog);
    link_->stop();
    EXPECT_TRUE(witness.wait_for("ratecount/lab/service", "offline"));
    return witness.payloads("ratecount/lab/service");
  }

  Broker broker_;
  std::unique_ptr<Transport> link_;

 private:
  std::vector<std::string> subscriptions() const override { return {}; }
  bool wants(std::string_view /*topic*/) const override { return false; }
  void receive(const IncomingMessage& /*message*/, Time /*arrival*/) override {}
  void tick(Time /*now*/) override { ticked_ = true; }
  void wait_for_room() override { elapsed_ = backlog_; }
  void announce() override {}

  Duration backlog_{};
  std::atomic<Duration> elapsed_{};
  std::atomic<bool> ticked_ = false;
};

// On a busy site, each acknowledgement waits behind the incoming batches.
TEST_F(LinkToBroker, SendsAThousandResultsWithoutWaitingForAnAcknowledgement) {
  constexpr std::size_t kResults = 1000;
  constexpr std::size_t kPacketBytes =
      8;  // Two each for the header, the topic's length, the id and the text.
  start({});
  broker_.process().signal(SIGSTOP);
  for (std::size_t count = 0; count < kResults; ++count) link_->publish({"t", "x"});
  EXPECT_TRUE(wait_until([&] { return unread_bytes(broker_.port()) >= kResults * kPacketBytes; }))
      << unread_bytes(broker_.port()) / kPacketBytes << " were sent";
  broker_.process().signal(SIGCONT);
}

TEST_F(LinkToBroker, SaysOnlineOnceIfItsBacklogIsReadBeforeTheSniffersSendAgain) {
  EXPECT_THAT(states_after(kResendDelay / 2), testing::ElementsAre("online", "offline"));
}

TEST_F(LinkToBroker, SaysOnlineAgainAfterALongerBacklog) {
  EXPECT_THAT(states_after(2 * kResendDelay), testing::ElementsAre("online", "online", "offline"));
}

}  // namespace
}  // namespace ratecount::test
