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
struct Stored<Move> {
  static void fields(auto& field, auto& it) {
    field(1, it.time);
    field(2, it.shift);
  }
};

template <>
struct Stored<counting::Stayers::Histogram> {
  static void fields(auto& field, auto& it) { field(1, it.votes); }
};

template <>
struct Stored<counting::Stayers::Day> {
  static void fields(auto& field, auto& it) {
    field(1, it.start);
    field(2, it.votes);
  }
};

template <>
struct Stored<counting::Stayers> {
  static void fields(auto& field, auto& it) {
    field(1, it.votes_);
    field(2, it.today_);
    field(3, it.odd_day_);
    field(4, it.levels_);
    field(5, it.move_);
    field(6, it.limit_);
    field(7, it.newest_vote_);
  }
};

/// Its traffic is stored by its owners.
template <>
struct Stored<counting::Surroundings> {
  static void fields(auto& field, auto& it) {
    field(1, it.sensors_.digest);
    field(2, it.live_);
    field(3, it.replayed_);
    field(4, it.former_sensors_.digest);
    field(5, it.former_);
  }
};

template <>
struct Stored<counting::Learner::Shown> {
  static void fields(auto& field, auto& it) {
    field(1, it.devices);
    field(2, it.devices_sd);
    field(3, it.own.known);
    field(4, it.own.limit);
    field(5, it.own.move);
  }
};

template <>
struct Stored<counting::Learner::Configured> {
  static void fields(auto& field, auto& it) {
    field(1, it.setup);
    field(2, it.since);
    field(3, it.sensors.digest);
    field(4, it.sensors_changed);
  }
};

template <>
struct Stored<counting::Sides> {
  static void fields(auto& field, auto& it) {
    field(1, it.quiet);
    field(2, it.busy);
  }
};

template <>
struct Stored<counting::LadderLog::Mean> {
  static void fields(auto& field, auto& it) {
    field(1, it.devices);
    field(2, it.seconds);
    field(3, it.sides);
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
    field(10, it.sensors.digest);
    field(11, it.shown);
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
    field(5, it.surroundings_.traffic.arrived);
    field(6, it.surroundings_.traffic.stayed);
    field(7, it.surroundings_);
    field(8, it.configured_);
  }

  static void loaded(counting::Learner& it) { it.resume(); }
};

}  // namespace ratecount
