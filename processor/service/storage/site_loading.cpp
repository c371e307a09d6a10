#include "processor/service/storage/site_loading.hpp"

#include <fmt/format.h>

#include "processor/config/room_text.hpp"
#include "processor/history/store/files.hpp"
#include "processor/history/store/page_rooms.hpp"
#include "processor/history/store/places.hpp"
#include "processor/history/store/schema.hpp"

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
  if (history::site_row(database).name != config.site) return {};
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

}  // namespace ratecount::service
