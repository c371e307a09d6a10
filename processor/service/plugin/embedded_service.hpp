#pragma once

#include <atomic>
#include <filesystem>
#include <optional>
#include <thread>
#include <vector>

#include "processor/service/plugin/dropping_queue.hpp"
#include "processor/service/service.hpp"

namespace ratecount::service {

/// The service on a thread of its own, for a host that must never wait for it. Call it on the host's thread.
class EmbeddedService {
 public:
  /// Throws UserError.
  explicit EmbeddedService(const std::filesystem::path& config_file, ServiceOptions options = {});
  /// Shuts the service down in order.
  ~EmbeddedService();

  bool wants(std::string_view topic) const { return site_->wants(topic); }
  /// Copies a message for the service. False if too much is waiting, or if counting has stopped.
  bool offer(const IncomingMessage& message);
  /// Call it on every pass of the host's loop.
  void turn();
  /// Call it after each message that the host gets, wanted or not. It stands in for turn() where the host
  /// makes no such calls.
  void turn_after_message();
  /// See Service::reload().
  void reload() { service_->reload(); }
  /// What the host is to publish.
  DroppingQueue<MqttMessage>& outgoing() { return outgoing_; }

 private:
  class Link;

  /// The most bytes of messages that may wait for the service to read them.
  static constexpr std::size_t kMaxWaitingBytes = 64U << 20U;
  /// Longer than the 10 s for which an idle Mosquitto 2.1 may sleep.
  static constexpr int kPulsesUntilStarved = 15;

  struct Arrived {
    MqttMessage message;
    Time time;
  };

  /// Ticks the site once a second, and passes on the bundle unless the last one went less than `pause` ago.
  void hand_over_if_due(Time now, Duration pause);
  /// Passes messages to the service in bundles, because waking a thread for each one would slow the host.
  void hand_over(Time now);
  /// Whether the host has stopped giving turns of either kind.
  bool starved() const { return pulses_without_turn_ >= kPulsesUntilStarved; }

  DroppingQueue<MqttMessage> outgoing_{100'000};
  SiteInput* site_ = nullptr;
  std::vector<Arrived> bundle_;
  Time handed_over_;
  Time ticked_;
  Time turned_;
  std::atomic<std::size_t> waiting_bytes_ = 0;
  std::atomic<std::uint64_t> turned_away_ = 0;
  std::atomic<int> pulses_without_turn_ = 0;
  std::atomic<bool> failed_ = false;  ///< An exception has ended the service's loop.
  std::optional<Service> service_;
  std::thread thread_;
};

}  // namespace ratecount::service
