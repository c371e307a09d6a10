#pragma once

#include <cstdint>
#include <deque>

#include "processor/counting/result.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::outputs {

/// What is kept of one counted window, in 32 bytes: a campus holds a million of them.
struct HistoryRow {
  std::uint32_t seconds = 0;  ///< The window's end, since 1970.
  float devices = 0;
  float devices_sd = 0;
  float people = 0;
  float people_low = 0;
  float people_high = 0;
  std::uint32_t bursts = 0;
  Status status = Status::ok;
  bool occupied : 1 = false;
  bool lower_bound : 1 = false;
  CalibrationGrade calibration = CalibrationGrade::none;
  Doubts doubts;

  Time time() const { return Time{std::chrono::seconds{seconds}}; }
  /// A result with these fields; its others keep their defaults.
  Result to_result(const std::string& area) const;
};

/// The recent results of one area or group.
class History {
 public:
  /// Rows this close to the newest one are always kept.
  static constexpr Duration kSpan = std::chrono::hours{24};

  /// Takes results in any order. One without a count leaves a gap, and displaces no row. Rows from after
  /// `now` have room of their own, so they displace none from the past.
  void add(const Result& result, Duration step, Time now);

  /// The newest row that is not from after `now`; null if there is none.
  const HistoryRow* last_counted(Time now) const;
  /// Counted windows, oldest first. Rows from before kSpan stay while gaps leave room for them.
  const std::deque<HistoryRow>& rows() const { return rows_; }

 private:
  friend struct Stored<History>;

  std::deque<HistoryRow> rows_;
};

}  // namespace ratecount::outputs
