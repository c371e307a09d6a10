#pragma once

// The tags of the estimators, and of what an area learns. A tag keeps its meaning for ever.

#include "processor/counting/estimators/window_counter.hpp"
#include "processor/counting/learning/camera_ratio.hpp"
#include "processor/counting/learning/channel_watch.hpp"
#include "processor/counting/stored/tagged.hpp"

namespace ratecount {

template <>
struct Stored<counting::Tally> {
  static void fields(auto& field, auto& it) {
    field(1, it.bursts);
    field(2, it.device_seconds);
    field(3, it.variance);
  }
};

template <class T>
struct Stored<counting::TimeSlot<T>> {
  static void fields(auto& field, auto& it) {
    field(1, it.start);
    field(2, it.sum);
  }
};

template <class T>
struct Stored<counting::TimeSlots<T>> {
  static void fields(auto& field, auto& it) { field(1, it.slots_); }
};

template <>
struct Stored<counting::PaperEstimator::Moments> {
  static void fields(auto& field, auto& it) {
    field(1, it.weight);
    field(2, it.sum);
    field(3, it.squares);
  }
};

template <>
struct Stored<counting::PaperEstimator> {
  static void fields(auto& field, auto& it) { field(1, it.history_); }
};

/// A row for each run of equal levels: their number, the time of the last scan, the scans and their seconds.
template <>
struct Stored<std::vector<counting::AdaptiveEstimator::Pace>> {
  static void pack(std::string& out, const std::vector<counting::AdaptiveEstimator::Pace>& it);
  static void unpack(counting::ByteReader& in, std::vector<counting::AdaptiveEstimator::Pace>& it);
};

template <>
struct Stored<counting::AdaptiveEstimator::Kind> {
  static void fields(auto& field, auto& it) {
    // 1 is retired.
    field(2, it.first.last);
    field(3, it.first.scans);
    field(4, it.first.seconds);
    field(5, it.further);
  }
};

template <>
struct Stored<counting::AdaptiveEstimator::Crowd> {
  static void fields(auto& field, auto& it) {
    field(1, it.last);
    field(2, it.kind_seconds);
    field(3, it.kind_silence);
    field(4, it.observed_seconds);
  }
};

template <>
struct Stored<counting::AdaptiveEstimator> {
  static void fields(auto& field, auto& it) {
    field(1, it.keys_);
    field(2, it.kinds_);
    field(3, it.first_burst_);
    field(4, it.crowds_.first.last);
    field(5, it.crowds_.first.kind_seconds);
    field(6, it.crowds_.first.kind_silence);
    field(7, it.crowds_.first.observed_seconds);
    field(8, it.crowds_.further);
    // 9 is retired.
    field(10, it.last_burst_);
    field(11, it.families_);
  }

  static void loaded(counting::AdaptiveEstimator& it) {
    it.families_.resize(it.keys_.size());
    counting::require_stored(it.keys_.size() == it.kinds_.size(), "a kind has no digest");
  }
};

template <>
struct Stored<counting::LeftOut> {
  static void fields(auto& field, auto& it) { field(1, it.rungs); }
};

template <>
struct Stored<Occupancy> {
  static void fields(auto& field, auto& it) {
    field(1, it.occupied_);
    field(2, it.low_since_);
  }
};

template <>
struct Stored<counting::WindowCounter> {
  static void fields(auto& field, auto& it) {
    field(1, it.tallies_);
    field(2, it.paper_);
    field(3, it.adaptive_);
    field(4, it.occupancy_);
    field(5, it.left_out_);
  }
};

template <>
struct Stored<counting::ChannelWatch> {
  static void fields(auto& field, auto& it) {
    field(1, it.sample_);
    field(2, it.size_);
    field(3, it.moved_);
  }
};

template <>
struct Stored<counting::CameraRatio::Step> {
  static void fields(auto& field, auto& it) {
    field(1, it.since);
    field(2, it.people);
  }
};

template <>
struct Stored<counting::CameraRatio::Evidence> {
  static void fields(auto& field, auto& it) {
    field(1, it.devices);
    field(2, it.person_seconds);
  }
};

template <>
struct Stored<counting::CameraRatio> {
  static void fields(auto& field, auto& it) {
    field(1, it.steps_);
    field(2, it.history_);
    field(3, it.total_);
    field(4, it.held_since_);
    field(5, it.held_);
    field(6, it.contradicted_for_);
    field(7, it.stuck_);
  }
};

}  // namespace ratecount
