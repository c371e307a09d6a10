#include <poll.h>

#include <atomic>
#include <future>
#include <set>

#include "tests/common/mqtt/helpers.hpp"

namespace ratecount::test {
namespace {

MqttSettings as_client(const Broker& broker, const std::string& id) {
  return {.urls = {broker.url()}, .client_id = id};
}

/// Leaves a durable session on the broker, with numbered messages waiting in it.
void queue_backlog(const Broker& broker, int count) {
  {
    const Subscriber away(as_client(broker, "service"), {"t"});
  }
  publish_all(broker.settings(), numbered("t", count));
}

TEST(MqttSession, ReachesABrokerThatWasDownAtTheStartAndLogsTheFailureOnce) {
  Notes log;
  set_log_sink([&](LogLevel, std::string_view line) { log.add(line); });
  Broker broker({.stopped = true});
  {
    QueuedPublisher publisher(broker.settings(), {.longest_wait = kRetryAtOnce});
    publisher.publish({"t", "early", true});
    publisher.start();
    EXPECT_TRUE(log.wait_for(1));
    EXPECT_FALSE(publisher.flush(1s));
    broker.start();
    EXPECT_TRUE(publisher.flush(kPatience));
  }
  set_log_sink({});
  EXPECT_THAT(log.all(), ElementsAre(HasSubstr("cannot connect to the broker at " + broker.url()),
                                     HasSubstr("connected to")));
  EXPECT_TRUE(Subscriber(broker.settings(), {"t"}).wait_for("t", "early"));
}

TEST(MqttSession, MovesToTheNextUrlAndSubscribesAndGreetsThere) {
  Broker first;
  const Broker second;
  Notes notes;
  MqttSession session({.urls = {first.url(), second.url()}},
                      {.subscriptions = {"other", "t"}, .greeting = MqttMessage{"t", "online"}},
                      {.on_message = [&](const IncomingMessage& message) { notes.add(message.payload); },
                       .on_connected = [&](const Connected&) { notes.add("up"); },
                       .on_disconnected = [&] { notes.add("down"); }});
  session.start();
  ASSERT_TRUE(notes.wait_for(2));
  first.kill();
  ASSERT_TRUE(notes.wait_for(5));
  session.stop();
  EXPECT_THAT(notes.all(), ElementsAre("up", "online", "down", "up", "online", "down"));
}

class SessionWindow : public testing::TestWithParam<std::size_t> {};

TEST_P(SessionWindow, BoundsWhatIsPulledAndAllOfItIsReportedLostWithTheConnection) {
  const std::size_t window = GetParam();
  Broker broker;
  std::atomic<std::size_t> pulled = 0;
  Notes deliveries;
  MqttSession session(
      broker.settings(), {.max_unacknowledged = window},
      {.next_message = [&] { return std::optional(MqttMessage{"t", std::to_string(++pulled)}); },
       .on_delivery = [&](Delivery delivery) { deliveries.add(delivery == Delivery::lost ? "lost" : "ack"); },
       .on_connected = [&](const Connected&) { broker.process().signal(SIGSTOP); },
       .on_disconnected = [&] { deliveries.add("down"); }});
  session.start();
  ASSERT_TRUE(wait_until([&] { return pulled >= window; }));
  broker.kill();
  ASSERT_TRUE(deliveries.wait_for(window + 1));
  std::vector<std::string> expected(window, "lost");
  expected.emplace_back("down");
  EXPECT_EQ(deliveries.all(), expected);
  EXPECT_EQ(pulled, window);
}

TEST_P(SessionWindow, IsRefilledUntilALongQueueIsDelivered) {
  constexpr std::size_t kMessages = 5000;
  Broker broker;
  std::size_t pulled = 0;
  Notes deliveries;
  const auto next_message = [&]() -> std::optional<MqttMessage> {
    if (pulled == kMessages) return std::nullopt;
    return MqttMessage{"t", std::to_string(++pulled)};
  };
  MqttSession session(broker.settings(), {.max_unacknowledged = GetParam()},
                      {.next_message = next_message, .on_delivery = [&](Delivery delivery) {
                         deliveries.add(delivery == Delivery::lost ? "lost" : "ack");
                       }});
  session.start();
  ASSERT_TRUE(deliveries.wait_for(kMessages));
  EXPECT_THAT(deliveries.all(), testing::Each("ack"));
}

// Paho by itself refuses to hold more than 100 messages.
INSTANTIATE_TEST_SUITE_P(Mqtt, SessionWindow, testing::Values(16, 1024));

TEST(MqttSession, GivesUpABrokerThatHasFallenSilent) {
  Broker broker;
  Notes notes;
  MqttSession session(broker.settings(), {.keep_alive = 1s},
                      {.on_connected = [&](const Connected&) { broker.process().signal(SIGSTOP); },
                       .on_disconnected = [&] { notes.add("down"); }});
  session.start();
  EXPECT_TRUE(notes.wait_for(1));
}

TEST(MqttSession, TheWillIsSentAtAStop) {
  const Broker broker;
  QueuedPublisher publisher(broker.settings(), {.greeting = MqttMessage{"state", "online", true},
                                                .will = MqttMessage{"state", "offline", true}});
  publisher.publish({"t", "x"});
  publisher.start();
  ASSERT_TRUE(publisher.flush(kPatience));
  publisher.stop();
  EXPECT_EQ(publisher.counters().acknowledged, 1);
  const Subscriber subscriber(broker.settings(), {"state"});
  ASSERT_TRUE(subscriber.wait_for(1));
  EXPECT_THAT(subscriber.messages(), ElementsAre(MqttMessage{"state", "offline", true}));
}

TEST(MqttSession, TheBrokerSendsTheWillWhenItDropsTheClient) {
  const Broker broker({.config = {"max_packet_size 200"}});
  const Subscriber subscriber(broker.settings(), {"state"});
  QueuedPublisher publisher(broker.settings(), {.will = MqttMessage{"state", "offline"}});
  publisher.publish({"t", std::string(300, 'x')});
  publisher.start();
  EXPECT_TRUE(subscriber.wait_for("state", "offline"));
}

TEST(MqttSession, StoppingInAFloodLosesNoMessage) {
  constexpr int kMessages = 3000;
  const Broker broker;
  queue_backlog(broker, kMessages);
  std::set<std::string> seen;
  std::atomic<int> distinct = 0;
  const auto handle = [&](const IncomingMessage& message) {
    distinct += seen.emplace(message.payload).second;
  };
  for (const int goal : {100, 1000, kMessages}) {
    MqttSession session(
        as_client(broker, "service"), {.durable = true, .subscriptions = {"t"}},
        {.on_message = handle, .on_connected = [](const Connected& now) { EXPECT_TRUE(now.resumed); }});
    session.start();
    ASSERT_TRUE(wait_until([&] { return distinct >= goal; })) << distinct;
  }
}

TEST(MqttSession, AMessageIsNotAcknowledgedWhileItsHandlerBlocksAndPublishingGoesOn) {
  Broker broker({.config = {"log_type all"}});
  queue_backlog(broker, 1);
  Notes entered;
  std::promise<void> release;
  QueuedPublisher service(as_client(broker, "service"), {.durable = true},
                          {.on_message = [&](const IncomingMessage&) {
                            entered.add("in");
                            release.get_future().wait();
                          }});
  service.start();
  EXPECT_TRUE(entered.wait_for(1));
  for (const MqttMessage& message : numbered("out", 100)) service.publish(message);
  EXPECT_FALSE(broker.process().wait_for_output("Received PUBACK from service", 200ms));
  release.set_value();
  EXPECT_TRUE(broker.process().wait_for_output("Received PUBACK from service"));
  EXPECT_TRUE(service.flush(kPatience));
}

TEST(MqttSession, AHandlerThatThrowsStopsNothing) {
  const Broker broker;
  queue_backlog(broker, 3);
  Notes notes;
  MqttSession session(as_client(broker, "service"), {.durable = true},
                      {.on_message =
                           [&](const IncomingMessage& message) {
                             notes.add(message.payload);
                             throw std::runtime_error("on purpose");
                           },
                       .on_connected = [](const Connected&) { throw 7; }});
  session.start();
  ASSERT_TRUE(notes.wait_for(3));
  EXPECT_THAT(notes.all(), ElementsAre("0", "1", "2"));
}

TEST(MqttSession, StopsWithoutWaitingForAConnectThatHangs) {
  const std::uint16_t port = free_port();
  const Descriptor mute = listen_on(port);
  Notes failures;
  MqttSession session({.urls = {"tcp://127.0.0.1:" + std::to_string(port)}}, {},
                      {.on_failure = [&](const std::string& failure) { failures.add(failure); }});
  session.start();
  pollfd caller{mute.get(), POLLIN, 0};
  ASSERT_EQ(poll(&caller, 1, static_cast<int>(kPatience.count())), 1);
  const auto stopped = std::async(std::launch::async, [&] { session.stop(); });
  ASSERT_EQ(stopped.wait_for(9s), std::future_status::ready) << "it sat out the attempt's 10 s";
  EXPECT_THAT(failures.all(), testing::IsEmpty());
}

TEST(MqttSession, WorksOnNatsAndReportsARefusedSubscription) {
  const TempDir folder;
  const std::uint16_t port = free_port();
  const std::string config = fmt::format(
      "server_name: a\nlisten: 127.0.0.1:{}\njetstream {{ store_dir: \"{}\" }}\nmqtt {{ listen: 127.0.0.1:{} "
      "}}\n",
      free_port(), folder.path().string(), port);
  Process nats({"/usr/sbin/nats-server", "-c", folder.write("nats.conf", config)});
  wait_for_server(nats, port);
  Notes notes;
  QueuedPublisher client({.urls = {"tcp://127.0.0.1:" + std::to_string(port)}, .client_id = "service"},
                         {.durable = true, .subscriptions = {"a/#/b", "a/+"}},
                         {.on_message = [&](const IncomingMessage& message) { notes.add(message.payload); },
                          .on_connected = [&](const Connected& now) { notes.add(now.refused.at(0)); }});
  for (const MqttMessage& message : numbered("a/b", 3)) client.publish(message);
  client.start();
  ASSERT_TRUE(notes.wait_for(4));
  EXPECT_THAT(notes.all(), ElementsAre("a/#/b", "0", "1", "2"));
}

}  // namespace
}  // namespace ratecount::test
