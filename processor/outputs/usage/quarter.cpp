#include "processor/outputs/usage/quarter.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace ratecount::outputs {
namespace {

constexpr unsigned kDigitBits = 13;
constexpr unsigned kMostDigits = (1U << kDigitBits) - 1;
constexpr std::array<double, 8> kHundredthsPerUnit{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7};
constexpr double kSecondsPerUnit = 5;
constexpr double kUnitsPerQuarter = to_seconds(kQuarterHour) / kSecondsPerUnit;

/// Some time never becomes none.
char pack_seconds(double seconds) {
  const double units = std::clamp(std::round(seconds / kSecondsPerUnit), 1.0, kUnitsPerQuarter);
  return static_cast<char>(seconds > 0 ? static_cast<int>(units) : 0);
}

}  // namespace

UsageSum& UsageSum::operator+=(const UsageSum& other) {
  seconds += other.seconds;
  occupied_seconds += other.occupied_seconds;
  person_seconds += other.person_seconds;
  occupied_person_seconds += other.occupied_person_seconds;
  peak = std::max(peak, other.peak);
  return *this;
}

std::optional<double> UsageSum::mean() const {
  return seconds > 0 ? std::optional{person_seconds / seconds} : std::nullopt;
}

std::optional<double> UsageSum::mean_while_occupied() const {
  return occupied_seconds > 0 ? std::optional{occupied_person_seconds / occupied_seconds} : std::nullopt;
}

std::uint16_t pack_people(double people) {
  if (!(people > 0)) return 0;
  for (unsigned power = 0; power < kHundredthsPerUnit.size(); ++power) {
    const double digits = std::round(100 * people / kHundredthsPerUnit[power]);
    if (digits <= kMostDigits) {
      return static_cast<std::uint16_t>(power << kDigitBits | static_cast<unsigned>(digits));
    }
  }
  return 0xffff;
}

double unpack_people(std::uint16_t packed) {
  return (packed & kMostDigits) * kHundredthsPerUnit[packed >> kDigitBits] / 100;
}

void pack_quarter(const UsageSum& quarter, std::span<char, kQuarterBytes> bytes) {
  const auto put_people = [bytes](std::size_t at, double people) {
    const std::uint16_t packed = pack_people(people);
    bytes[at] = static_cast<char>(packed & 0xffU);
    bytes[at + 1] = static_cast<char>(packed >> 8U);
  };
  put_people(0, quarter.mean().value_or(0));
  put_people(2, quarter.mean_while_occupied().value_or(0));
  put_people(4, quarter.peak);
  bytes[6] = pack_seconds(quarter.seconds);
  bytes[7] = pack_seconds(quarter.occupied_seconds);
}

UsageSum unpack_quarter(std::span<const char, kQuarterBytes> bytes) {
  const auto byte = [bytes](std::size_t at) -> unsigned { return static_cast<unsigned char>(bytes[at]); };
  const auto people = [byte](std::size_t at) {
    return unpack_people(static_cast<std::uint16_t>(byte(at) | byte(at + 1) << 8U));
  };
  const double seconds = kSecondsPerUnit * byte(6);
  const double occupied = kSecondsPerUnit * byte(7);
  return {.seconds = seconds,
          .occupied_seconds = occupied,
          .person_seconds = people(0) * seconds,
          .occupied_person_seconds = people(2) * occupied,
          .peak = people(4)};
}

}  // namespace ratecount::outputs
