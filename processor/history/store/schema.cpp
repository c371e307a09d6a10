#include "processor/history/store/schema.hpp"

#include <fmt/format.h>

#include "processor/history/quarter.hpp"

namespace ratecount::history {
namespace {

constexpr std::string_view kTables = R"(
CREATE TABLE site (name TEXT NOT NULL, commits INTEGER NOT NULL, entry INTEGER NOT NULL, clock INTEGER NOT NULL);
CREATE TABLE places (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, first_name TEXT NOT NULL,
  is_group INTEGER NOT NULL, configured INTEGER NOT NULL);
CREATE TABLE former_names (name TEXT PRIMARY KEY, place INTEGER NOT NULL) WITHOUT ROWID;
CREATE TABLE setups (place INTEGER, since INTEGER, capacity REAL, sensors TEXT NOT NULL, boundary TEXT NOT NULL,
  PRIMARY KEY (place, since)) WITHOUT ROWID;
CREATE TABLE members (place INTEGER, since INTEGER, area INTEGER, PRIMARY KEY (place, since, area)) WITHOUT ROWID;
CREATE TABLE head_counts (id INTEGER PRIMARY KEY, place INTEGER NOT NULL, time INTEGER NOT NULL,
  people REAL NOT NULL, estimate REAL, undone INTEGER, state BLOB NOT NULL);
CREATE INDEX head_counts_by_place ON head_counts (place, time);
CREATE TABLE learning (place INTEGER PRIMARY KEY, state BLOB NOT NULL);
CREATE TABLE corrections (place INTEGER PRIMARY KEY, since INTEGER NOT NULL, good_since INTEGER,
  final_before INTEGER NOT NULL, calibration BLOB NOT NULL);
CREATE TABLE results (place INTEGER, time INTEGER, seconds INTEGER, window_seconds INTEGER, devices REAL,
  devices_sd REAL, people REAL, people_low REAL, people_high REAL, occupied INTEGER, bursts INTEGER,
  status INTEGER, calibration INTEGER, doubts INTEGER, lower_bound INTEGER, replayed INTEGER,
  counted_with INTEGER, ladder BLOB, PRIMARY KEY (place, time)) WITHOUT ROWID;
CREATE TABLE days (place INTEGER NOT NULL, start INTEGER NOT NULL, quarters BLOB NOT NULL, UNIQUE (place, start));
CREATE TABLE ladders (place INTEGER, start INTEGER, devices BLOB NOT NULL, counted BLOB, counted_with INTEGER,
  PRIMARY KEY (place, start)) WITHOUT ROWID;
CREATE TABLE events (time INTEGER NOT NULL, place INTEGER, text TEXT NOT NULL);
CREATE TABLE page_rooms (revision INTEGER NOT NULL, toml BLOB NOT NULL);
)";

/// Unpacks the areas' days in plain SQL, for people who query the file themselves.
std::string quarter_hours_view() {
  using namespace quarter_bytes;
  const auto byte = [](std::size_t at) {
    return fmt::format("(instr('{0}', substr(hex, {1}, 1)) * 16 + instr('{0}', substr(hex, {2}, 1)))",
                       "123456789ABCDEF", 2 * at + 1, 2 * at + 2);
  };
  const auto number = [&byte](std::size_t index) {
    return fmt::format("({0} + 256 * ({1} & 31)) * ('1e' || ({1} >> 5)) / 100.0", byte(2 * index),
                       byte(2 * index + 1));
  };
  return fmt::format(
      R"(CREATE VIEW quarter_hours AS
WITH RECURSIVE numbers (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers WHERE n < 95)
SELECT name AS area, start, {unit} * {seconds} AS seconds, {unit} * {occupied} AS occupied_seconds,
  {people} AS people, {low} AS people_low, {high} AS people_high, {peak} AS peak,
  CASE {flags} & 3 WHEN 0 THEN 'none' WHEN 1 THEN 'rough' ELSE 'good' END AS calibration,
  {flags} >> 2 & 1 AS corrected, {flags} >> 3 & 1 AS replayed
FROM (SELECT place, start + 900 * n AS start, hex(substr(quarters, {size} * n + 1, {size})) AS hex FROM days, numbers)
JOIN places ON id = place WHERE NOT is_group AND {seconds} > 0;)",
      fmt::arg("unit", kSecondsPerUnit), fmt::arg("seconds", byte(kSeconds)),
      fmt::arg("occupied", byte(kOccupiedSeconds)), fmt::arg("people", number(0)), fmt::arg("low", number(1)),
      fmt::arg("high", number(2)), fmt::arg("peak", number(3)), fmt::arg("flags", byte(kFlags)),
      fmt::arg("size", kSize));
}

void verify_structure(Database& database, std::string_view table) {
  const std::string sql =
      table.empty() ? "PRAGMA integrity_check(1)" : fmt::format("PRAGMA integrity_check({})", table);
  const std::string verdict = database.one<std::string>(sql).value_or("");
  if (verdict != "ok") throw DatabaseError(DatabaseError::Kind::damaged, "its pages are inconsistent");
}

void verify_seals(Database& database, std::string_view sql) {
  for (Rows rows = database.query(sql); rows.next();) unsealed(rows.get<std::string_view>(0));
}

std::string definitions_in(Database& database) {
  std::string text;
  for (Rows rows = database.query("SELECT sql FROM sqlite_schema ORDER BY rowid"); rows.next();)
    text.append(rows.get<std::string_view>(0)).append(";\n");
  return text;
}

}  // namespace

void create_tables(Database& database, std::string_view site) {
  // Each result changes a few pages, so small ones spare an SD card.
  database.execute(
      fmt::format("PRAGMA page_size = 1024; PRAGMA auto_vacuum = INCREMENTAL; BEGIN; {} {}"
                  "PRAGMA user_version = {};",
                  kTables, quarter_hours_view(), kSchemaVersion));
  database.run("INSERT INTO site VALUES (?, 0, 0, 0)", site);
  database.execute("COMMIT");
}

SiteRow site_row(Database& database) {
  Rows rows = database.query("SELECT name, commits, entry, clock FROM site");
  if (!rows.next()) return {};
  return {rows.get<std::string>(0), rows.get<std::int64_t>(1), rows.get<std::uint64_t>(2), rows.get<Time>(3)};
}

void verify(Database& database, Verified part) {
  // A changed letter in a table's definition passes SQLite's own check. Users may have added their own.
  const std::string definitions = definitions_in(database);
  for (std::size_t start = kTables.find("CREATE"); start != std::string_view::npos;
       start = kTables.find("CREATE", start + 1)) {
    if (definitions.find(kTables.substr(start, kTables.find(';', start) - start)) == std::string::npos)
      throw DatabaseError(DatabaseError::Kind::damaged, "a table is missing or changed");
  }
  if (part == Verified::everything) {
    verify_structure(database, "");
    verify_seals(database, "SELECT quarters FROM days");
  } else {
    for (const char* table : {"site", "places", "former_names", "setups", "members", "head_counts",
                              "learning", "corrections", "page_rooms"})
      verify_structure(database, table);
  }
  verify_seals(database,
               "SELECT state FROM head_counts UNION ALL SELECT state FROM learning "
               "UNION ALL SELECT calibration FROM corrections UNION ALL SELECT toml FROM page_rooms");
}

}  // namespace ratecount::history
