#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "schemas/time.hpp"

namespace ratecount::outputs {

/// The series whose latest point InfluxDB has rejected. A series is a measurement with its tags, such as one
/// area's counts, so other points that are stored hide nothing. `now` is from any clock that is never set.
class RejectedSeries {
 public:
  /// Some series never get another point, so a rejection also ends with age.
  static constexpr std::chrono::hours kReportedFor{1};

  void reject(std::string_view line, std::string cause, Duration now);
  /// Takes lines that each end in a newline.
  void accept(std::string_view lines);

  /// The cause of the latest rejection that still stands. Empty if none does.
  std::string problem(Duration now) const;

 private:
  struct Rejection {
    Duration time{};
    std::string cause;
  };

  std::map<std::string, Rejection, std::less<>> by_series_;
};

/// The measurement of a line of line protocol.
std::string_view measurement_of(std::string_view line);

}  // namespace ratecount::outputs
