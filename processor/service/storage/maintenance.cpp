#include "processor/service/storage/maintenance.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ostream>

#include "common/error.hpp"
#include "processor/config/room_text.hpp"
#include "processor/history/store/files.hpp"
#include "processor/history/store/page_rooms.hpp"
#include "processor/history/store/places.hpp"
#include "processor/history/store/schema.hpp"
#include "processor/service/storage/checkpoint.hpp"
#include "processor/service/storage/migration.hpp"
#include "processor/service/storage/state_lock.hpp"

namespace ratecount::service {
namespace {

PlaceNames names_in(const std::filesystem::path& state_dir, const SiteSettings& settings) {
  const std::vector<history::ConfiguredPlace> configured = history::configured_places(settings);
  for (const std::filesystem::path& file :
       {history::database_file(state_dir), history::spare_file(state_dir)}) {
    try {
      if (std::optional<history::Database> database = history::read_database(file))
        return history::stored_names(*database, configured);
    } catch (const history::DatabaseError&) {
      continue;  // The service repairs or reports it when it opens the database.
    }
  }
  return history::names_of({}, configured);
}

config::GivenRooms rooms_of(history::Database& database, const config::Config& config) {
  if (database.one<std::string>("SELECT name FROM site") != config.site) return {};
  const history::StoredRooms stored = history::stored_rooms(database);
  return {config::parse_rooms(stored.toml), stored.revision};
}

config::GivenRooms rooms_in_state_folder(const config::Config& config) {
  if (config.file.empty()) return {};
  std::string warning;
  for (const std::filesystem::path& file :
       {history::database_file(config.state_dir), history::spare_file(config.state_dir)}) {
    try {
      if (std::optional<history::Database> database = history::read_alone_if_need_be(file))
        return rooms_of(*database, config);
    } catch (const history::DatabaseError& error) {
      if (!warning.empty()) continue;
      warning = fmt::format("cannot read {} ({}), so the rooms made on the page are left out.", file.string(),
                            error.what());
    }
  }
  return {.warning = warning};
}

/// The engine must neither bring the place's head counts back, nor refuse to count its windows again.
void forget_in_checkpoint(const config::Config& config, SavedState& state, const std::string& place) {
  if (state.applied == 0) return;
  state.site.forget_learning(place);
  const auto save = [&](std::ostream& out) { StateSnapshot(config.site, state).save(out); };
  if (const std::error_code error =
          write_checkpoint(config.state_dir / "checkpoint", kCheckpointVersion, save)) {
    throw UserError(fmt::format("cannot write to {}: {}", config.state_dir.string(), error.message()),
                    "Nothing was deleted. Free some space, and try again");
  }
}

}  // namespace

config::Config load_with_rooms(const std::filesystem::path& file, config::ConfigUse use,
                               config::ConfigOverrides overrides) {
  overrides.page_rooms = rooms_in_state_folder;
  return config::load_config(file, use, overrides);
}

config::Config load_site(const std::filesystem::path& file, config::ConfigUse use) {
  return load_with_rooms(file, use, {.stored_names = names_in});
}

config::Config reload_site(const config::Config& running) {
  const auto rooms = [&running](const config::Config& /*site*/) {
    return config::GivenRooms{running.rooms.of_page, running.rooms.revision};
  };
  return config::load_config(running.file, running.use, {.stored_names = names_in, .page_rooms = rooms});
}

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
