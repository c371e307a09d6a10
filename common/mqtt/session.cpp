#include "common/mqtt/session.hpp"

#include <atomic>
#include <csignal>
#include <random>
#include <thread>

#include "common/backoff.hpp"
#include "common/clock.hpp"
#include "common/log.hpp"
#include "common/mqtt/connection.hpp"
#include "common/mqtt/diagnosis.hpp"
#include "common/mqtt/wakeup.hpp"

namespace ratecount {
namespace {

using Steady = std::chrono::steady_clock;

constexpr std::chrono::seconds kAnswerTimeout{10};  // For each step of connecting.
constexpr std::chrono::seconds kFarewellTimeout{2};
/// A connection that lasts this long resets the back-off. One that is dropped at once must not spin.
constexpr std::chrono::seconds kStableAfter{10};
constexpr std::chrono::minutes kRepeatFailureAfter{10};

/// Leaves signals to the program's own threads. Paho's threads inherit this from the session's.
void block_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) sigaddset(&signals, number);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

template <class Handler, class... Args>
void call_handler(ThrottledLog& log, const Handler& handler, const Args&... args) noexcept {
  try {
    handler(args...);
  } catch (const std::exception& error) {
    log.warn(system_time(), std::string("an MQTT handler failed: ") + error.what());
  } catch (...) {
    log.warn(system_time(), "an MQTT handler failed");
  }
}

}  // namespace

class MqttSession::Loop {
 public:
  Loop(MqttSettings settings, SessionOptions options, SessionHandlers handlers)
      : settings_(std::move(settings)), options_(std::move(options)), handlers_(std::move(handlers)) {
    check_mqtt_settings(settings_);
    for (const std::string& url : settings_.urls) nodes_.push_back({parse_broker_url(url)});
    if (settings_.client_id.empty()) {
      std::random_device random;
      settings_.client_id = fmt::format("ratecount{:06x}{:08x}", random() >> 8U, random());
    }
  }

  void start() { thread_ = std::thread(&Loop::run, this); }
  void wake() { wakeup_.notify(); }

  void stop() {
    stopping_ = true;
    wakeup_.notify();
    if (thread_.joinable()) thread_.join();
  }

 private:
  struct Node {
    BrokerUrl url;
    std::string logged_failure;
    Steady::time_point logged_at;
  };

  void run() {
    block_signals();
    Backoff backoff(options_.longest_wait);
    while (!stopping_) {
      for (Node& node : nodes_) {
        if (!stopping_ && visit(node) >= kStableAfter) backoff.reset();
      }
      const auto deadline = Steady::now() + backoff.next();
      while (!stopping_ && wakeup_.wait_until(deadline)) {
      }
    }
  }

  /// Connects, and works until the connection ends. Returns how long it was up.
  Steady::duration visit(Node& node) {
    std::optional<Steady::time_point> up_since;
    try {
      const Connected connected = connect(node.url);
      up_since = Steady::now();
      node.logged_failure.clear();
      log_info("connected to the broker at {}", node.url.text());
      notify(handlers_.on_connected, connected);
      exchange_messages();
    } catch (const std::exception& error) {
      if (!stopping_) report_failure(node, error.what());
    }
    connection_.reset();
    if (!up_since) return {};
    for (; unsettled_ > 0; --unsettled_) notify(handlers_.on_delivery, Delivery::lost);
    const auto uptime = Steady::now() - *up_since;
    if (!stopping_) report_loss(node.url, uptime);
    notify(handlers_.on_disconnected);
    return uptime;
  }

  /// Throws UserError.
  Connected connect(const BrokerUrl& url) {
    check_host_name(url, patience());
    const auto on_message = [this](const IncomingMessage& message) {
      if (handlers_.on_message) call_handler(message_log_, handlers_.on_message, message);
    };
    connection_.emplace(url, settings_, options_,
                        BrokerConnection::Listeners{on_message, [this] { wake(); }});
    if (const int result = await_result(); result != BrokerConnection::kSucceeded) {
      throw explain_failure(result, url, settings_, patience());
    }
    return {.resumed = connection_->resumed(), .refused = subscribe(url)};
  }

  std::vector<std::string> subscribe(const BrokerUrl& url) {
    for (const std::string& filter : options_.subscriptions) connection_->subscribe(filter);
    std::vector<std::string> refused;
    for (const std::string& filter : options_.subscriptions) {
      const int result = await_result();
      if (result == BrokerConnection::kSucceeded) continue;
      if (result != BrokerConnection::kSubscriptionRefused) {
        throw UserError("the broker at " + url.text() + " did not answer a subscription", "See its log");
      }
      refused.push_back(filter);
      log_.warn(system_time(), fmt::format("the broker at {} refused the subscription to {}. Let this user "
                                           "read it in the broker's access rules.",
                                           url.text(), filter));
    }
    return refused;
  }

  GiveUp patience() const {
    return
        [this, deadline = Steady::now() + kAnswerTimeout] { return stopping_ || Steady::now() > deadline; };
  }

  int await_result() {
    const auto deadline = Steady::now() + kAnswerTimeout;
    for (bool in_time = true;; in_time = wakeup_.wait_until(deadline)) {
      if (const auto result = connection_->take_result()) return *result;
      if (!in_time || stopping_ || connection_->lost()) return BrokerConnection::kFailed;
    }
  }

  void exchange_messages() {
    // Pings notice a dead broker. This notices one that answers pings and acknowledges nothing.
    const auto stall_timeout = 4 * options_.keep_alive;
    greeting_open_ = options_.greeting.has_value();
    if (options_.greeting) connection_->publish(*options_.greeting);
    last_progress_ = Steady::now();
    while (settle_results()) {
      if (stopping_) return say_farewell();
      if (connection_->open_requests() == 0) last_progress_ = Steady::now();
      if (Steady::now() - last_progress_ >= stall_timeout) return;
      fill_window();
      wakeup_.wait_until(last_progress_ + stall_timeout);
    }
  }

  void fill_window() {
    while (handlers_.next_message && !stopping_ &&
           connection_->open_requests() < options_.max_unacknowledged) {
      std::optional<MqttMessage> message;
      call_handler(log_, [&] { message = handlers_.next_message(); });
      if (!message) return;
      ++unsettled_;
      connection_->publish(std::move(*message));
    }
  }

  /// Reports the acknowledgements that have come. False if the connection is of no more use.
  bool settle_results() {
    while (const auto result = connection_->take_result()) {
      if (*result != BrokerConnection::kSucceeded) return false;
      last_progress_ = Steady::now();
      if (std::exchange(greeting_open_, false) || unsettled_ == 0) continue;  // The greeting or the will.
      --unsettled_;
      notify(handlers_.on_delivery, Delivery::acknowledged);
    }
    return !connection_->lost();
  }

  /// A broker drops the will of a client that disconnects properly.
  void say_farewell() {
    if (options_.will) connection_->publish(*options_.will);
    const auto deadline = Steady::now() + kFarewellTimeout;
    while (settle_results() && connection_->open_requests() > 0 && wakeup_.wait_until(deadline)) {
    }
  }

  void report_failure(Node& node, const std::string& failure) {
    if (handlers_.on_failure) return notify(handlers_.on_failure, failure);
    if (failure == node.logged_failure && Steady::now() - node.logged_at < kRepeatFailureAfter) return;
    node.logged_failure = failure;
    node.logged_at = Steady::now();
    log_.warn(system_time(), failure);
  }

  void report_loss(const BrokerUrl& url, Steady::duration uptime) {
    std::string text = "lost the connection to the broker at " + url.text() + "; reconnecting";
    if (uptime < kStableAfter) {
      text += ". If this repeats, see the broker's log: another client may have the id " +
              settings_.client_id + ", or a topic or the size of a message may be refused.";
    }
    log_.warn(system_time(), text);
  }

  template <class Handler, class... Args>
  void notify(const Handler& handler, const Args&... args) {
    if (handler) call_handler(log_, handler, args...);
  }

  MqttSettings settings_;
  const SessionOptions options_;
  const SessionHandlers handlers_;
  Wakeup wakeup_;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
  ThrottledLog message_log_;  // Used on Paho's thread; all below on the session's.
  ThrottledLog log_;
  std::vector<Node> nodes_;
  std::optional<BrokerConnection> connection_;
  std::size_t unsettled_ = 0;  ///< Messages from next_message whose delivery is not yet reported.
  bool greeting_open_ = false;
  Steady::time_point last_progress_;
};

MqttSession::MqttSession(MqttSettings settings, SessionOptions options, SessionHandlers handlers)
    : loop_(std::make_unique<Loop>(std::move(settings), std::move(options), std::move(handlers))) {}

MqttSession::~MqttSession() { stop(); }

void MqttSession::start() { loop_->start(); }
void MqttSession::wake() { loop_->wake(); }
void MqttSession::stop() { loop_->stop(); }

}  // namespace ratecount
