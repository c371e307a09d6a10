#pragma once

#include <filesystem>

#include "common/storage/file.hpp"

namespace ratecount::service {

/// Keeps other processes out of a state folder. The kernel drops the lock however its holder ends.
class StateLock {
 public:
  /// Creates the folder if need be. Throws UserError if it cannot be written or is in use.
  explicit StateLock(const std::filesystem::path& folder);

 private:
  File folder_;
};

}  // namespace ratecount::service
