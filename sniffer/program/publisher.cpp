#include "sniffer/program/publisher.hpp"

#include <cctype>

#include "common/log.hpp"
#include "schemas/batch_writer.hpp"
#include "schemas/presence.hpp"
#include "schemas/topics.hpp"
#include "sniffer/program/system.hpp"

namespace ratecount::sniffer {
namespace {

/// With a fixed identifier the broker ends a dead connection, and sends its will, before it greets the new
/// one. Otherwise "offline" could follow "online". Not every broker takes every character in it.
MqttSettings with_client_id(MqttSettings settings, std::string_view site, std::string_view sensor) {
  settings.client_id = "ratecount-sniffer";
  for (const std::string_view name : {site, sensor}) {
    settings.client_id += '-';
    for (const char letter : name) {
      const auto byte = static_cast<unsigned char>(letter);
      settings.client_id += std::isalnum(byte) != 0 ? std::string(1, letter) : fmt::format("_{:02x}", byte);
    }
  }
  return settings;
}

SessionOptions session_options(const Topics& topics, std::string_view sensor) {
  const std::string presence = topics.presence(sensor);
  SessionOptions options{.greeting = MqttMessage{presence, write_presence(Presence::online), true},
                         .will = MqttMessage{presence, write_presence(Presence::offline), true}};
  options.subscriptions = {topics.service()};
  options.subscription_qos = 0;  // At QoS 1, a cluster would keep replicated state for each sniffer.
  return options;
}

}  // namespace

Publisher::Publisher(MqttSettings settings, std::string_view site, std::string_view sensor, SendQueue& queue)
    : queue_(queue),
      topic_(Topics(site).probes(sensor)),
      session_(with_client_id(std::move(settings), site, sensor), session_options(Topics(site), sensor),
               handlers()) {
  session_.start();
}

void Publisher::change(const std::function<void()>& action) {
  std::unique_lock lock(mutex_);
  action();
  const bool waiting = !queue_.settled();
  lock.unlock();
  if (waiting) session_.wake();
}

bool Publisher::wait_until(const std::function<bool()>& condition, const std::function<bool()>& give_up) {
  std::unique_lock lock(mutex_);
  while (!progress_.wait_for(lock, std::chrono::milliseconds{100}, condition)) {
    if (give_up()) return false;
    session_.wake();
  }
  return true;
}

SessionHandlers Publisher::handlers() {
  SessionHandlers handlers;
  handlers.next_message = [this]() -> std::optional<MqttMessage> {
    std::unique_lock lock(mutex_);
    const auto batch = queue_.next(read_instant());
    lock.unlock();
    if (!batch) return std::nullopt;
    return MqttMessage{topic_, write_batch(*batch)};
  };
  handlers.on_delivery = [this](Delivery delivery) {
    const std::lock_guard lock(mutex_);
    delivery == Delivery::acknowledged ? queue_.acknowledged() : queue_.lost();
    progress_.notify_all();
  };
  handlers.on_connected = [this](const Connected&) {
    logged_failures_.clear();
    const std::lock_guard lock(mutex_);
    queue_.connected(read_instant());
  };
  handlers.on_disconnected = [this] {
    const std::lock_guard lock(mutex_);
    queue_.interrupted();
  };
  handlers.on_message = [this](const IncomingMessage& state) { change([&] { note_service_state(state); }); };
  handlers.on_failure = [this](const std::string& reason) { note_failure(reason); };
  return handlers;
}

void Publisher::note_service_state(const IncomingMessage& state) {
  const bool was_away = queue_.service() == ServiceState::away;
  if (state.payload == "offline") {
    if (!was_away) log_info("the service is away, so the batches are kept until it returns");
    queue_.service_left();
  } else if (state.payload == "online") {
    if (was_away) log_info("the service is back, and is sent the batches again");
    state.retained ? queue_.service_is_online(read_instant()) : queue_.service_returned(read_instant());
  }
}

void Publisher::note_failure(const std::string& reason) {
  constexpr std::size_t kMostReasons = 16;
  if (logged_failures_.size() < kMostReasons && logged_failures_.insert(reason).second) {
    log_warning("{} Trying again until it works.", reason);
  }
  const std::lock_guard lock(mutex_);
  queue_.interrupted();
}

}  // namespace ratecount::sniffer
