#include "common/mqtt/connection.hpp"

#include <mqtt/async_client.h>

#include <atomic>
#include <cstdlib>
#include <deque>
#include <memory>
#include <mutex>

#include "common/mqtt/paho_store.hpp"
#include "common/mqtt/paho_writes.hpp"

namespace ratecount {
namespace {

constexpr int kAtLeastOnce = 1;

/// Paho C 1.3.12 tunnels every connection, even to loopback, through a web proxy that the environment
/// names. It ignores no_proxy and has no switch for this. Nothing else of ours reads these.
/// This runs before main(), because changing the environment is safe only while there is one thread.
[[gnu::constructor]] void forget_web_proxies() {
  unsetenv("http_proxy");
  unsetenv("https_proxy");
}

/// Paho takes its threads and tables down with the last client, which races with those threads and can
/// leak. A client that never connects and is never destroyed keeps them up between connections.
void start_paho() {
  [[maybe_unused]] static const mqtt::async_client* volatile const keeper = [] {
    guard_paho_writes();
    MQTTAsync_setTraceLevel(MQTTASYNC_TRACE_FATAL);  // Otherwise it formats a trace that nobody reads.
    return new mqtt::async_client("tcp://unused", "", nullptr);
  }();
}

/// All of Paho's clients share one queue of requests. Paho C 1.3.12 takes a destroyed client's requests out
/// without locking that queue, so no other client may add one meanwhile. Paho's callbacks never take this.
std::mutex paho_queue_mutex;

void destroy_paho_client(mqtt::async_client* client) {
  const std::scoped_lock lock(paho_queue_mutex);
  delete client;
}

mqtt::ssl_options paho_tls_options(const MqttSettings& settings) {
  mqtt::ssl_options tls;
  tls.set_enable_server_cert_auth(true);
  tls.set_verify(true);  // The host name, which Paho otherwise leaves unchecked.
  tls.set_trust_store(settings.ca_file.string());
  tls.set_key_store(settings.cert_file.string());
  tls.set_private_key(settings.key_file.string());
  return tls;
}

mqtt::connect_options paho_options(const BrokerUrl& url, const MqttSettings& settings,
                                   const SessionOptions& session) {
  mqtt::connect_options options;
  options.set_mqtt_version(MQTTVERSION_3_1_1);
  options.set_clean_session(!session.durable);
  options.set_keep_alive_interval(session.keep_alive);
  if (!settings.username.empty()) options.set_user_name(settings.username);
  if (!settings.password.empty()) options.set_password(settings.password);
  if (const auto& will = session.will) {
    options.set_will(mqtt::will_options(will->topic, will->payload, kAtLeastOnce, will->retain));
  }
  if (url.tls) options.set_ssl(paho_tls_options(settings));
  return options;
}

}  // namespace

class BrokerConnection::Client final : private mqtt::iaction_listener {
 public:
  Client(const BrokerUrl& url, const MqttSettings& settings, const SessionOptions& options,
         Listeners listeners)
      : listeners_(std::move(listeners)),
        subscription_qos_(options.subscription_qos),
        window_(options.max_unacknowledged) {
    start_paho();
    mqtt::create_options creation(MQTTVERSION_3_1_1);
    creation.set_max_buffered_messages(static_cast<int>(window_) + 1);  // The will may follow a full window.
    paho_.reset(new mqtt::async_client(url.text(), settings.client_id, creation, &store_));
    paho_->set_connection_lost_handler([this](const std::string&) {
      lost_ = true;
      listeners_.on_change();
    });
    // Never removed, because Paho acknowledges messages whether or not anyone takes them.
    paho_->set_message_callback([this](const mqtt::const_message_ptr& message) {
      listeners_.on_message({message->get_topic(), message->get_payload_str(), message->is_retained()});
    });
    request([&](void* slot) { return paho_->connect(paho_options(url, settings, options), slot, *this); });
    connect_token_ = requests_.front().token;
  }

  void subscribe(const std::string& filter) {
    request([&](void* slot) { return paho_->subscribe(filter, subscription_qos_, slot, *this); });
  }

  void publish(MqttMessage message) {
    const mqtt::const_message_ptr packet = mqtt::message::create(
        std::move(message.topic), std::move(message.payload), kAtLeastOnce, message.retain);
    request([&](void* slot) { return paho_->publish(packet, slot, *this); });
  }

  std::optional<int> take_result() {
    if (ready_ == 0) {
      while (ready_ < requests_.size() && requests_[ready_].result != kPending) ++ready_;
      if (ready_ == 0) return std::nullopt;
      // This takes Paho's lock, so the callbacks have let go of these tokens before we do.
      if (!paho_->is_connected()) lost_ = true;
    }
    const int result = requests_.front().result;
    requests_.pop_front();
    --ready_;
    return result;
  }

  std::size_t open_requests() const { return requests_.size(); }
  bool lost() const { return lost_; }
  bool resumed() const { return connect_token_->get_connect_response().is_session_present(); }

 private:
  static constexpr int kPending = 0x100;

  struct Request {
    mqtt::token_ptr token;
    std::atomic<int> result = kPending;
  };

  template <class Start>
  void request(const Start& start) {
    Request& slot = requests_.emplace_back();
    ++pending_;
    try {
      const std::scoped_lock lock(paho_queue_mutex);
      slot.token = start(&slot);
    } catch (const mqtt::exception&) {
      finish(slot, kFailed);
    }
  }

  void finish(Request& slot, int result) {
    slot.result = result;
    // Waking a thread costs more than a message, so a full window is refilled by halves.
    const std::size_t pending = --pending_;
    const bool worth_waking = pending == window_ / 2 || pending < window_ / 4;
    if (worth_waking || result != kSucceeded) listeners_.on_change();
  }

  static Request& slot_of(const mqtt::token& token) {
    return *static_cast<Request*>(token.get_user_context());
  }

  void on_success(const mqtt::token& token) override { finish(slot_of(token), kSucceeded); }

  void on_failure(const mqtt::token& token) override {
    finish(slot_of(token), token.get_return_code() > 0 ? token.get_return_code() : kFailed);
  }

  const Listeners listeners_;
  const int subscription_qos_;
  const std::size_t window_;
  std::deque<Request> requests_;  // A deque, because Paho holds pointers to the elements.
  std::size_t ready_ = 0;         ///< Requests at the front that are finished and ours again.
  std::atomic<std::size_t> pending_ = 0;
  std::atomic<bool> lost_ = false;
  mqtt::token_ptr connect_token_;
  PahoStore store_;
  /// Last: its end sends DISCONNECT and fails the open requests.
  std::unique_ptr<mqtt::async_client, void (*)(mqtt::async_client*)> paho_{nullptr, destroy_paho_client};
};

BrokerConnection::BrokerConnection(const BrokerUrl& url, const MqttSettings& settings,
                                   const SessionOptions& options, Listeners listeners)
    : client_(std::make_unique<Client>(url, settings, options, std::move(listeners))) {}

BrokerConnection::~BrokerConnection() = default;

void BrokerConnection::subscribe(const std::string& filter) { client_->subscribe(filter); }
void BrokerConnection::publish(MqttMessage message) { client_->publish(std::move(message)); }
std::optional<int> BrokerConnection::take_result() { return client_->take_result(); }
std::size_t BrokerConnection::open_requests() const { return client_->open_requests(); }
bool BrokerConnection::lost() const { return client_->lost(); }
bool BrokerConnection::resumed() const { return client_->resumed(); }

}  // namespace ratecount
