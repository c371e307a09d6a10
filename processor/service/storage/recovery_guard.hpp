#pragma once

#include <filesystem>
#include <map>

#include "common/storage/file.hpp"
#include "common/storage/segment_log.hpp"

namespace ratecount::service {

/// Prevents a journal entry that crashes the process from crashing it again at every start.
///
/// A file exists while a recovery is under way. If it is found at the start, the last recovery crashed, and
/// this one writes each entry's number to the file before applying the entry. An entry at which two such
/// recoveries crashed is skipped.
class RecoveryGuard {
 public:
  explicit RecoveryGuard(std::filesystem::path path);

  /// False if the entry is to be skipped.
  bool may_apply(EntryNumber entry);
  /// Says that the recovery has ended. Skipped entries stay on record, since they stay in the journal.
  void finish();

 private:
  void write(EntryNumber current) const;

  std::filesystem::path path_;
  File file_;
  bool watching_ = false;
  bool skipped_ = false;
  std::map<EntryNumber, std::uint64_t> deaths_;
};

}  // namespace ratecount::service
