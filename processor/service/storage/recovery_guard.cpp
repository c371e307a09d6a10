#include "processor/service/storage/recovery_guard.hpp"

#include <fmt/format.h>

#include <fstream>
#include <tuple>

namespace ratecount::service {
namespace {

constexpr std::uint64_t kDeathsBeforeSkipping = 2;
constexpr int kRecoveryFileVersion = 1;

}  // namespace

// The file is text: its version and the entry being applied, then each entry with its number of deaths.
// Failures to write it are ignored, because a full disk must not keep the service from starting.
RecoveryGuard::RecoveryGuard(std::filesystem::path path) : path_(std::move(path)) {
  std::ifstream before(path_);
  int version = 0;
  EntryNumber last = 0;
  watching_ = before >> version >> last && version == kRecoveryFileVersion;
  for (EntryNumber entry = 0; watching_ && before >> entry;) before >> deaths_[entry];
  if (watching_ && last != 0) ++deaths_[last];

  std::ignore = file_.create(path_);
  write(0);
}

bool RecoveryGuard::may_apply(EntryNumber entry) {
  if (!watching_) return true;
  const auto found = deaths_.find(entry);
  if (found != deaths_.end() && found->second >= kDeathsBeforeSkipping) {
    skipped_ = true;
    return false;
  }
  write(entry);
  return true;
}

void RecoveryGuard::finish() {
  if (skipped_) return write(0);
  std::error_code ignored;
  std::filesystem::remove(path_, ignored);
}

void RecoveryGuard::write(EntryNumber current) const {
  std::string text = fmt::format("{} {:020}\n", kRecoveryFileVersion, current);
  for (const auto& [entry, deaths] : deaths_) text += fmt::format("{} {}\n", entry, deaths);
  std::ignore = file_.write_at(0, text);
}

}  // namespace ratecount::service
