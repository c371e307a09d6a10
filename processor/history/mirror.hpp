#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "processor/history/store/results.hpp"

namespace ratecount::history {

/// It is run on the database and on its spare copy, so it must depend on nothing but what they hold.
using Change = std::function<void(Database&)>;

/// What is written in one transaction. Its parts are applied in this order.
struct Commit {
  std::vector<Change> changes;
  std::map<std::string, Change> latest;  ///< Those of which only the last with each key matters.
  std::vector<Row> rows;
  std::uint64_t entry = 0;  ///< The last journal entry that it includes.
  Time clock;

  bool empty() const { return changes.empty() && latest.empty() && rows.empty(); }
};

/// What a write outlasts. To outlast a power cut, it has to wait for the disk.
enum class Outlasts : std::uint8_t { a_kill, a_power_cut };

/// A site's database and its spare copy, which get the same commits. Each is made anew from the other if it
/// is damaged. For one thread at a time.
class Mirror {
 public:
  /// Opens or creates the database. Throws UserError.
  Mirror(const std::filesystem::path& state_dir, std::string site);

  /// Queues a commit for both files.
  void add(Commit commit);
  /// Writes what is queued. If some of it is still queued afterwards, it returns the cause.
  std::string write(Outlasts outlasts);
  /// Runs `reader` on the database. If that shows damage, it is run again after the repair. Throws
  /// DatabaseError.
  void read(const std::function<void(Database&)>& reader);

  std::size_t waiting_rows() const;
  /// Changes that failed for another reason than the disk.
  std::uint64_t failed_changes() const { return failed_changes_; }

 private:
  struct Copy {
    std::filesystem::path file;
    std::optional<Database> database;  ///< Nothing until it has been made anew.
    std::deque<std::shared_ptr<const Commit>> waiting;
  };

  void open_main();
  void open_spare();
  void discard(Copy& copy, const DatabaseError& damage);
  /// Makes a discarded copy anew from the other, or an empty database if both are gone.
  void renew_main();
  void renew_spare();
  void write(Copy& copy, Outlasts outlasts);
  void apply(Database& database, const Change& change);

  std::string site_;
  Copy main_;
  Copy spare_;
  bool main_is_exclusive_ = false;  ///< It was opened on a full disk, and no backup can read it.
  std::uint64_t failed_changes_ = 0;
};

}  // namespace ratecount::history
