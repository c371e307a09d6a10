#include "processor/history/store/files.hpp"

#include <fmt/format.h>

#include <functional>

#include "common/error.hpp"
#include "common/storage/file.hpp"
#include "common/storage/format.hpp"
#include "processor/history/store/schema.hpp"

namespace ratecount::history {
namespace {

namespace fs = std::filesystem;

/// Verifying this much at each start takes about a second.
constexpr std::uintmax_t kMostVerifiedWhole = 64U << 20U;

fs::path with_suffix(fs::path file, std::string_view suffix) { return file.concat(suffix); }

void require_done(std::error_code error) {
  if (error) throw DatabaseError(DatabaseError::Kind::unavailable, error.message());
}

void remove_logs(const fs::path& file) {
  std::error_code ignored;
  for (const char* suffix : {"-wal", "-shm", "-journal"}) fs::remove(with_suffix(file, suffix), ignored);
}

void refuse_newer_schema(Database& database, const fs::path& file) {
  refuse_newer(file, database.one<std::uint32_t>("PRAGMA user_version").value_or(0), kSchemaVersion);
}

void replace_database(const fs::path& file, const std::function<void(Database&)>& fill) {
  const fs::path temporary = with_suffix(file, FileReplacement::kSuffix);
  std::error_code error;
  fs::remove(temporary, error);
  remove_logs(temporary);
  try {
    Database database(temporary, Database::Access::write);
    database.execute("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF");
    fill(database);
  } catch (const DatabaseError&) {
    fs::remove(temporary, error);
    throw;
  }
  require_done(sync_path(temporary));
  remove_logs(file);  // They would be applied to the new file.
  fs::rename(temporary, file, error);
  require_done(error);
  require_done(sync_path(fs::absolute(file).parent_path()));
}

}  // namespace

void refuse_newer_database(const fs::path& file) {
  // SQLite's header is read by hand, because opening the database could change its files.
  constexpr std::string_view kMagic = "SQLite format 3";
  constexpr std::size_t kUserVersionAt = 60;
  File opened;
  if (opened.open(file) || opened.read_at(0, kMagic.size()) != kMagic) return;
  const std::string big_endian = opened.read_at(kUserVersionAt, 4);
  if (big_endian.size() == 4)
    refuse_newer(file, decode_u32(std::string(big_endian.rbegin(), big_endian.rend())), kSchemaVersion);
}

Database open_database(const fs::path& file, const std::string& site, Sharing sharing) {
  Database database(file, Database::Access::write);
  if (sharing == Sharing::exclusive) database.execute("PRAGMA locking_mode = EXCLUSIVE");
  try {
    refuse_newer_schema(database, file);
    std::error_code unknown;
    const bool is_small = fs::file_size(file, unknown) <= kMostVerifiedWhole;
    verify(database, is_small ? Verified::everything : Verified::all_but_counts);
  } catch (const DatabaseError& error) {
    // These statements fail for no other reason than a header that makes no sense.
    if (error.kind != DatabaseError::Kind::other) throw;
    throw DatabaseError(DatabaseError::Kind::damaged, error.what());
  }
  if (const std::string owner = site_row(database).name; owner != site) {
    throw UserError(fmt::format("{} holds the data of the site \"{}\"", file.string(), owner),
                    "Give each site its own state_dir");
  }
  database.execute(
      "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = FAST; "
      "PRAGMA temp_store = MEMORY; PRAGMA wal_autocheckpoint = 250; PRAGMA journal_size_limit = 300000");
  return database;
}

std::optional<Database> read_database(const fs::path& file) {
  if (std::error_code error; !fs::exists(file, error) && !error) return std::nullopt;
  Database database(file, Database::Access::read);
  refuse_newer_schema(database, file);
  return database;
}

std::optional<Database> read_alone_if_need_be(const fs::path& file) {
  try {
    return read_database(file);
  } catch (const DatabaseError& error) {
    if (std::error_code unknown; error.kind != DatabaseError::Kind::unavailable || !fs::exists(file, unknown))
      throw;
  }
  Database database(file, Database::Access::write);
  database.execute("PRAGMA locking_mode = EXCLUSIVE");
  refuse_newer_schema(database, file);
  return database;
}

void create_database(const fs::path& file, const std::string& site) {
  replace_database(file, [&site](Database& database) {
    create_tables(database, site);
    database.execute("PRAGMA journal_mode = WAL");
  });
}

void copy_database(Database& source, const fs::path& file) {
  replace_database(file, [&source](Database& database) { source.copy_to(database); });
}

void back_up_database(Database& source, const fs::path& file) {
  replace_database(file, [&source](Database& database) {
    source.copy_to(database);
    verify(database, Verified::everything);
    database.execute("PRAGMA journal_mode = DELETE");
  });
}

fs::path set_aside_database(const fs::path& file) {
  std::error_code error;
  fs::path aside = with_suffix(file, ".damaged");
  for (int number = 2; fs::exists(aside, error); ++number)
    aside = with_suffix(file, fmt::format(".damaged.{}", number));
  fs::rename(file, aside, error);
  require_done(error);
  fs::rename(with_suffix(file, "-wal"), with_suffix(aside, "-wal"), error);
  remove_logs(file);
  return aside;
}

std::optional<std::string> damaged_copy_of(const fs::path& file) {
  const std::string start = file.filename().string() + ".damaged";
  std::error_code unknown;
  for (const fs::directory_entry& entry : fs::directory_iterator(file.parent_path(), unknown)) {
    std::string name = entry.path().filename().string();
    if (name.starts_with(start) && !name.ends_with("-wal") && !name.ends_with("-shm")) return name;
  }
  return std::nullopt;
}

}  // namespace ratecount::history
