#pragma once

// The tags of an area's working state, and of a group. A tag keeps its meaning for ever.

#include "processor/counting/full_room.hpp"
#include "processor/counting/group.hpp"
#include "processor/counting/live_area.hpp"
#include "processor/counting/replay_area.hpp"
#include "processor/counting/stored/estimator_fields.hpp"
#include "processor/counting/stored/sensor_fields.hpp"

namespace ratecount {

/// A row for each sensor: its index and its signal.
template <>
struct Stored<Signals> {
  static void pack(std::string& out, const Signals& it);
  static void unpack(counting::ByteReader& in, Signals& it);
};

template <>
struct Stored<Burst> {
  static void fields(auto& field, auto& it) {
    field(1, it.start);
    field(2, it.last);
    field.fixed(3, it.id);
    field.fixed(4, it.kind);
    field(5, it.local);
    field(6, it.mhz);
    field(7, it.first_sequence);
    field(8, it.last_sequence);
    field(9, it.frames);
    field(10, it.signals);
    field(11, it.signal);
    field(12, it.inside);
    field(13, it.gap);
    field(14, it.inside_gap);
    field(15, it.present_for);
  }
};

/// The number of pseudonyms, then a row for each pseudonym with its sighting. Rows may come in any order.
/// They are written in order of time, which keeps the steps between their times short.
template <>
struct Stored<counting::AddressTable> {
  static void pack(std::string& out, const counting::AddressTable& it);
  static void unpack(counting::ByteReader& in, counting::AddressTable& it);
};

template <>
struct Stored<counting::BurstAssembler::Open> {
  static void fields(auto& field, auto& it) {
    field(1, it.burst);
    field(2, it.opener);
    field.fixed(3, it.previous_id);
  }
};

template <>
struct Stored<counting::FixedDevices::Device> {
  static void fields(auto& field, auto& it) {
    field(1, it.model);
    field(2, it.local);
    field(3, it.signal);
    field(4, it.last);
    field(5, it.pause);
  }
};

template <>
struct Stored<counting::FixedDevices> {
  static void fields(auto& field, auto& it) {
    field(1, it.day_start_);
    field(2, it.heard_today_);
    field(3, it.sought_);
    field(4, it.sought_for_);
    field(5, it.last_burst_);
  }
};

template <>
struct Stored<counting::Vote> {
  static void fields(auto& field, auto& it) {
    field(1, it.time);
    field(2, it.signal);
  }
};

template <>
struct Stored<counting::StayerWatch::Stay> {
  static void fields(auto& field, auto& it) {
    field(1, it.first);
    field(2, it.last);
    field(3, it.signals);
    field(4, it.bursts);
    field(5, it.voted);
  }
};

template <>
struct Stored<counting::StayerWatch> {
  static void fields(auto& field, auto& it) {
    field(1, it.stays_);
    field(2, it.votes_);
    field(3, it.passed_);
  }
};

template <>
struct Stored<counting::BurstAssembler> {
  static void fields(auto& field, auto& it) {
    field(1, it.addresses_);
    field(2, it.open_);
    field(3, it.first_number_);
    field(4, it.next_sweep_);
    field(5, it.fixed_);
  }
};

template <>
struct Stored<counting::Timeline::Feed> {
  static void fields(auto& field, auto& it) {
    field(1, it.waiting);
    field(2, it.covered);
    field(3, it.joined);
    field(4, it.minute);
    field(5, it.new_addresses);
  }
};

template <>
struct Stored<counting::Timeline> {
  static void fields(auto& field, auto& it) {
    // 1 and 3 are retired.
    field(2, it.feeds_);
    field(4, it.covered_);
    field(5, it.impaired_);
    field(6, it.origin_);
    field(7, it.processed_);
    field(8, it.next_end_);
    field(9, it.assembler_);
    field(10, it.counter_);
    field(11, it.channels_);
    field(12, it.returns_);
    field(13, it.stayers_);
  }

  static void loaded(counting::Timeline& it) {
    for (const auto& [sensor, feed] : it.feeds_) it.waiting_records_ += feed.waiting.size();
  }
};

template <>
struct Stored<counting::Watermarks::Member> {
  static void fields(auto& field, auto& it) {
    field(1, it.listed);
    field(2, it.progress);
    field(3, it.timely_at);
    // 4 and 6 are retired.
    field(5, it.key);
  }
};

template <>
struct Stored<counting::Watermarks> {
  static void fields(auto& field, auto& it) {
    field(1, it.members_);
    field(2, it.woke_at_);
    // 3 and 5 are retired.
    field(4, it.key_);
  }
};

/// Its tags and those of ReplayArea are one series, in which 3 is retired.
template <>
struct Stored<counting::LiveArea> {
  static void fields(auto& field, auto& it) {
    field(1, it.watermarks_);
    field(2, it.timeline_);
    field(4, it.reported_);
    field(5, it.covering_at_);
    field(7, it.unprocessed_);
    field(8, it.channels_moved_);
  }
};

template <>
struct Stored<counting::ReplayArea::Ended> {
  static void fields(auto& field, auto& it) {
    field(1, it.timeline);
    field(2, it.until);
  }
};

template <>
struct Stored<counting::ReplayArea> {
  static void fields(auto& field, auto& it) {
    field(1, it.watermarks_);
    field(2, it.timeline_);
    field(6, it.busy_at_);
    field(8, it.channels_moved_);
    field(9, it.ended_);
  }
};

template <>
struct Stored<counting::FullRoom::Peak> {
  static void fields(auto& field, auto& it) {
    field(1, it.time);
    field(2, it.people);
  }
};

template <>
struct Stored<counting::FullRoom> {
  static void fields(auto& field, auto& it) { field(1, it.peaks_); }
};

template <>
struct Stored<counting::CountSum> {
  static void fields(auto& field, auto& it) {
    field(1, it.sum_);
    field(2, it.shared_);
    field(3, it.below_);
    field(4, it.above_);
    field(5, it.unheard_);
  }
};

template <>
struct Stored<counting::Group::Window> {
  static void fields(auto& field, auto& it) {
    field(1, it.begun);
    field(2, it.areas);
    field(3, it.sum);
    field(4, it.missing);
    field(5, it.length);
    field.choice(6, it.status, Status::degraded);
    field(7, it.doubts.bits);
    field(8, it.lower_bound);
  }
};

template <>
struct Stored<counting::Group> {
  static void fields(auto& field, auto& it) {
    field(1, it.open_);
    field(2, it.counted_);
    // 3 and 4 are retired.
  }
};

}  // namespace ratecount
