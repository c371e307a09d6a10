#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <deque>
#include <filesystem>
#include <functional>
#include <mutex>
#include <optional>
#include <system_error>

#include "common/storage/segment_log.hpp"
#include "processor/service/event.hpp"

namespace ratecount::service {

/// Carries events from the thread that receives them to the loop, through the journal.
class EventQueue {
 public:
  struct Entry {
    EntryNumber number = 0;
    Event event;
  };

  /// The journal continues after the entry `applied`.
  EventQueue(const std::filesystem::path& folder, EntryNumber applied)
      : journal_(folder, {.start_after = applied}) {}

  /// Journals the event and queues it, even if the disk is full. Returns true if the queue was empty, in
  /// which case the loop must be woken.
  bool put(Event event);
  /// Like put(), but throws std::system_error and queues nothing if the event cannot be journalled.
  bool put_if_journalled(Event event);
  std::optional<Entry> take();

  /// Blocks while the loop is far behind, so that further messages wait at the broker.
  void wait_for_room();
  /// Makes wait_for_room() return at once from now on.
  void stop_waiting();

  /// Visits the journalled events after `applied`. Returns the number of those that could not be read.
  std::uint64_t replay(EntryNumber applied, const std::function<void(Entry)>& visit);

  /// The first journalled event after `applied`.
  std::optional<EntryNumber> first_after(EntryNumber applied);

  /// Makes the journal survive a power cut. Ticks and batches without records wait for the next other event
  /// or for the system, which spares an SD card while a room is silent. Safe from any thread.
  std::error_code sync();

  SegmentLog& journal() { return journal_; }
  /// Why an event after the entry `saved` is missing from the journal, if one is.
  std::error_code journal_error(EntryNumber saved) const;

 private:
  static constexpr std::size_t kMaxWaitingWeight = 200'000;  ///< In records.

  bool enqueue(SegmentLog::Appended appended, Event event);

  SegmentLog journal_;
  std::mutex order_mutex_;  ///< Keeps the journal and the queue in the same order.
  mutable std::mutex mutex_;
  std::condition_variable has_room_;
  std::deque<Entry> waiting_;
  std::size_t weight_ = 0;
  bool stopping_ = false;
  SegmentLog::Appended last_failure_;
  std::atomic<bool> worth_syncing_ = false;
};

}  // namespace ratecount::service
