#pragma once

// The tags of a sensor. A tag keeps its meaning for ever.

#include "processor/counting/sensors/sensor.hpp"
#include "processor/counting/stored/batch_fields.hpp"
#include "processor/counting/stored/result_fields.hpp"

namespace ratecount {

template <>
struct Stored<counting::Now> {
  static void fields(auto& field, auto& it) {
    field(1, it.wall);
    field(2, it.listened);
  }
};

template <>
struct Stored<counting::KeyTag> {
  static void fields(auto& field, auto& it) {
    field(1, it.key_id);
    field(2, it.days_off);
  }
};

template <>
struct Stored<counting::ArrivedBatch> {
  static void fields(auto& field, auto& it) {
    field(1, it.batch);
    field(2, it.reached);
    field(3, it.after_gap);
  }
};

template <>
struct Stored<counting::Resequencer::Session> {
  static void fields(auto& field, auto& it) {
    field(1, it.id);
    field(2, it.next);
    field(3, it.held);
    field(4, it.held_records);
    field(5, it.held_since);
  }
};

template <>
struct Stored<counting::Resequencer> {
  static void fields(auto& field, auto& it) { field(1, it.sessions_); }
};

template <>
struct Stored<counting::SensorClock> {
  static void fields(auto& field, auto& it) {
    field(1, it.offset_);
    field(2, it.session_);
    field(3, it.boot_time_);
    field(4, it.trusted_);
    field(5, it.slow_since_);
  }
};

template <>
struct Stored<SensorCounters> {
  static void fields(auto& field, auto& it) {
    field(1, it.records);
    field(2, it.without_signal);
    field(3, it.late);
    field(4, it.mistimed);
    field(5, it.flood);
    field(6, it.wrong_key);
    field(7, it.unassigned);
    field(8, it.duplicate_batches);
    field(9, it.lost_batches);
  }
};

template <>
struct Stored<counting::Sensor> {
  static void fields(auto& field, auto& it) {
    field(1, it.name_);
    field(2, it.order_);
    field(3, it.clock_);
    field(4, it.progress_);
    // 5 is retired.
    field(6, it.least_lag_);
    field(7, it.heard_at_);
    field(8, it.last_arrival_);
    field(9, it.flooded_until_);
    field(10, it.wrong_key_until_);
    field(11, it.dropped_last_);
    field(12, it.hearing_);
    field(13, it.offline_);
    field(14, it.counters_);
    field(15, it.totals_);
    field(16, it.first_heard_at_);
  }
};

}  // namespace ratecount
