#pragma once

// The areas and groups that were made on the page.

#include <cstdint>
#include <string>

#include "processor/history/store/database.hpp"

namespace ratecount::history {

struct StoredRooms {
  std::uint64_t revision = 0;
  std::string toml;

  bool operator==(const StoredRooms&) const = default;
};

inline StoredRooms stored_rooms(Database& database) {
  Rows rows = database.query("SELECT revision, toml FROM page_rooms");
  if (!rows.next()) return {};
  return {rows.get<std::uint64_t>(0), std::string(unsealed(rows.get<std::string_view>(1)))};
}

/// Does nothing unless the stored revision is the `expected` one.
inline void replace_rooms(Database& database, std::uint64_t expected, const StoredRooms& rooms) {
  if (stored_rooms(database).revision != expected) return;
  database.run("DELETE FROM page_rooms");
  database.run("INSERT INTO page_rooms VALUES (?, ?)", rooms.revision, Blob{sealed(rooms.toml)});
}

}  // namespace ratecount::history
