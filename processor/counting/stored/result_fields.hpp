#pragma once

// The tags of results and of spans of time. A tag keeps its meaning for ever.

#include "processor/counting/result.hpp"
#include "processor/counting/spans.hpp"
#include "processor/counting/stored/tagged.hpp"

namespace ratecount {

template <>
struct Stored<counting::Span> {
  static void fields(auto& field, auto& it) {
    field(1, it.start);
    field(2, it.end);
  }
};

template <>
struct Stored<counting::Spans> {
  static void fields(auto& field, auto& it) { field(1, it.spans_); }
};

template <>
struct Stored<Count> {
  static void fields(auto& field, auto& it) {
    field(1, it.devices);
    field(2, it.devices_sd);
    field(3, it.people);
    field(4, it.people_low);
    field(5, it.people_high);
    field(6, it.occupied);
    field(7, it.bursts);
    field(8, it.interval);
    field(9, it.ratio);
    field(10, it.ratio_error);
    field(11, it.capacity_use);
    field(12, it.ventilation);
    field(13, it.ventilation_low);
    field(14, it.capacity);
  }
};

template <>
struct Stored<Result> {
  static void fields(auto& field, auto& it) {
    field(1, it.time);
    field(2, it.area);
    field.choice(3, it.status, Status::no_data);
    field(4, it.window);
    field(5, it.count);
    field(6, it.group);
    field(7, it.replay);
    // 8 is retired.
    field(9, it.lower_bound);
    field.choice(10, it.calibration, CalibrationGrade::good);
    field(11, it.doubts.bits);
  }

  static void loaded(const Result& it) {
    counting::require_stored(it.count.has_value() != (it.status == Status::no_data),
                             "a result contradicts its status");
  }
};

}  // namespace ratecount
