#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "processor/counting/health.hpp"

namespace ratecount::outputs {

/// One of a sensor's running totals, under the name that the API and /metrics share.
struct SensorTotal {
  std::string_view name;
  std::string_view help;
  std::uint64_t (*read)(const SensorHealth&);
};

inline constexpr auto kSensorTotals = std::to_array<SensorTotal>({
    {"records", "Records received, apart from duplicate batches.",
     [](const SensorHealth& sensor) { return sensor.counters.records; }},
    {"records_without_signal", "Records whose signal is unknown.",
     [](const SensorHealth& sensor) { return sensor.counters.without_signal; }},
    {"records_late", "Records for a window that was already closed.",
     [](const SensorHealth& sensor) { return sensor.counters.late; }},
    {"records_mistimed", "Records whose time could not be placed.",
     [](const SensorHealth& sensor) { return sensor.counters.mistimed; }},
    {"records_flood", "Records refused by the limits on addresses.",
     [](const SensorHealth& sensor) { return sensor.counters.flood; }},
    {"records_wrong_key", "Records left out because the sensor's key or date differs.",
     [](const SensorHealth& sensor) { return sensor.counters.wrong_key; }},
    {"records_unassigned", "Records that no area listens to.",
     [](const SensorHealth& sensor) { return sensor.counters.unassigned; }},
    {"records_overflow", "Records pushed out of the sniffer's full outage buffer.",
     [](const SensorHealth& sensor) { return sensor.totals.overflow; }},
    {"batches_duplicate", "Batches delivered again.",
     [](const SensorHealth& sensor) { return sensor.counters.duplicate_batches; }},
    {"batches_lost", "Batches that the sensor numbered and that never arrived.",
     [](const SensorHealth& sensor) { return sensor.counters.lost_batches; }},
    {"frames", "Frames that the sniffer read.",
     [](const SensorHealth& sensor) { return sensor.totals.frames; }},
    {"frames_damaged", "Frames that were malformed or had a bad checksum.",
     [](const SensorHealth& sensor) { return sensor.totals.damaged; }},
    {"frames_ignored", "Frames on the ignore list, or sent by the radio itself.",
     [](const SensorHealth& sensor) { return sensor.totals.ignored; }},
    {"frames_missed", "Frames lost before the sniffer could use them.",
     [](const SensorHealth& sensor) { return sensor.totals.missed; }},
});

}  // namespace ratecount::outputs
