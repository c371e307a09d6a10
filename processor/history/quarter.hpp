#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "processor/counting/result.hpp"

namespace ratecount::history {

inline constexpr Duration kQuarterHour = std::chrono::minutes{15};
inline constexpr std::size_t kQuartersPerDay = 96;

/// How a place was used in a quarter of an hour, or in any longer span. Time without data adds nothing.
struct Usage {
  double seconds = 0;  ///< The time with data.
  double occupied_seconds = 0;
  double people = 0;  ///< This and the next five are means over the time with data.
  double people_low = 0;
  double people_high = 0;
  double devices = 0;
  double devices_sd = 0;
  double bursts = 0;
  double occupied_people = 0;  ///< The mean while occupied.
  double peak = 0;             ///< The highest count of a single window.
  Status status = Status::ok;  ///< This and the next are the worst.
  CalibrationGrade calibration = CalibrationGrade::good;
  Doubts doubts;
  bool replayed = false;     ///< All of it comes from replays.
  bool corrected = false;    ///< Some of it was worked out again after later head counts.
  bool people_only = false;  ///< Some of it is from a release that kept neither devices nor a range.

  Usage& operator+=(const Usage& other);

  /// People; nothing without data.
  std::optional<double> mean() const { return seconds > 0 ? std::optional{people} : std::nullopt; }
};

/// What one window's result says about `seconds` of its time. A lower bound leaves only its doubts.
Usage usage_of(const Result& result, double seconds);

/// A number in 16 bits: 13 bits of digits below 3 bits of a power of ten. The unit is 0.01 up to 81.91, 0.1
/// up to 819.1, and so on.
std::uint16_t pack_people(double people);
double unpack_people(std::uint16_t packed);

/// The bytes of a stored quarter-hour. All zeros is a gap.
namespace quarter_bytes {
/// From byte 0 on, each as pack_people() gives it, with its low byte first.
inline constexpr double Usage::* kNumbers[] = {
    &Usage::people,          &Usage::people_low, &Usage::people_high, &Usage::peak,
    &Usage::occupied_people, &Usage::devices,    &Usage::devices_sd,  &Usage::bursts};
inline constexpr std::size_t kSeconds = 16;  ///< This and the next are in units of kSecondsPerUnit.
inline constexpr std::size_t kOccupiedSeconds = 17;
inline constexpr std::size_t kDoubts = 18;
/// From the lowest bit: the calibration (2 bits), corrected, replayed, people_only and the status (2 bits).
inline constexpr std::size_t kFlags = 19;
inline constexpr std::size_t kSize = 20;
inline constexpr int kSecondsPerUnit = 5;
}  // namespace quarter_bytes

void pack_quarter(const Usage& quarter, std::span<char, quarter_bytes::kSize> bytes);
Usage unpack_quarter(std::span<const char, quarter_bytes::kSize> bytes);

}  // namespace ratecount::history
