#include "sniffer/program/listener.hpp"

#include <algorithm>
#include <utility>

#include "sniffer/program/system.hpp"

namespace ratecount::sniffer {

Duration LiveSensor::lag() const {
  Duration longest{};
  for (const SourceWatch& watch : watches) longest = std::max(longest, watch.source().lag());
  return longest;
}

FrameCounts LiveSensor::counts() const {
  FrameCounts sum;
  for (const SourceWatch& watch : watches) sum += watch.source().counts();
  return sum;
}

std::uint64_t LiveSensor::missed() const {
  std::uint64_t sum = 0;
  for (const SourceWatch& watch : watches) sum += watch.source().missed();
  return sum;
}

void wait_for_frames(const std::vector<LiveSensor>& sensors) {
  constexpr int kLongestWaitMs = 250;
  std::vector<pollfd> waits{{.fd = stop_request().descriptor(), .events = POLLIN}};
  for (const LiveSensor& sensor : sensors) {
    for (const SourceWatch& watch : sensor.watches) {
      if (watch.descriptor() >= 0) waits.push_back({.fd = watch.descriptor(), .events = POLLIN});
    }
  }
  ::poll(waits.data(), waits.size(), kLongestWaitMs);
}

Listener::Listener(std::vector<LiveSensor> sensors)
    : sensors_(std::move(sensors)), listened_at_(read_instant().uptime) {
  std::vector<UserError> failures;
  bool any_open = false;
  for (LiveSensor& sensor : sensors_) {
    for (SourceWatch& watch : sensor.watches) {
      try {
        watch.open(listened_at_);
        log_info("listening to {}", watch.source().name());
        any_open = true;
      } catch (const UserError& error) {
        // Senders share a socket, and so its failure.
        if (failures.empty() || std::string_view(failures.back().what()) != error.what())
          failures.push_back(error);
      }
    }
  }
  for (const UserError& failure : failures) {
    if (!any_open && &failure == &failures.back()) throw UserError(failure);
    log_warning("{}", failure.what());
  }
}

void Listener::listen() {
  wait_for_frames(sensors_);
  const Duration now = read_instant().uptime;
  // A machine that was suspended heard nothing meanwhile, though its radio is fine before and after.
  const bool slept = now - std::exchange(listened_at_, now) > LiveSource::kShortPatience;
  for (LiveSensor& sensor : sensors_) {
    sensor.records.clear();
    for (SourceWatch& watch : sensor.watches) {
      watch.poll(now, [&](const Probe& probe) {
        if (const auto record = sensor.pseudonymiser.record(probe)) sensor.records.push_back(*record);
      });
    }
    sensor.hearing = !slept && std::ranges::any_of(sensor.watches, &SourceWatch::hearing);
  }
}

bool Listener::ended() const {
  return std::ranges::all_of(sensors_, [](const LiveSensor& sensor) {
    return std::ranges::all_of(sensor.watches,
                               [](const SourceWatch& watch) { return watch.source().ended(); });
  });
}

}  // namespace ratecount::sniffer
