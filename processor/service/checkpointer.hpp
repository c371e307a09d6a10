#pragma once

#include <atomic>
#include <cstdint>
#include <future>
#include <optional>
#include <string>

#include "common/log.hpp"
#include "processor/service/event_queue.hpp"
#include "processor/service/outputs.hpp"
#include "processor/service/storage/saved_state.hpp"

namespace ratecount::service {

/// Keeps a site's state on disk: writes checkpoints, shortens the journal, and reports a full disk. Counting
/// pauses only for a snapshot, which another thread encodes and writes. Call everything but sync() on the
/// loop's thread.
class Checkpointer {
 public:
  /// `state` must be as loaded from the checkpoint, before the journal is applied. All arguments must outlive
  /// the checkpointer.
  Checkpointer(const config::Config& config, const SavedState& state, EventQueue& events, Outputs& outputs,
               history::Archive& archive, Time now);

  /// Begins a checkpoint when one is due. Call it about once a second.
  void pulse(Time now);
  /// Makes a checkpoint due at the next pulse.
  void hurry() { period_ = {}; }
  /// Writes a checkpoint, and waits for the disk. Returns whether all state is saved.
  bool save_now(Time now);
  /// Makes the journal and the outbox survive a power cut. Safe from any thread.
  void sync();

  void add_status(const StatusList& list) const;

 private:
  /// Takes a snapshot, unless nothing has changed or the outputs' points are not safe yet.
  std::optional<StateSnapshot> begin(Time now);
  /// May run on another thread. Returns the cause of a failure.
  std::string write(StateSnapshot snapshot);
  /// Waits for the checkpoint that is being written, if one is.
  void finish(Time now);
  /// Takes the outcome of an attempt to save.
  void settle(std::string error, Time now);
  std::string disk_problem(const history::Archive::Status& database) const;

  const config::Config& config_;
  const SavedState& state_;
  EventQueue& events_;
  Outputs& outputs_;
  history::Archive& archive_;
  EntryNumber saved_;  ///< The last entry that a checkpoint of today's version includes.
  EntryNumber being_saved_ = 0;
  Time period_;  ///< The five-minute period in which the latest checkpoint was begun.
  std::atomic<std::uint64_t> bytes_ = 0;
  Duration pause_{};
  std::string error_;
  std::atomic<bool> sync_failed_ = false;
  ThrottledLog log_;
  std::future<std::string> writing_;  ///< Last, since its destructor waits for the thread.
};

}  // namespace ratecount::service
