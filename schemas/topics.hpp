#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ratecount {

/// The MQTT topics of one site. Names must have passed check_name().
class Topics {
 public:
  explicit Topics(std::string_view site);

  /// Batches. Pass "+" for a filter that matches every sensor.
  std::string probes(std::string_view sensor) const { return prefix_ + "probes/" += sensor; }
  /// A sniffer's retained online/offline message, which is also its last will.
  std::string presence(std::string_view sensor) const { return prefix_ + "presence/" += sensor; }
  std::string occupancy(std::string_view area) const { return prefix_ + "occupancy/" += area; }
  std::string trigger(std::string_view name) const { return prefix_ + "trigger/" += name; }
  /// That an alert has begun or ended.
  std::string alert() const { return prefix_ + "alert"; }
  /// The retained list of the alerts that are not over.
  std::string open_alerts() const { return prefix_ + "alerts"; }
  /// The number of people that someone has counted in an area.
  std::string head_count(std::string_view area) const { return prefix_ + "headcount/" += area; }
  /// The service's retained "online" or "offline", which is also its last will.
  std::string service() const { return prefix_ + "service"; }
  /// The service's clock, which it sends to itself to learn that it has read all older messages.
  std::string clock() const { return prefix_ + "clock"; }

  /// The sensor's part of a probes() or presence() topic, unchecked; nothing for another topic.
  std::optional<std::string_view> probes_sensor(std::string_view topic) const;
  std::optional<std::string_view> presence_sensor(std::string_view topic) const;
  /// The area's part of a head_count() topic, unchecked; nothing for another topic.
  std::optional<std::string_view> head_count_area(std::string_view topic) const;

 private:
  std::optional<std::string_view> below(std::string_view branch, std::string_view topic) const;

  std::string prefix_;
};

}  // namespace ratecount
