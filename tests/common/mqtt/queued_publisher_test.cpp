#include <set>

#include "tests/common/mqtt/helpers.hpp"

namespace ratecount::test {
namespace {

TEST(QueuedPublisher, KeepsTheOrderAndLosesNothingAcrossARestart) {
  constexpr int kMessages = 4000;
  Broker broker({.persistence = true});
  const MqttSettings reader{.urls = {broker.url()}, .client_id = "reader"};
  {
    const Subscriber away(reader, {"t"});
  }
  QueuedPublisher publisher(broker.settings(), {.longest_wait = kRetryAtOnce});
  const std::vector<MqttMessage> messages = numbered("t", kMessages);
  publisher.start();
  for (const MqttMessage& message : messages) {
    publisher.publish(message);
    if (message.payload != "3000") continue;
    ASSERT_TRUE(wait_until([&] { return publisher.counters().acknowledged > 100; }));
    broker.restart();
  }
  ASSERT_TRUE(publisher.flush(kPatience));
  EXPECT_EQ(publisher.counters().acknowledged, kMessages);
  publisher.stop();

  const Subscriber subscriber(reader, {"t"});
  ASSERT_TRUE(subscriber.wait_for("t", messages.back().payload));
  std::vector<MqttMessage> first_arrivals;
  std::set<std::string> seen;
  for (const MqttMessage& message : subscriber.messages()) {
    if (seen.insert(message.payload).second) first_arrivals.push_back(message);
  }
  EXPECT_TRUE(first_arrivals == messages);
}

TEST(QueuedPublisher, AFullQueueDropsAndCountsTheOldest) {
  const Broker broker;
  for (const QueueLimits limits : {QueueLimits{.messages = 3}, QueueLimits{.bytes = 7}}) {
    Notes notes;
    QueuedPublisher publisher(
        broker.settings(), {.subscriptions = {"t"}},
        {.on_message = [&](const IncomingMessage& message) { notes.add(message.payload); }}, limits);
    for (const MqttMessage& message : numbered("t", 10)) publisher.publish(message);
    EXPECT_EQ(publisher.counters().dropped, 7);
    EXPECT_EQ(publisher.counters().waiting, 3);
    publisher.start();
    ASSERT_TRUE(notes.wait_for(3));
    EXPECT_THAT(notes.all(), ElementsAre("7", "8", "9"));
  }
}

TEST(QueuedPublisher, SendsHigherPrioritiesFirstAndDropsLowerOnesFirst) {
  const Broker broker;
  Notes notes;
  QueuedPublisher publisher(
      broker.settings(), {.subscriptions = {"t"}},
      {.on_message = [&](const IncomingMessage& message) { notes.add(message.payload); }}, {.messages = 3});
  publisher.publish({"t", "level"});
  for (const char* row : {"row 1", "row 2"})
    publisher.publish({.topic = "t", .payload = row, .priority = Priority::low});
  publisher.publish({.topic = "t", .payload = "tick", .priority = Priority::high});
  publisher.start();
  ASSERT_TRUE(notes.wait_for(3));
  EXPECT_THAT(notes.all(), ElementsAre("tick", "level", "row 2"));
}

}  // namespace
}  // namespace ratecount::test
