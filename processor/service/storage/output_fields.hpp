#pragma once

// The tags of the outputs' state. A tag keeps its meaning for ever.

#include "processor/counting/stored/result_fields.hpp"
#include "processor/outputs/automation/triggers.hpp"
#include "processor/service/storage/head_count_memory.hpp"

namespace ratecount {

template <>
struct Stored<outputs::TriggerChange> {
  static void fields(auto& field, auto& it) {
    field(1, it.time);
    field(2, it.trigger);
    field(3, it.area);
    field(4, it.level);
    field(5, it.index);
    field(6, it.value);
    field.choice(7, it.reason, outputs::Reason::data_returned);
    field(8, it.payload);
  }
};

template <>
struct Stored<outputs::Trigger::Hold> {
  static void fields(auto& field, auto& it) {
    field(1, it.name);
    field(2, it.above_on);
    field(3, it.below_off);
  }
};

template <>
struct Stored<outputs::Trigger> {
  static void fields(auto& field, auto& it) {
    field(1, it.area_);
    field.choice(2, it.measure_, outputs::Measure::ventilation);
    field(3, it.holds_);
    field(4, it.level_);
    field(5, it.last_data_);
    field(6, it.missing_until_);
    field(7, it.data_since_);
    field(8, it.shown_);
  }
};

template <>
struct Stored<outputs::TriggerState> {
  static void fields(auto& field, auto& it) {
    field(1, it.trigger);
    field(2, it.sent);
    // 3 is retired.
  }
};

template <>
struct Stored<service::HeadCountMemory::Undone> {
  static void fields(auto& field, auto& it) {
    field(1, it.area);
    field(2, it.time);
    field(3, it.people);
  }
};

template <>
struct Stored<service::HeadCountMemory> {
  static void fields(auto& field, auto& it) {
    field(1, it.last_tick);
    field(2, it.undone);
  }
};

}  // namespace ratecount
