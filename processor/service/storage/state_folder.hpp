#pragma once

// The service's own files in a site's state folder. Those of the database are in history/store/files.hpp.

#include <filesystem>

namespace ratecount::service {

inline std::filesystem::path checkpoint_file(const std::filesystem::path& state_dir) {
  return state_dir / "checkpoint";
}
inline std::filesystem::path journal_folder(const std::filesystem::path& state_dir) {
  return state_dir / "journal";
}
inline std::filesystem::path outbox_folder(const std::filesystem::path& state_dir) {
  return state_dir / "outbox";
}

}  // namespace ratecount::service
