#pragma once

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <filesystem>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "processor/history/mirror.hpp"

namespace ratecount::history {

/// All that a site has gathered. The counting thread queues its changes here, and a thread of the archive's
/// own writes them. Every function is safe from any thread.
class Archive {
 public:
  struct Status {
    std::string unsaved;  ///< Why changes cannot be written; empty while they can.
    std::string damage;   ///< The cause and the remedy, while a damaged database is kept.
    std::uint64_t lost = 0;
    std::uint64_t bytes = 0;
  };

  /// Opens or creates the site's database. Throws UserError.
  Archive(const std::filesystem::path& state_dir, std::string site);

  // These three only queue. What is still queued at the end is dropped, because the journal has it.
  void add(Change change);
  /// It replaces a change with the same key that is still queued.
  void add(const std::string& key, Change change);
  /// It waits for the disk only while a replay is far ahead of it.
  void add(std::vector<Row> rows);
  /// Has the thread write what is queued, as the state after the journal's `entry`.
  void write_soon(std::uint64_t entry, Time now);
  /// Runs a job on the archive's thread.
  void post(std::function<void()> job);

  // The next two wait for the disk, and write what is queued first.
  /// Makes it survive a power cut, in both copies. If it cannot, it returns the cause.
  std::string flush();
  /// `reader` may be run twice. Throws DatabaseError.
  void read(const std::function<void(Database&)>& reader);
  /// The same for what is in the file, without writing anything.
  void read_unchanged(const std::function<void(Database&)>& reader);
  /// The last journal entry that the file includes.
  std::uint64_t entry();

  Status status() const;

 private:
  /// Call it with `files_mutex_` held.
  std::string write(Outlasts outlasts);
  void work(const std::stop_token& stop);

  const std::filesystem::path file_;
  std::mutex files_mutex_;  ///< Guards the next two.
  Mirror mirror_;
  std::chrono::steady_clock::time_point next_try_;

  mutable std::mutex mutex_;  ///< Guards what follows. Never held while waiting for the disk.
  std::condition_variable_any has_work_;
  Commit queued_;
  bool write_wanted_ = false;
  std::deque<std::function<void()>> jobs_;
  std::string unsaved_;
  std::uint64_t dropped_rows_ = 0;
  std::uint64_t failed_changes_ = 0;
  std::jthread thread_;  ///< Last, so that it ends first.
};

}  // namespace ratecount::history
