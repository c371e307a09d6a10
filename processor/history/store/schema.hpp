#pragma once

// The tables of a site's database. docs/database.md describes them.

#include <cstdint>
#include <string>
#include <string_view>

#include "processor/history/store/database.hpp"

namespace ratecount::history {

/// The database's user_version.
inline constexpr std::uint32_t kSchemaVersion = 1;

/// Makes the tables in an empty database.
void create_tables(Database& database, std::string_view site);

/// The one row of the table `site`.
struct SiteRow {
  std::string name;
  std::int64_t commits = 0;
  std::uint64_t entry = 0;  ///< The last journal entry that the database includes.
  Time clock;               ///< The service's, at the last commit.
};

/// Its name is empty if the row is missing.
SiteRow site_row(Database& database);

enum class Verified : std::uint8_t {
  everything,
  all_but_counts,  ///< The tables of counts grow for years. Damage to them then shows when they are used.
};

/// Throws DatabaseError if the database is damaged.
void verify(Database& database, Verified part);

}  // namespace ratecount::history
