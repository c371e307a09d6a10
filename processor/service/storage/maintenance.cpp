#include "processor/service/storage/maintenance.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "common/error.hpp"
#include "processor/history/store/files.hpp"
#include "processor/history/store/places.hpp"
#include "processor/service/storage/migration.hpp"
#include "processor/service/storage/state_lock.hpp"

namespace ratecount::service {
namespace {

/// The engine must neither bring the place's head counts back, nor refuse to count its windows again.
void forget_in_checkpoint(const config::Config& config, SavedState& state, const std::string& place) {
  if (state.applied == 0) return;
  state.site.forget_learning(place);
  if (const std::error_code error = StateSnapshot(config.site, state).write_to(config.state_dir)) {
    throw UserError(fmt::format("cannot write to {}: {}", config.state_dir.string(), error.message()),
                    "Nothing was deleted. Free some space, and try again");
  }
}

}  // namespace

std::vector<std::string> stored_data_warnings(const config::Config& config) {
  const std::filesystem::path file = history::database_file(config.state_dir);
  try {
    std::optional<history::Database> database = history::read_database(file);
    if (!database) return {};
    const std::vector<history::KnownPlace> known = history::known_places(*database);
    return history::missing_place_warnings(
        history::match_places(known, history::configured_places(config.counting)));
  } catch (const history::DatabaseError& error) {
    return {
        fmt::format("cannot read {} ({}), so missing and renamed areas are not considered. Run the check as "
                    "the service's user, or as root.",
                    file.string(), error.what())};
  }
}

void back_up(const config::Config& config, const std::filesystem::path& copy) {
  const std::filesystem::path file = history::database_file(config.state_dir);
  std::error_code unknown;
  if (std::filesystem::exists(copy, unknown) && !std::filesystem::is_regular_file(copy, unknown))
    throw UserError(fmt::format("{} is not a file", copy.string()),
                    "Give the copy a file name, such as site-backup.db");
  for (const std::filesystem::path& own : {file, history::spare_file(config.state_dir), config.file}) {
    if (std::filesystem::equivalent(copy, own, unknown))
      throw UserError(fmt::format("{} is one of the site's own files", copy.string()),
                      "Give the copy another name");
  }
  try {
    std::optional<history::Database> database = history::read_database(file);
    if (!database) {
      throw UserError(fmt::format("there is no database in {}", config.state_dir.string()),
                      "Check state_dir, and start this release of the service once");
    }
    history::back_up_database(*database, copy);
  } catch (const history::DatabaseError& error) {
    throw UserError(
        fmt::format("cannot copy {} to {}: {}", file.string(), copy.string(), error.what()),
        error.kind == history::DatabaseError::Kind::damaged
            ? "Restart the service, which repairs its database, and try again"
            : "Run this as the service's user or as root, and choose a folder that exists and has room");
  }
}

history::Forgotten forget(const config::Config& config, const std::string& place,
                          const std::optional<history::SpanToForget>& span, Time now) {
  const StateLock lock(config.state_dir);
  history::refuse_newer_database(history::database_file(config.state_dir));
  SavedState state = open_saved_state(config, now);
  history::Archive archive(config.state_dir, config.site);
  migrate_to_database(config, state, archive);
  std::optional<history::PlaceId> id;
  std::vector<std::string> names;
  archive.read([&](history::Database& database) {
    id = history::find_place(database, place);
    for (const history::KnownPlace& known : history::known_places(database)) names.push_back(known.name);
  });
  if (!id) {
    throw UserError(fmt::format("the site's database has no area or group \"{}\"", place),
                    fmt::format("Name one of: {}", fmt::join(names, ", ")));
  }
  forget_in_checkpoint(config, state, place);

  history::Forgotten forgotten;
  archive.add([&](history::Database& database) {
    forgotten = span ? history::forget_span(database, *id, *span) : history::forget_place(database, *id);
    if (span) history::add_event(database, now, id, "A span of its data was deleted.");
    database.execute("PRAGMA incremental_vacuum");  // Free pages would still hold it.
  });
  if (const std::string problem = archive.flush(); !problem.empty()) {
    throw UserError(fmt::format("cannot change the database in {}: {}", config.state_dir.string(), problem),
                    "Free some space, and try again");
  }
  return forgotten;
}

}  // namespace ratecount::service
