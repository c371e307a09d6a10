#pragma once

// The history and the usage that checkpoints of versions 1 and 2 held. They are only read.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "processor/counting/stored/result_fields.hpp"
#include "processor/history/store/days.hpp"

namespace ratecount::service {

struct OldHistory {
  /// A row for each window: the step in time, five counts in thousandths, the bursts, and flags. From their
  /// lowest bit, the flags are occupied and the status (2 bits).
  std::string rows;
};

struct OldUsage {
  std::vector<std::uint32_t> days;  ///< Since 1970 in UTC.
  /// For each of the days, 96 quarters of 8 bytes: the mean, the mean while occupied and the peak, each as
  /// pack_people() gives it; then the time with data and the time occupied, in units of 5 s.
  std::string quarters;
  /// The windows of the last 25 hours, which are not in the quarters yet. Each is a word. From its lowest
  /// bit: the end (32 bits), people (16), seconds (14), occupied, replayed.
  std::string pieces;
};

/// One place's section of such a checkpoint.
struct OldPast {
  std::string name;
  std::optional<Result> last;
  OldHistory history;
  OldUsage usage;

  /// Oldest first, without an area, a window or a calibration.
  std::vector<Result> rows() const;
  /// By their starts. They hold people and times only.
  std::map<Time, history::Usage> quarters() const;
};

}  // namespace ratecount::service

namespace ratecount {

template <>
struct Stored<service::OldHistory> {
  static void fields(auto& field, auto& it) { field(1, it.rows); }
};

template <>
struct Stored<service::OldUsage> {
  static void fields(auto& field, auto& it) {
    field(1, it.days);
    field(2, it.quarters);
    field(3, it.pieces);
  }
};

template <>
struct Stored<service::OldPast> {
  static void fields(auto& field, auto& it) {
    field(1, it.name);
    field(2, it.last);
    field(3, it.history);
    field(4, it.usage);
  }
};

}  // namespace ratecount
