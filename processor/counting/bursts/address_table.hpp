#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "schemas/batch.hpp"

namespace ratecount::counting {

/// What is remembered of one pseudonym. The table packs these fields, which limits their ranges.
struct Sighting {
  static constexpr std::uint32_t kBurstNumbers = 1024;
  static constexpr Duration kNever{0xFFFF'FFFF};  ///< Longer than any interval.

  Time burst_start;                ///< The start of its latest burst, between 1970 and 2255.
  std::uint32_t burst_number = 0;  ///< Of that burst, modulo kBurstNumbers.
  Duration inside_ago = kNever;    ///< From its latest burst inside to burst_start; at most kNever.
  std::chrono::seconds present{};  ///< From its arrival to burst_start; at most 48 days.
  std::chrono::minutes keep{1};    ///< It is forgotten this long after burst_start; at most 34 hours.
};

/// The pseudonyms that an area has heard lately. Just after a rotation, a device is stored under both its old
/// and its new pseudonym.
///
/// These tables take most of a large site's memory. A library's hash map grows by doubling and needed twice
/// as much as this one, which is packed and resized at each sweep.
class AddressTable {
 public:
  static constexpr std::size_t kMaxEntries = 500'000;

  /// Nothing if unknown or forgotten at `time`.
  std::optional<Sighting> find(std::uint64_t id, std::uint64_t previous_id, Time time) const;
  void store(std::uint64_t id, std::uint64_t previous_id, const Sighting& sighting);
  /// Deletes what find() would no longer return.
  void sweep(Time time);

  bool full() const { return size_ >= kMaxEntries; }
  std::uint64_t size() const { return size_; }
  /// Visits every entry, in order of burst_start and then of pseudonym.
  void for_each(const std::function<void(std::uint64_t id, const Sighting&)>& visit) const;
  /// Makes room for this many entries, which are then restored with store().
  void reserve(std::size_t entries);

 private:
  /// The pseudonym and the packed sighting; all zero while free.
  using Slot = std::array<std::uint64_t, 3>;

  std::size_t after(std::size_t position) const { return position + 1 == tags_.size() ? 0 : position + 1; }
  /// The first position from this one on that has the tag or is free.
  std::size_t next_candidate(std::size_t position, std::uint8_t tag) const;
  /// The slot that holds the pseudonym, or else the free one where it belongs.
  std::size_t position_of(std::uint64_t id) const;
  const Slot& slot_of(std::uint64_t id) const;
  void put(const Slot& slot);
  /// Empties the slots from `position` up to the next free one, and puts back the entries that are not
  /// forgotten. They may have been pushed past a slot that is now free.
  void sweep_run(std::size_t position, Time time);
  void resize(std::size_t capacity);

  std::vector<Slot> slots_ = std::vector<Slot>(16);  ///< Open addressing with linear probing; never full.
  /// A byte of each slot's hash, or 0 if it is free, so that probing stays within a cache line.
  std::vector<std::uint8_t> tags_ = std::vector<std::uint8_t>(16);
  std::uint64_t size_ = 0;
  std::uint64_t size_after_sweep_ = 0;
};

}  // namespace ratecount::counting
