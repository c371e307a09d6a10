#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "schemas/time.hpp"

namespace ratecount::outputs {

/// An import assumes nanoseconds unless told otherwise. InfluxWriter takes seconds.
enum class Precision { nanoseconds, seconds };

/// Builds one line of InfluxDB's line protocol; tags and fields may come in any order.
///
/// The protocol cannot carry an empty tag or a number that is not finite: these are left out. Nor can it
/// carry control characters, or a backslash outside a text field: these become '?'.
class InfluxLine {
 public:
  explicit InfluxLine(std::string_view measurement);

  InfluxLine& tag(std::string_view key, std::string_view value);
  InfluxLine& number(std::string_view key, double value);
  InfluxLine& integer(std::string_view key, std::int64_t value);
  InfluxLine& text(std::string_view key, std::string_view value);

  /// The line with its newline, or nothing if it has no field.
  std::string at(Time time, Precision precision) const;

 private:
  void start_field(std::string_view key);

  std::string series_;
  std::string fields_;
};

}  // namespace ratecount::outputs
