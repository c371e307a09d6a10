#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "processor/counting/site.hpp"
#include "processor/history/archive.hpp"
#include "processor/history/store/head_counts.hpp"

namespace ratecount::history {

/// Passes what a running site gathers to its archive, and gives it back after a start. Use it on the counting
/// thread. Only the constructor and restore() wait for the disk.
class Recorder {
 public:
  /// `site` and `archive` must outlive it. Counts older than `keep` are deleted. Throws DatabaseError.
  Recorder(Site& site, Archive& archive, std::optional<Duration> keep, Time now);

  /// Each place's newest row at the start.
  const std::vector<Result>& newest_rows() const { return newest_rows_; }

  /// Gives the engine what its areas had learnt by the journal entry `as_of`. Later entries are then applied
  /// as they were at the time.
  void restore(std::uint64_t as_of);
  /// Call it once the journal has been applied. It makes up for entries that the journal has lost.
  void finish_restoring();

  void add(std::span<const Result> results);
  /// Whether the database keeps an earlier live count in place of this result, as after a start with the
  /// clock behind.
  bool keeps_earlier_count(const Result& result) const;
  void undo(std::uint64_t head_count, std::uint64_t entry);
  /// Has the head counts and calibrations that have changed written, with all else that is queued, as the
  /// state after the journal's `entry`.
  void save_lessons(std::uint64_t entry, Time now);
  /// Says that the clock has been put back from `before` while the service ran. New rows up to that time then
  /// replace those that it had stamped.
  void clock_went_back(Time before) { overruled_until_ = std::max(overruled_until_, before); }

  /// save_lessons(), and what else is due. Call it about once a second, and just before a checkpoint.
  void pulse(std::uint64_t entry, Time now);
  /// Makes the next pulse store the areas' findings, which it otherwise does a few times a day.
  void hurry() { findings_period_.reset(); }

 private:
  bool overrules(const Result& result) const { return !result.replay && result.time <= overruled_until_; }
  void forget_old_counts(Time now);

  Site& site_;
  Archive& archive_;
  std::optional<Duration> keep_;
  std::map<std::string, Duration, std::less<>> steps_;
  std::map<std::string, std::vector<PlaceId>> stored_as_;      ///< For each area, until it is restored.
  std::map<std::string, std::vector<StoredHeadCount>> later_;  ///< Given or undone after `as_of`.
  std::set<std::uint64_t> undone_while_restoring_;
  std::vector<Result> newest_rows_;
  std::map<std::string, counting::Spans> counted_ahead_;  ///< Stored live time that lay ahead at the start.
  Time overruled_until_;
  Time may_forget_from_;
  std::optional<Time> forgotten_on_;
  std::optional<Time> findings_period_;
};

}  // namespace ratecount::history
