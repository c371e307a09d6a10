#include "processor/service/storage/state_lock.hpp"

#include <fmt/format.h>

#include "common/error.hpp"

namespace ratecount::service {

// The folder itself is locked, so there is no file to go stale or to need room on a full disk.
StateLock::StateLock(const std::filesystem::path& folder) {
  make_private_folder(folder);
  std::error_code error = folder_.open(folder);
  if (!error) error = folder_.lock();
  if (error == std::errc::operation_would_block) {
    throw UserError(fmt::format("another RateCount is using the state folder {}", folder.string()),
                    "Stop it, or give this one a state_dir of its own");
  }
  if (error) {
    throw UserError(fmt::format("cannot lock the state folder {}: {}", folder.string(), error.message()),
                    "Set state_dir to a folder on a local disk");
  }
}

}  // namespace ratecount::service
