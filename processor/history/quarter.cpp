#include "processor/history/quarter.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "processor/counting/grade.hpp"

namespace ratecount::history {
namespace {

constexpr unsigned kDigitBits = 13;
constexpr unsigned kMostDigits = (1U << kDigitBits) - 1;
constexpr std::array<double, 8> kHundredthsPerUnit{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7};

/// Some time never becomes none.
char pack_seconds(double seconds) {
  using quarter_bytes::kSecondsPerUnit;
  const double units =
      std::clamp(std::round(seconds / kSecondsPerUnit), 1.0, to_seconds(kQuarterHour) / kSecondsPerUnit);
  return static_cast<char>(seconds > 0 ? static_cast<int>(units) : 0);
}

}  // namespace

Usage& Usage::operator+=(const Usage& other) {
  doubts.add(other.doubts);
  if (other.seconds <= 0) return *this;
  replayed = other.replayed && (replayed || seconds <= 0);
  seconds += other.seconds;
  const double share = other.seconds / seconds;
  for (const auto number : {&Usage::people, &Usage::people_low, &Usage::people_high, &Usage::devices,
                            &Usage::devices_sd, &Usage::bursts}) {
    this->*number += share * (other.*number - this->*number);
  }
  if (other.occupied_seconds > 0) {
    occupied_seconds += other.occupied_seconds;
    occupied_people += other.occupied_seconds / occupied_seconds * (other.occupied_people - occupied_people);
  }
  peak = std::max(peak, other.peak);
  status = std::max(status, other.status);
  calibration = std::min(calibration, other.calibration);
  corrected = corrected || other.corrected;
  people_only = people_only || other.people_only;
  return *this;
}

Usage usage_of(const Result& result, double seconds) {
  Doubts doubts = doubts_of(result);
  doubts.remove(Doubt::cut_short);  // That is a doubt about the window's end, not about its mean.
  if (!result.count || result.lower_bound) return {.doubts = doubts};
  const Count& count = *result.count;
  return {.seconds = seconds,
          .occupied_seconds = count.occupied ? seconds : 0,
          .people = count.people,
          .people_low = count.people_low,
          .people_high = count.people_high,
          .devices = count.devices,
          .devices_sd = count.devices_sd,
          .bursts = static_cast<double>(count.bursts),
          .occupied_people = count.occupied ? count.people : 0,
          .peak = count.people,
          .status = result.status,
          .calibration = result.calibration,
          .doubts = doubts,
          .replayed = result.replay};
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

void pack_quarter(const Usage& quarter, std::span<char, quarter_bytes::kSize> bytes) {
  using namespace quarter_bytes;
  std::size_t at = 0;
  for (const auto number : kNumbers) {
    const std::uint16_t packed = pack_people(quarter.*number);
    bytes[at++] = static_cast<char>(packed & 0xffU);
    bytes[at++] = static_cast<char>(packed >> 8U);
  }
  bytes[kSeconds] = pack_seconds(quarter.seconds);
  bytes[kOccupiedSeconds] = pack_seconds(quarter.occupied_seconds);
  bytes[kDoubts] = static_cast<char>(quarter.doubts.bits);
  const unsigned flags = static_cast<unsigned>(quarter.calibration) | unsigned{quarter.corrected} << 2U |
                         unsigned{quarter.replayed} << 3U | unsigned{quarter.people_only} << 4U |
                         static_cast<unsigned>(quarter.status) << 5U;
  bytes[kFlags] = static_cast<char>(quarter.seconds > 0 ? flags : 0);
}

Usage unpack_quarter(std::span<const char, quarter_bytes::kSize> bytes) {
  using namespace quarter_bytes;
  const auto byte = [bytes](std::size_t at) { return static_cast<std::uint8_t>(bytes[at]); };
  if (byte(kSeconds) == 0) return {.doubts = {byte(kDoubts)}};
  const unsigned flags = byte(kFlags);
  Usage quarter{.seconds = static_cast<double>(kSecondsPerUnit * byte(kSeconds)),
                .occupied_seconds = static_cast<double>(kSecondsPerUnit * byte(kOccupiedSeconds)),
                .status = static_cast<Status>(flags >> 5U & 3U),
                .calibration = std::min(static_cast<CalibrationGrade>(flags & 3U), CalibrationGrade::good),
                .doubts = {byte(kDoubts)},
                .replayed = (flags >> 3U & 1U) != 0,
                .corrected = (flags >> 2U & 1U) != 0,
                .people_only = (flags >> 4U & 1U) != 0};
  std::size_t at = 0;
  for (const auto number : kNumbers) {
    quarter.*number = unpack_people(static_cast<std::uint16_t>(byte(at) | byte(at + 1) << 8U));
    at += 2;
  }
  return quarter;
}

}  // namespace ratecount::history
