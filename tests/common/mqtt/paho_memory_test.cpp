#include <MQTTAsync.h>

#include <array>
#include <atomic>
#include <list>
#include <thread>

#include "common/mqtt/connection.hpp"
#include "tests/common/mqtt/helpers.hpp"
#include "tests/support/certificates.hpp"

// Paho exports the totals of its own allocations, but installs no header for them.
struct PahoHeap {
  std::size_t current_bytes;
  std::size_t most_bytes;
};
extern "C" PahoHeap* Heap_get_info();  // NOLINT(readability-identifier-naming)

namespace ratecount::test {
namespace {

/// Fills the socket of a frozen broker, so that most messages still wait inside Paho when it dies.
void lose_a_connection_with_unsent_messages(bool durable) {
  Broker broker;
  std::atomic<std::size_t> pulled = 0;
  Notes notes;
  const auto large_message = [&] {
    ++pulled;
    return std::optional(MqttMessage{"t", std::string(1'000'000, 'x')});
  };
  MqttSession session(broker.settings(), {.durable = durable},
                      {.next_message = large_message,
                       .on_connected = [&](const Connected&) { broker.process().signal(SIGSTOP); },
                       .on_disconnected = [&] { notes.add("down"); }});
  session.start();
  ASSERT_TRUE(wait_until([&] { return pulled >= SessionOptions{}.max_unacknowledged; }));
  broker.kill();
  ASSERT_TRUE(notes.wait_for(1));
}

TEST(PahoMemory, ALostConnectionLeavesNoMessageBehind) {
  for (const bool durable : {false, true}) {
    const std::size_t before = Heap_get_info()->current_bytes;
    lose_a_connection_with_unsent_messages(durable);
    EXPECT_GT(Heap_get_info()->most_bytes, before + 1'000'000);
    EXPECT_LT(Heap_get_info()->current_bytes, before + 1'000'000) << "durable: " << durable;
  }
}

TEST(PahoMemory, ItsTablesOutlastTheLastConnection) {
  const Broker broker;
  ASSERT_EQ(first_attempt(broker.settings()), "connected");
  EXPECT_GT(Heap_get_info()->current_bytes, 0U);
}

std::unique_ptr<BrokerConnection> connect_as(const std::string& id, const Broker& broker,
                                             std::function<void()> on_change) {
  MqttSettings settings = broker.settings();
  settings.client_id = id;
  auto connection = std::make_unique<BrokerConnection>(
      parse_broker_url(settings.urls.front()), settings, SessionOptions{},
      BrokerConnection::Listeners{[](const IncomingMessage&) {}, std::move(on_change)});
  EXPECT_TRUE(wait_until([&] { return connection->take_result() == BrokerConnection::kSucceeded; }));
  return connection;
}

/// Ends one connection while another queues a message, and says whether the end went ahead meanwhile. Nothing
/// if the message was queued before the end began. A huge message is on Paho's heap only while it is being
/// queued, because it then moves to the store.
std::optional<bool> end_overlaps_queueing() {
  constexpr std::size_t kHuge = 64'000'000;
  const auto is_being_queued = [] { return Heap_get_info()->current_bytes > kHuge; };
  Broker broker;
  std::optional<bool> overlapped;
  // The end fails each open request, on the thread that causes it.
  auto ending = connect_as("ending", broker, [&, ending_thread = std::this_thread::get_id()] {
    if (std::this_thread::get_id() == ending_thread) overlapped = is_being_queued();
  });
  const auto other = connect_as("other", broker, [] {});
  broker.process().signal(SIGSTOP);
  ending->publish({"t", "x"});
  other->publish({"t", std::string(kHuge / 5, 'x')});  // It fills the socket, so the next is never sent.

  std::atomic<bool> queued = false;
  const std::jthread publisher([&] {
    other->publish({"t", std::string(kHuge, 'x')});
    queued = true;
  });
  while (!is_being_queued() && !queued) std::this_thread::yield();
  const bool met = is_being_queued();
  ending.reset();
  broker.kill();
  EXPECT_TRUE(overlapped.has_value()) << "The end failed no request, so this test can see nothing.";
  return met ? overlapped : std::nullopt;
}

// The crash that an overlap can cause is too rare to wait for, so this looks for the overlap itself. Only a
// trial in which the two met counts, and there are several, since the queueing may finish just after that.
TEST(PahoMemory, NoConnectionEndsWhileAnotherQueuesAMessage) {
  constexpr std::size_t kMeetings = 3;
  constexpr int kMostTrials = 30;
  std::vector<bool> overlaps;
  for (int trial = 0; trial < kMostTrials && overlaps.size() < kMeetings; ++trial) {
    if (const auto overlapped = end_overlaps_queueing()) overlaps.push_back(*overlapped);
  }
  EXPECT_EQ(overlaps, std::vector<bool>(kMeetings, false));
}

std::atomic<int> stray_frees = 0;

// NOLINTNEXTLINE(readability-non-const-parameter): Paho gives the signature.
void count_stray_frees(MQTTASYNC_TRACE_LEVELS /*level*/, char* line) {
  if (std::string_view(line).find("Failed to remove heap item") != std::string_view::npos) ++stray_frees;
}

/// Frees a block that is not Paho's, to prove that this Paho reports that in the words counted above.
bool stray_frees_are_noticed() {
  std::array<char, 64> foreign{};
  MQTTAsync_free(&foreign[32]);
  return stray_frees.exchange(0) == 1;
}

/// Several sessions, as in a service with several sites, whose writes run into a reset connection: the
/// broker drops each at its first message, which is too large.
int stray_frees_when_dropped_while_writing(const MqttSettings& settings) {
  constexpr int kSessions = 8;
  constexpr int kDrops = 40;
  std::atomic<int> drops = 0;
  const SessionHandlers handlers{
      .next_message = [] { return std::optional(MqttMessage{"t", std::string(200'000, 'x')}); },
      .on_connected = [](const Connected&) { MQTTAsync_setTraceLevel(MQTTASYNC_TRACE_ERROR); },
      .on_disconnected = [&] { ++drops; }};
  MQTTAsync_setTraceCallback(count_stray_frees);
  std::list<MqttSession> sessions;
  for (int i = 0; i < kSessions; ++i) {
    sessions.emplace_back(settings, SessionOptions{.durable = i % 2 == 0, .longest_wait = 1ms}, handlers)
        .start();
  }
  EXPECT_TRUE(wait_until([&] { return drops >= kDrops; }));
  sessions.clear();
  const int found = stray_frees.exchange(0);
  EXPECT_TRUE(stray_frees_are_noticed()) << "Paho's log has changed, so this test can see nothing.";
  return found;
}

TEST(PahoMemory, AFailedWriteFreesNothingTwice) {
  const Broker broker({.config = {"max_packet_size 200"}});
  EXPECT_EQ(stray_frees_when_dropped_while_writing(broker.settings()), 0);
}

TEST(PahoMemory, AFailedTlsWriteFreesNothingTwice) {
  CertificateAuthority authority;
  const Certificate server = authority.server("IP:127.0.0.1");
  const Broker broker({.config = {"certfile " + server.cert_file.string(),
                                  "keyfile " + server.key_file.string(), "max_packet_size 200"}});
  const std::string url = "ssl://127.0.0.1:" + std::to_string(broker.port());
  EXPECT_EQ(stray_frees_when_dropped_while_writing({.urls = {url}, .ca_file = authority.ca_file()}), 0);
}

}  // namespace
}  // namespace ratecount::test
