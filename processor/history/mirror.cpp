#include "processor/history/mirror.hpp"

#include <fmt/format.h>

#include "common/error.hpp"
#include "common/log.hpp"
#include "processor/history/store/files.hpp"
#include "processor/history/store/schema.hpp"

namespace ratecount::history {
namespace {

using Failure = DatabaseError::Kind;

bool is_there(const std::filesystem::path& file) {
  std::error_code error;
  return std::filesystem::exists(file, error) || error;
}

}  // namespace

Mirror::Mirror(const std::filesystem::path& state_dir, std::string site)
    : site_(std::move(site)), main_{database_file(state_dir)}, spare_{spare_file(state_dir)} {
  refuse_newer_database(main_.file);
  try {
    if (is_there(main_.file)) open_main();
    if (is_there(spare_.file)) open_spare();
    if (!main_.database) renew_main();
    // They differ after a crash between their commits, and after a backup was put in place.
    if (spare_.database && site_row(*spare_.database).commits != site_row(*main_.database).commits)
      spare_.database.reset();
  } catch (const DatabaseError& error) {
    throw UserError(
        fmt::format("cannot open the database {}: {}", main_.file.string(), error.what()),
        "Free some space, and give the state folder and its files to the user that runs RateCount");
  }
}

void Mirror::open_main() {
  for (const Sharing sharing : {Sharing::with_readers, Sharing::exclusive}) {
    try {
      main_.database = open_database(main_.file, site_, sharing);
      main_is_exclusive_ = sharing == Sharing::exclusive;
      return;
    } catch (const DatabaseError& error) {
      if (error.kind == Failure::damaged) return discard(main_, error);
      // Sharing takes a file of its own, for which a full disk has no room.
      if (sharing == Sharing::exclusive) throw;
    }
  }
}

void Mirror::open_spare() {
  try {
    spare_.database = open_database(spare_.file, site_, Sharing::exclusive);
  } catch (const DatabaseError& error) {
    if (error.kind == Failure::damaged) return discard(spare_, error);
    if (!main_.database) throw;
  } catch (const UserError&) {
    if (!main_.database) throw;
  }
}

void Mirror::discard(Copy& copy, const DatabaseError& damage) {
  copy.database.reset();
  if (&copy == &spare_ && main_.database) {
    log_warning("{} is damaged ({}), and is made anew. Check the disk.", copy.file.string(), damage.what());
    return;
  }
  log_error("{} is damaged ({}). It is kept as {}. Check the disk.", copy.file.string(), damage.what(),
            set_aside_database(copy.file).filename().string());
}

void Mirror::renew_main() {
  // A file that is still there has not been set aside as damaged, and must not be replaced.
  if (is_there(main_.file)) open_main();
  if (main_.database) return;
  if (spare_.database) {
    copy_database(*spare_.database, main_.file);
    main_.waiting = spare_.waiting;
    log_warning("{} has been restored from its spare copy.", main_.file.string());
  } else {
    create_database(main_.file, site_);
  }
  open_main();
  if (main_.database) return;
  // The damage came along from the spare copy.
  if (spare_.database) discard(spare_, {Failure::damaged, "so was the copy made of it"});
  throw DatabaseError(Failure::unavailable, "the database is damaged again at once");
}

void Mirror::renew_spare() {
  copy_database(main_.database.value(), spare_.file);
  spare_.waiting = main_.waiting;
  open_spare();
  if (!spare_.database) throw DatabaseError(Failure::unavailable, "the spare copy cannot be opened");
}

void Mirror::add(Commit commit) {
  const auto shared = std::make_shared<const Commit>(std::move(commit));
  main_.waiting.push_back(shared);
  if (spare_.database) spare_.waiting.push_back(shared);
}

std::string Mirror::write(Outlasts outlasts) {
  try {
    if (!main_.database) renew_main();
    write(main_, outlasts);
    if (!main_.database) return write(outlasts);
    if (spare_.database) write(spare_, outlasts);
    if (!spare_.database) renew_spare();
    if (main_is_exclusive_) {
      main_.database.reset();
      open_main();
    }
    return {};
  } catch (const std::exception& error) {
    return error.what();
  }
}

void Mirror::write(Copy& copy, Outlasts outlasts) {
  Database& database = *copy.database;
  try {
    if (!copy.waiting.empty()) {
      database.execute("BEGIN IMMEDIATE");
      for (const auto& commit : copy.waiting) {
        for (const Change& change : commit->changes) apply(database, change);
        for (const auto& [key, change] : commit->latest) apply(database, change);
        apply(database, [&commit](Database& target) { add_rows(target, commit->rows); });
        database.run("UPDATE site SET commits = commits + 1, entry = max(entry, ?), clock = ?", commit->entry,
                     commit->clock);
      }
      constexpr int kSparePages = 250;
      if (database.one<int>("PRAGMA freelist_count") > kSparePages)
        database.execute("PRAGMA incremental_vacuum");
      database.execute("COMMIT");
      copy.waiting.clear();
    }
    if (outlasts == Outlasts::a_power_cut) database.sync();
  } catch (const DatabaseError& error) {
    database.roll_back();
    if (error.kind != Failure::damaged) throw;
    discard(copy, error);
  }
}

void Mirror::apply(Database& database, const Change& change) {
  try {
    change(database);
  } catch (const std::exception& error) {
    const auto* of_database = dynamic_cast<const DatabaseError*>(&error);
    if (of_database != nullptr && of_database->kind != Failure::other) throw;
    // It would fail at every try, and keep all later changes out.
    if (failed_changes_++ == 0)
      log_error("a change of {} has failed: {}. Please report this.", main_.file.string(), error.what());
  }
}

void Mirror::read(const std::function<void(Database&)>& reader) {
  if (!main_.database) renew_main();
  try {
    return reader(*main_.database);
  } catch (const DatabaseError& error) {
    if (error.kind != Failure::damaged) throw;
    discard(main_, error);
  }
  renew_main();
  reader(*main_.database);
}

std::size_t Mirror::waiting_rows() const {
  std::size_t rows = 0;
  const Copy& furthest_behind = main_.waiting.size() < spare_.waiting.size() ? spare_ : main_;
  for (const auto& commit : furthest_behind.waiting) rows += commit->rows.size();
  return rows;
}

}  // namespace ratecount::history
