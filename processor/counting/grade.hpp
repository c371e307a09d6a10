#pragma once

// How far a result can be trusted. Every output asks here, and none judges a status for itself.

#include <cstdint>
#include <string_view>

#include "processor/counting/result.hpp"

namespace ratecount {

enum class Grade : std::uint8_t {
  sound,     ///< Every sensor listened, and the area is calibrated or has a ratio of its own.
  doubtful,  ///< Only the range can be relied on.
  absent,    ///< It says nothing about the people at the window's end.
};

constexpr std::string_view name_of(Grade grade) {
  constexpr std::string_view kNames[] = {"sound", "doubtful", "absent"};
  return kNames[static_cast<std::size_t>(grade)];
}

inline Doubts doubts_of(const Result& result) {
  Doubts doubts = result.doubts;
  if (result.lower_bound) doubts.add(Doubt::part_missing);
  if (result.status == Status::partial || result.status == Status::warming_up) doubts.add(Doubt::partial);
  if (result.calibration == CalibrationGrade::none) doubts.add(Doubt::uncalibrated);
  return doubts;
}

inline Grade grade_of(const Result& result) {
  if (!result.count || result.doubts.has(Doubt::cut_short)) return Grade::absent;
  return doubts_of(result).any() ? Grade::doubtful : Grade::sound;
}

/// Whether equipment must go by the range and not by the estimate. In a vacant room it does not, or the
/// neighbours would keep a fan on for good.
inline bool acts_on_range(const Result& result) {
  return grade_of(result) != Grade::sound && result.count && result.count->occupied;
}

/// Whether the devices in the window are not those that the area's sensors would normally have heard.
inline bool lacks_records(const Result& result) {
  const Doubts doubts = doubts_of(result);
  return doubts.has(Doubt::part_missing) || doubts.has(Doubt::neighbour_missing) ||
         doubts.has(Doubt::records_lost);
}

}  // namespace ratecount
