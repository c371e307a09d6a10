#pragma once

// The tags of head counts, and of the past that they are compared with. A tag keeps its meaning for ever.
// The weights are not stored: they follow from the head counts.

#include "processor/counting/learning/learner.hpp"
#include "processor/counting/stored/result_fields.hpp"

namespace ratecount {

template <>
struct Stored<Estimate> {
  static void fields(auto& field, auto& it) {
    field(1, it.value);
    field(2, it.low);
    field(3, it.high);
  }
};

template <>
struct Stored<counting::WindowLadder> {
  static void fields(auto& field, auto& it) {
    field(1, it.end);
    field(2, it.devices);
    field(3, it.devices_sd);
  }
};

/// The end of the log and the sums behind its last slot, then a row for each slot: its distance from the
/// previous one, the time listened, the number of rungs above zero, and each one's step from the one before.
template <>
struct Stored<counting::LadderLog> {
  static void pack(std::string& out, const counting::LadderLog& it);
  static void unpack(counting::ByteReader& in, counting::LadderLog& it);
};

template <>
struct Stored<counting::LadderLog::Mean> {
  static void fields(auto& field, auto& it) {
    field(1, it.devices);
    field(2, it.seconds);
  }
};

template <>
struct Stored<counting::Learner::Entry> {
  static void fields(auto& field, auto& it) {
    field(1, it.count.id);
    field(2, it.count.time);
    field(3, it.count.people);
    field(4, it.before);
    field(5, it.waiting);
    field(6, it.replay);
    field(7, it.heard);
    field(8, it.boundary);
    field(9, it.sensor_missing);
  }
};

template <>
struct Stored<counting::Learner::Row> {
  static void fields(auto& field, auto& it) {
    field(1, it.middle);
    field(2, it.people);
    field(3, it.low);
    field(4, it.high);
  }
};

template <>
struct Stored<counting::Learner::Past> {
  static void fields(auto& field, auto& it) {
    field(1, it.newest);
    field(2, it.window);
    field(3, it.ladders);
    field(4, it.rows);
    field(5, it.lacking);
  }
};

template <>
struct Stored<counting::Learner> {
  static void fields(auto& field, auto& it) {
    field(1, it.entries_);
    field(2, it.boundary_);
    field(3, it.live_);
    field(4, it.replayed_);
    field(5, it.traffic_.arrived);
    field(6, it.traffic_.stayed);
  }

  static void loaded(counting::Learner& it) { it.resume(); }
};

}  // namespace ratecount
