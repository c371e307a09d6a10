#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "processor/counting/result.hpp"
#include "processor/outputs/usage/quarter.hpp"

namespace ratecount::outputs {

/// Today and this many days before it are always kept.
inline constexpr std::chrono::days kUsageKept = std::chrono::weeks{8};

/// Eight weeks of one area or group, by quarters of an hour in UTC. Local time is applied on reading, so
/// neither daylight saving nor a change of zone touches what is stored.
///
/// The newest day of counts is held window by window, since a backlog can still give a window again. Older
/// counts are summed into quarters. Days are given up only to make room, never for their age, so a clock
/// that is wrong for a while does not erase the weeks.
class UsageLog {
 public:
  /// The part of a window's last step that lies within one quarter.
  struct Piece {
    std::uint32_t end = 0;     ///< Seconds since 1970.
    std::uint16_t people = 0;  ///< As pack_people() gives.
    std::uint16_t seconds : 14 = 0;
    std::uint16_t occupied : 1 = 0;
    std::uint16_t replayed : 1 = 0;

    Time until() const { return Time{std::chrono::seconds{end}}; }
    Time since() const { return until() - std::chrono::seconds{seconds}; }
    Time quarter() const { return floor_to(since(), kQuarterHour); }
  };

  /// All that a log holds.
  struct Contents {
    std::vector<std::uint32_t> days;  ///< Since 1970 in UTC, in the order in which they were begun.
    std::string quarters;             ///< kDayBytes for each of the days, as pack_quarter() gives.
    std::vector<Piece> pieces;        ///< Oldest first. They do not overlap.
  };

  static constexpr std::size_t kDayBytes = kQuartersPerDay * kQuarterBytes;

  UsageLog() = default;
  /// Throws std::invalid_argument if the contents break their rules.
  explicit UsageLog(Contents contents);
  const Contents& contents() const { return held_; }

  /// Takes results in any order. A count stands for its window's last step, and replaces an earlier count of
  /// that time, except that a replay never replaces a live count. A lower bound, a result without a count and
  /// one from the future change nothing.
  void add(const Result& result, Duration step, Time now);

  /// The quarter that begins at `start`.
  UsageSum quarter(Time start) const;
  /// The days in UTC that may hold data, oldest first.
  std::vector<std::chrono::sys_days> days() const;

 private:
  void insert(const Piece& piece);
  void follow_clock_back(Time now);
  /// Moves the pieces of the quarter that begins at `start` into its sum.
  void close(Time start, Time now);
  std::optional<std::size_t> offset_of(Time start) const;
  void begin_day(std::uint32_t day, Time now);

  Contents held_;
};

}  // namespace ratecount::outputs
