#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "schemas/time.hpp"

namespace ratecount::outputs {

inline constexpr Duration kQuarterHour = std::chrono::minutes{15};
inline constexpr std::size_t kQuartersPerDay = 96;

/// How a place was used in some span of time. Time without data adds nothing.
struct UsageSum {
  double seconds = 0;  ///< The time with data.
  double occupied_seconds = 0;
  double person_seconds = 0;
  double occupied_person_seconds = 0;
  double peak = 0;  ///< The highest count of a single window.

  UsageSum& operator+=(const UsageSum& other);

  /// People; nothing without data.
  std::optional<double> mean() const;
  /// People; nothing if the place was never occupied.
  std::optional<double> mean_while_occupied() const;
};

/// People in 16 bits: 13 bits of digits below 3 bits of a power of ten. The unit is 0.01 up to 81.91
/// people, 0.1 up to 819.1, and so on.
std::uint16_t pack_people(double people);
double unpack_people(std::uint16_t packed);

/// A quarter of an hour, in memory and on disk alike: the mean, the mean while occupied and the peak, each
/// as pack_people() with its low byte first; then the time with data and the time occupied, each in one
/// byte, in units of 5 s. All zeros is a gap.
inline constexpr std::size_t kQuarterBytes = 8;
void pack_quarter(const UsageSum& quarter, std::span<char, kQuarterBytes> bytes);
UsageSum unpack_quarter(std::span<const char, kQuarterBytes> bytes);

}  // namespace ratecount::outputs
