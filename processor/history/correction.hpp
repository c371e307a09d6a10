#pragma once

// Working a quarter-hour out again with a calibration that came later.

#include <cstdint>
#include <span>

#include "processor/counting/learning/ladder.hpp"
#include "processor/history/quarter.hpp"

namespace ratecount::history {

/// What an area's head counts say now.
struct Correction {
  Calibration calibration;  ///< It has `limits`.
  double occupied_on = 0;   ///< People.
};

/// A quarter-hour as it was counted.
struct CountedQuarter {
  Usage usage;
  counting::Ladder devices{};      ///< The mean at each signal limit.
  std::uint32_t counted_with = 0;  ///< As in Result; 0 if the calibration changed within the quarter.
};

constexpr bool is_correctable(const Usage& counted) {
  return counted.seconds > 0 && counted.calibration != CalibrationGrade::good;
}

/// The quarter under the correction. If it was counted with that very calibration, it is unchanged.
Usage corrected(const CountedQuarter& quarter, const Correction& correction);

/// A group's quarter as the sum of its areas' quarters. It is unchanged unless one of those is corrected.
Usage corrected(const Usage& group, std::span<const Usage> areas);

}  // namespace ratecount::history
