#pragma once

#include <filesystem>
#include <map>

#include "common/storage/file.hpp"
#include "common/storage/segment_log.hpp"

namespace ratecount {

/// Keeps a journal entry that kills the process from killing it at every start.
///
/// A file marks a recovery that is under way. If a start finds it, the last recovery died, and this one notes
/// each entry in the file before it applies it. An entry at which two such recoveries died is skipped.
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

}  // namespace ratecount
