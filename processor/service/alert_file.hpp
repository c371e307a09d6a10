#pragma once

#include <atomic>
#include <filesystem>
#include <string>

#include "processor/outputs/alerts/alert_book.hpp"

namespace ratecount::service {

/// Keeps the open alerts and the unsent notices in the state folder. They are not in the checkpoint, because
/// the journal cannot say what has been sent since.
class AlertFile {
 public:
  explicit AlertFile(const std::filesystem::path& state_dir) : path_(state_dir / "alerts.json") {}

  /// A damaged file is logged and counts as empty, so that whatever is still wrong is raised again.
  outputs::AlertRecords load() const;
  /// Makes the records survive a kill, without waiting for the disk.
  std::error_code save(const outputs::AlertRecords& records);
  /// Makes them survive a power cut. Safe from any thread.
  void sync();

 private:
  const std::filesystem::path path_;
  std::atomic<bool> unsynced_ = false;
};

}  // namespace ratecount::service
