#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "schemas/time.hpp"

namespace ratecount {

inline constexpr std::size_t kMaxRecordsPerBatch = 10'000;
inline constexpr std::size_t kMaxPayloadBytes = 2'000'000;
/// The start of the year 2200. Times in a batch lie between 1970 and this.
inline constexpr Time kLatestTime{std::chrono::seconds{7'258'118'400}};

/// For this long after the daily rotation, a record carries the old pseudonym too.
inline constexpr Duration kRotationOverlap = std::chrono::minutes{30};
/// When pseudonyms rotate unless the site chooses otherwise, as time after midnight UTC.
inline constexpr Duration kDefaultRotateAt = std::chrono::hours{3};

/// A file has no heartbeats, so a silence in it up to this long counts as an empty room, and a longer one as
/// missing data.
inline constexpr Duration kLongestReplaySilence = std::chrono::hours{1};

inline constexpr std::int8_t kUnknownSignal = 0;
inline constexpr std::int16_t kUnknownSequence = -1;

/// One probe request, with nothing in it that names a device or a network.
struct Record {
  Time time;
  std::uint64_t id = 0;           ///< Keyed pseudonym of the address.
  std::uint64_t previous_id = 0;  ///< The pseudonym before the rotation; 0 outside the overlap.
  std::uint64_t kind = 0;         ///< Keyed digest of the capability elements; 0 if unknown.
  std::uint16_t mhz = 0;          ///< 0 if unknown.
  std::int16_t sequence = kUnknownSequence;
  std::int8_t signal = kUnknownSignal;  ///< dBm
  bool local = false;                   ///< Locally administered, which nearly always means random.

  bool operator==(const Record&) const = default;
};

/// A sniffer's running totals since it started.
struct SnifferTotals {
  std::uint64_t frames = 0;    ///< Frames read, of any type.
  std::uint64_t damaged = 0;   ///< Bad checksum or malformed.
  std::uint64_t ignored = 0;   ///< On the ignore list, or sent by the radio itself.
  std::uint64_t missed = 0;    ///< Lost before the sniffer could use them, as by the kernel.
  std::uint64_t overflow = 0;  ///< Records pushed out of the full outage buffer.

  bool operator==(const SnifferTotals&) const = default;
};

/// One message from a sensor. Without records it is a heartbeat. All times are by the sensor's clock.
struct Batch {
  /// Random for each run of a sniffer; 0 if the sender does not number its batches.
  std::uint64_t session = 0;
  /// 1, 2, 3... within the session, without gaps. A batch sent again keeps its number and records.
  std::uint64_t number = 0;
  /// The moment of this attempt to send. Skew is judged from it alone.
  std::optional<Time> sent;
  /// A monotonic clock at that moment, which tells a step of the clock from a delay.
  std::optional<Duration> uptime;
  /// Start of the unbroken stretch in which the sensor has listened and lost nothing.
  std::optional<Time> since;
  /// Every record from before this time is in this batch or an earlier one. Later ones may be too.
  std::optional<Time> until;
  bool hearing = true;  ///< False if the radio was gone or deaf from the last `until` to this one.
  bool replay = false;  ///< From a file: its times stand, and it closes windows by its own progress.
  bool end = false;     ///< The last batch of a replay.
  /// Identifies the site key and the rotation hour without revealing the key; 0 if not given.
  std::uint32_t key_id = 0;
  SnifferTotals totals;
  std::vector<Record> records;

  bool operator==(const Batch&) const = default;
};

}  // namespace ratecount
