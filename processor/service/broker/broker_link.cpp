#include "processor/service/broker/broker_link.hpp"

#include <algorithm>
#include <atomic>
#include <boost/json/parse.hpp>
#include <random>

#include "common/log.hpp"
#include "common/mqtt/queued_publisher.hpp"
#include "processor/outputs/automation/home_assistant.hpp"
#include "processor/outputs/text/json_text.hpp"
#include "schemas/service_state.hpp"
#include "schemas/topics.hpp"

namespace ratecount::service {
namespace {

using namespace std::chrono_literals;

class BrokerLink final : public Transport {
 public:
  BrokerLink(const config::Config& config, Clock clock)
      : settings_(config.mqtt),
        topics_(config.site),
        clock_topic_(topics_.clock()),
        clock_(std::move(clock)) {
    std::random_device random;
    run_ = fmt::format("{:08x}{:08x}", random(), random());
  }

  void start(SiteInput& site) override {
    SessionOptions options{
        .durable = true,
        .subscriptions = site.subscriptions(),
        .greeting = online(),
        .will = MqttMessage{topics_.service(), "offline", true},
        // Sniffers hold back for longer than this after an outage, so we subscribe first.
        .longest_wait = 2s,
        // Acknowledgements queue behind the incoming batches, so on a busy site they are slow.
        .max_unacknowledged = 1024};
    options.subscriptions.push_back(clock_topic_);
    publisher_.emplace(
        settings_, std::move(options),
        SessionHandlers{.on_message = [this, &site](const auto& message) { take(site, message); },
                        .on_connected = [this, &site](const Connected& how) { greet(site, how); },
                        .on_disconnected = [this] { connected_ = false; }});
    for (MqttMessage& message : std::exchange(early_, {})) publisher_->publish(std::move(message));
    publisher_->start();
  }

  void publish(MqttMessage message) override {
    if (!publisher_) return early_.push_back(std::move(message));
    publisher_->publish(std::move(message));
  }

  void pulse() override {
    const Time now = clock_();
    if (!connected_ || now == clock_sent_.load()) return;
    send_clock(now);
    if (++unanswered_ % kUnansweredForProblem == 0) log_.warn(now, health().problem);
  }

  void stop() override {
    if (!publisher_ || std::exchange(stopped_, true)) return;
    if (connected_) publisher_->flush(2s);
    publisher_->stop();
  }

  Health health() const override {
    const QueueCounters queue = publisher_->counters();
    Health health{.waiting = queue.waiting, .dropped = queue.dropped};
    if (!connected_) {
      health.problem = "Not connected to the MQTT broker. The log gives the cause.";
    } else if (refused_) {
      health.problem = "The broker refuses a subscription. The log names it.";
    } else if (unanswered_ >= kUnansweredForProblem) {
      health.problem = fmt::format(
          "The service's clock has not come back from the broker. If no backlog is being read, let the "
          "service "
          "read and write {} in the broker's ACL.",
          clock_topic_);
    }
    return health;
  }

 private:
  static constexpr int kUnansweredForProblem = 30;

  MqttMessage online() const { return {topics_.service(), "online", true}; }

  void greet(SiteInput& site, const Connected& how) {
    log_info("listening on {}", topics_.probes("+"));
    if (std::exchange(was_connected_, true) && !how.resumed) {
      log_warning(
          "the broker has forgotten the service's session, and any batches queued for it. Switch on its "
          "persistence.");
    }
    // Counting works without these two, and access rules written for an older version may not allow them.
    refused_ = std::ranges::any_of(how.refused, [this](const std::string& filter) {
      return filter != topics_.head_count("+") && filter != outputs::kHomeAssistantStatusTopic;
    });
    unanswered_ = 0;
    const Time now = clock_();
    greeted_at_ = now;
    send_clock(now);
    connected_ = true;
    site.announce();
  }

  void send_clock(Time now) {
    clock_sent_ = now;
    const boost::json::object tick{
        {"v", 1}, {"run", run_}, {"time", to_seconds(floor_to(now, 1ms).time_since_epoch())}};
    // Behind a long queue of results, it would stop the engine's clock.
    publisher_->publish(
        {.topic = clock_topic_, .payload = outputs::json_text(tick), .priority = Priority::high});
  }

  /// The time in a message that this run has sent, and 0 for any other.
  double seconds_in(std::string_view payload) const {
    boost::json::error_code error;
    const boost::json::value tick = boost::json::parse(payload, error);
    const boost::json::value* run = tick.find_pointer("/run", error);
    const boost::json::value* time = tick.find_pointer("/time", error);
    const bool own = run != nullptr && *run == boost::json::value(run_);
    return own && time != nullptr && time->is_number() ? time->to_number<double>() : 0;
  }

  void take(SiteInput& site, const IncomingMessage& message) {
    site.wait_for_room();
    if (message.topic != clock_topic_) return site.receive(message, clock_());
    const double seconds = seconds_in(message.payload);
    if (!(seconds > 0 && seconds <= to_seconds(clock_().time_since_epoch()) + 1)) return;
    unanswered_ = 0;
    // The backlog is read. What the sniffers sent again before now may have met a full queue.
    if (greeted_at_.exchange(Time::max()) < clock_() - kResendDelay) publisher_->publish(online());
    site.tick(Time{from_seconds(seconds)});
  }

  const MqttSettings settings_;
  const Topics topics_;
  const std::string clock_topic_;
  const Clock clock_;
  std::string run_;  ///< Tells this run's clock from an earlier one's.
  std::vector<MqttMessage> early_;
  bool stopped_ = false;
  bool was_connected_ = false;  ///< Of the session's thread.
  ThrottledLog log_;
  std::atomic<bool> connected_ = false;
  std::atomic<bool> refused_ = false;
  std::atomic<int> unanswered_ = 0;
  std::atomic<Time> clock_sent_{};
  std::atomic<Time> greeted_at_{Time::max()};  ///< Until the first clock after that has come back.
  std::optional<QueuedPublisher> publisher_;   ///< Last, so that its threads stop first.
};

}  // namespace

std::unique_ptr<Transport> connect_to_broker(const config::Config& config, Clock clock) {
  return std::make_unique<BrokerLink>(config, std::move(clock));
}

}  // namespace ratecount::service
