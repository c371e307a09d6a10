#pragma once

#include <gmock/gmock.h>

#include <mutex>
#include <string>
#include <vector>

#include "common/mqtt/queued_publisher.hpp"
#include "tests/support/broker.hpp"
#include "tests/support/mqtt_clients.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

inline constexpr Duration kRetryAtOnce = 50ms;

/// What handlers on other threads have noted.
class Notes {
 public:
  void add(std::string_view note) {
    const std::scoped_lock lock(mutex_);
    notes_.emplace_back(note);
  }

  std::vector<std::string> all() const {
    const std::scoped_lock lock(mutex_);
    return notes_;
  }

  [[nodiscard]] bool wait_for(std::size_t count) const {
    return wait_until([&] { return all().size() >= count; });
  }

 private:
  mutable std::mutex mutex_;
  std::vector<std::string> notes_;
};

/// Messages whose payloads count from 0.
inline std::vector<MqttMessage> numbered(const std::string& topic, int count) {
  std::vector<MqttMessage> messages;
  messages.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i) messages.push_back({topic, std::to_string(i)});
  return messages;
}

/// "connected", or why the first attempt failed.
inline std::string first_attempt(const MqttSettings& settings) {
  Notes notes;
  MqttSession session(settings, {},
                      {.on_connected = [&](const Connected&) { notes.add("connected"); },
                       .on_failure = [&](const std::string& failure) { notes.add(failure); }});
  session.start();
  return notes.wait_for(1) ? notes.all().front() : "no outcome";
}

}  // namespace ratecount::test
