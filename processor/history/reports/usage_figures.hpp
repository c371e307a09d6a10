#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/history/reports/people_sum.hpp"

namespace ratecount::history {

/// The use of one place on one date, or over several. Time without data adds nothing.
struct UsageFigures {
  /// What lies within the opening hours.
  struct Open {
    double seconds = 0;  ///< These three are as for the whole day.
    double counted_seconds = 0;
    double covered_seconds = 0;
    double occupied_seconds = 0;
    PeopleSum people;                     ///< Times seconds.
    double capacity_seconds = 0;          ///< The capacity times the counted time.
    double counted_capacity_seconds = 0;  ///< The same without a group's missing areas.
    bool lacks_capacity = false;
    bool lacks_range = false;
    std::array<double, std::size(kDoubtNames)> doubted_seconds{};  ///< By Doubt.
  };

  double seconds = 0;          ///< The length of the span up to now.
  double counted_seconds = 0;  ///< The time with data.
  double covered_seconds = 0;  ///< The same, but a group's time counts by the share of its areas with data.
  double occupied_seconds = 0;
  double occupied_people_seconds = 0;
  double peak = 0;
  Doubts peak_doubts;
  /// The counted time in quarters whose mean is above the report's share of the capacity of that time.
  /// Nothing if there was no capacity.
  std::optional<double> seconds_above;
  std::optional<double> capacity;                         ///< At the end of the span.
  CalibrationGrade calibration = CalibrationGrade::good;  ///< The worst.
  bool corrected = false;
  std::map<std::string, double> missing;  ///< The seconds for which a group's figures lack each area.
  Open open;

  /// Adds later dates.
  UsageFigures& operator+=(const UsageFigures& later);

  /// Shares run from 0 to 1. A figure is nothing where it is unknown or has no meaning.
  double share_with_data() const;
  std::optional<double> mean_while_occupied() const;

  // The rest are within the opening hours.
  std::optional<double> open_share_with_data() const;
  std::optional<double> share_in_use() const;
  std::optional<Estimate> mean_people() const;
  /// The mean people as a share of the capacity. While a group lacks areas, its value is that of the others,
  /// and its range allows for anything in the missing ones.
  std::optional<Estimate> utilisation() const;
  /// Those that hold for a twentieth of the time or more. Each restart would otherwise mark a whole term.
  Doubts doubts() const;
  /// Whether more than a twentieth of the time lacks data.
  bool has_gaps() const;
};

/// How the use in one span differs from that in another.
struct UsageChange {
  enum class Verdict : std::uint8_t { unknown, lower, within_error, higher };

  /// Unknown if a span has data for less than half of its open time, or a range that cannot be relied on.
  Verdict verdict = Verdict::unknown;
  bool of_utilisation = false;  ///< Otherwise it is one of the mean people, for want of a capacity.
  /// The range takes the two spans' errors to be independent. They do not cancel even under one calibration,
  /// because the visitors and their phones change.
  std::optional<Estimate> difference;
};

constexpr std::string_view name_of(UsageChange::Verdict verdict) {
  constexpr std::string_view kNames[] = {"unknown", "lower", "within_error", "higher"};
  return kNames[static_cast<std::size_t>(verdict)];
}

UsageChange change_from(const UsageFigures& compared, const UsageFigures& figures);

}  // namespace ratecount::history
