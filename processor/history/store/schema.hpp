#pragma once

// The tables of a site's database. docs/database.md describes them.

#include <cstdint>
#include <string_view>

#include "processor/history/store/database.hpp"

namespace ratecount::history {

/// The database's user_version.
inline constexpr std::uint32_t kSchemaVersion = 1;

/// Makes the tables in an empty database.
void create_tables(Database& database, std::string_view site);

/// Throws DatabaseError if the database is damaged. The tables of counts, which grow for years, are read only
/// if `whole`. Damage to them otherwise shows when they are used.
void verify(Database& database, bool whole);

}  // namespace ratecount::history
