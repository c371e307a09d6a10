#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <system_error>

namespace ratecount::service {

/// Streams what `save` writes into a compressed, checksummed file, which replaces `path` once it is safely on
/// disk. On an error the previous checkpoint stays; the stream itself never fails. `version` is the
/// content's.
[[nodiscard]] std::error_code write_checkpoint(const std::filesystem::path& path, std::uint32_t version,
                                               const std::function<void(std::ostream&)>& save);

enum class CheckpointState { missing, loaded, damaged };

/// Verifies the whole file, then streams it to `load` with the version that it was written with.
///
/// If it is damaged, or `load` finds that it makes no sense and throws, the cause is logged and the file is
/// renamed to "<path>.damaged"; discard what `load` has read by then. It may hold pseudonyms, so
/// write_checkpoint() deletes it a day later.
/// Throws UserError, and leaves the file alone, if it cannot be opened, does not fit in memory, or is newer
/// than `newest_version`.
[[nodiscard]] CheckpointState read_checkpoint(
    const std::filesystem::path& path, std::uint32_t newest_version,
    const std::function<void(std::istream&, std::uint32_t version)>& load);

/// The cause and the remedy while a damaged copy of the checkpoint is kept, and otherwise nothing.
std::string damaged_checkpoint_problem(const std::filesystem::path& path);

}  // namespace ratecount::service
