#include "processor/service/plugin/embedded_service.hpp"

#include <pthread.h>

#include <csignal>
#include <cstdio>

#include "common/log.hpp"
#include "processor/service/storage/site_loading.hpp"
#include "schemas/topics.hpp"

namespace ratecount::service {
namespace {

constexpr Duration kBundlePause = std::chrono::milliseconds{20};

/// Threads started meanwhile leave all signals to the host.
class SignalsBlocked {
 public:
  SignalsBlocked() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before_);
  }
  SignalsBlocked(const SignalsBlocked&) = delete;
  SignalsBlocked& operator=(const SignalsBlocked&) = delete;
  ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

std::size_t bytes_of(std::string_view topic, std::string_view payload) {
  return topic.size() + payload.size() + 100;
}

}  // namespace

class EmbeddedService::Link final : public Transport {
 public:
  Link(EmbeddedService& owner, const config::Config& config) : owner_(owner), topics_(config.site) {}

  void start(SiteInput& site) override {
    if (owner_.site_ == nullptr) owner_.site_ = &site;  // It stays the same after a reload.
    publish({topics_.service(), "online", true});
    site.announce();
    log_info("listening on {}", topics_.probes("+"));
  }

  void publish(MqttMessage message) override { owner_.outgoing_.put(std::move(message)); }
  void pulse() override {
    // Not through the broker's log, which only its own thread may write.
    if (++owner_.pulses_without_turn_ == kPulsesUntilStarved)
      std::fprintf(stderr, "ratecount: %s\n", kNoTurns);
  }
  void stop() override {}

  Health health() const override {
    return {.problem = owner_.starved() ? std::string(kNoTurns) : "",
            .waiting = owner_.outgoing_.size(),
            .dropped = owner_.outgoing_.dropped(),
            .turned_away = owner_.turned_away_};
  }

  static constexpr const char* kNoTurns =
      "The broker gives the plugin no time to publish. Remove per_listener_settings from its configuration, "
      "if it is there.";

 private:
  EmbeddedService& owner_;
  Topics topics_;
};

EmbeddedService::EmbeddedService(const std::filesystem::path& config_file, ServiceOptions options) {
  const SignalsBlocked blocked;
  config::Config site = load_site(config_file, config::ConfigUse::plugin);
  const std::string state_topic = Topics(site.site).service();
  service_.emplace(
      std::vector{std::move(site)},
      [this](const config::Config& config) { return std::make_unique<Link>(*this, config); },
      std::move(options));
  thread_ = std::thread([this, state_topic] {
    try {
      service_->run();
    } catch (const std::exception& error) {
      failed_ = true;
      log_error("counting has stopped: {}. Restart the broker.", error.what());
      outgoing_.put({state_topic, "offline", true});
    }
  });
}

EmbeddedService::~EmbeddedService() {
  hand_over(system_time());
  service_->stop();
  thread_.join();
}

bool EmbeddedService::offer(const IncomingMessage& message) {
  if (failed_ || waiting_bytes_ > kMaxWaitingBytes) {
    ++turned_away_;
    return false;
  }
  waiting_bytes_ += bytes_of(message.topic, message.payload);
  bundle_.push_back({{std::string(message.topic), std::string(message.payload)}, system_time()});
  // What is not journalled yet is lost if the broker crashes, so a backlog does not wait for a turn.
  constexpr std::size_t kLargeMessageBytes = 16'384;
  if (message.payload.size() > kLargeMessageBytes) hand_over(system_time());
  return true;
}

void EmbeddedService::turn() {
  turned_ = system_time();
  hand_over_if_due(turned_, kBundlePause);
}

void EmbeddedService::turn_after_message() {
  const Time now = system_time();
  // Without regular turns, nothing would fetch a message that was left in the bundle.
  const bool regular = std::chrono::abs(now - turned_) < std::chrono::seconds{1};
  hand_over_if_due(now, regular ? kBundlePause : Duration::zero());
}

void EmbeddedService::hand_over_if_due(Time now, Duration pause) {
  const bool tick_due = std::chrono::abs(now - ticked_) >= std::chrono::seconds{1};
  if (tick_due || std::chrono::abs(now - handed_over_) >= pause) hand_over(now);
  if (!tick_due || failed_) return;
  ticked_ = now;
  pulses_without_turn_ = 0;
  service_->post([this, now] { site_->tick(now); });
}

void EmbeddedService::hand_over(Time now) {
  if (failed_ || bundle_.empty()) return;
  handed_over_ = now;
  service_->post([this, bundle = std::exchange(bundle_, {})] {
    for (const auto& [message, time] : bundle) {
      site_->receive({message.topic, message.payload}, time);
      site_->wait_for_room();
      waiting_bytes_ -= bytes_of(message.topic, message.payload);
    }
  });
}

}  // namespace ratecount::service
