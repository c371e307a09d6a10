#pragma once

// The files of a site's database: opening, checking, copying and setting aside.

#include <filesystem>
#include <optional>
#include <string>

#include "processor/history/store/database.hpp"

namespace ratecount::history {

inline std::filesystem::path database_file(const std::filesystem::path& state_dir) {
  return state_dir / "site.db";
}
/// A second database, which gets every change too.
inline std::filesystem::path spare_file(const std::filesystem::path& state_dir) {
  return state_dir / "site.spare.db";
}

/// Throws UserError, and touches nothing, if a newer RateCount wrote the file. The file must not be open.
void refuse_newer_database(const std::filesystem::path& file);

enum class Sharing : std::uint8_t { with_readers, exclusive };

/// Opens and verifies a database for the service. Throws DatabaseError, or UserError if it is another site's.
Database open_database(const std::filesystem::path& file, const std::string& site, Sharing sharing);

/// Opens a database that a service may be using; nothing if there is none. Throws DatabaseError or UserError.
std::optional<Database> read_database(const std::filesystem::path& file);

/// The same, but it also works on a full disk. Sharing needs a further file, so there it locks others out.
std::optional<Database> read_alone_if_need_be(const std::filesystem::path& file);

// The next three replace `file` once the new one is whole and on the disk. `file` must not be open.
void create_database(const std::filesystem::path& file, const std::string& site);
void copy_database(Database& source, const std::filesystem::path& file);
/// The copy is verified, and needs no other file beside it.
void back_up_database(Database& source, const std::filesystem::path& file);

/// Renames a damaged database and its log, and returns the new name. It never replaces an earlier one.
std::filesystem::path set_aside_database(const std::filesystem::path& file);
/// The name of a file that was set aside from this database, if one is still there.
std::optional<std::string> damaged_copy_of(const std::filesystem::path& file);

}  // namespace ratecount::history
