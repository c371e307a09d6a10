#include "processor/service/room_desk.hpp"

#include "common/log.hpp"
#include "processor/config/room_change.hpp"
#include "processor/config/room_costs.hpp"
#include "processor/config/room_text.hpp"
#include "processor/history/store/page_rooms.hpp"
#include "processor/history/store/places.hpp"

namespace ratecount::service {
namespace {

history::StoredRooms stored_form(const outputs::Rooms& rooms) {
  return {rooms.revision, config::rooms_toml(rooms.of_page)};
}

history::Change replacing(std::uint64_t expected, history::StoredRooms rooms) {
  return [expected, rooms = std::move(rooms)](history::Database& database) {
    history::replace_rooms(database, expected, rooms);
  };
}

[[noreturn]] void refuse_unsaved(std::string_view cause) {
  throw outputs::WebError(503, fmt::format("nothing was changed, because it cannot be saved: {}", cause),
                          "Free some space on the service's disk, and try again");
}

}  // namespace

void RoomDesk::follow_file() {
  const config::Config& config = site_.config();
  if (config.rooms_followed_file)
    site_.archive().add(replacing(config.rooms.revision, stored_form(config.rooms)));
}

std::string RoomDesk::exported() const { return config::exported_rooms(rooms()); }

std::vector<std::string> RoomDesk::change(const outputs::RoomChange& change, bool dry_run) try {
  outputs::Rooms current = rooms();
  // The running site has handed its renamings to the database, so their old names are free again.
  for (outputs::Room& room : current.of_page) {
    const outputs::Room* running = outputs::find_room(site_.config().rooms.of_page, room.name);
    if (running != nullptr && !running->left_out && running->was == room.was) room.was.clear();
  }
  config::Config next = with_rooms(config::changed_rooms(current, change));
  std::vector<history::KnownPlace> known;
  site_.archive().read([&known](history::Database& database) { known = history::known_places(database); });
  std::vector<std::string> costs = config::costs_of_change(newest(), next, known, site_.web_site().sensors());
  if (dry_run || config::rooms_toml(next.rooms.of_page) == config::rooms_toml(current.of_page)) return costs;

  save(next.rooms);
  log_info(R"(site "{}": "{}" has been {} on the page.)", next.site,
           change.target.value_or(change.name.value_or("")),
           change.remove ? "removed" : (change.target ? "changed" : "made"));
  site_.hold();  // What is sent on our answer must meet the new rooms.
  hand_over_.saved = std::move(next);
  hand_over_.take();
  return costs;
} catch (const history::DatabaseError& error) {
  refuse_unsaved(error.what());
}

/// It reads the file's text as the site has taken it, so that half an edit there neither slips in nor blocks.
config::Config RoomDesk::with_rooms(std::vector<outputs::Room> proposed) {
  const config::Config& base = newest();
  const auto names = [this](const std::filesystem::path& /*state_dir*/, const SiteSettings& settings) {
    PlaceNames found;
    site_.archive().read([&](history::Database& database) {
      found = history::stored_names(database, history::configured_places(settings));
    });
    return found;
  };
  const auto given = [&](const config::Config& /*site*/) {
    return config::GivenRooms{std::move(proposed), base.rooms.revision + 1, true};
  };
  try {
    return config::parse_config(base.text, base.file, base.use, {.stored_names = names, .page_rooms = given});
  } catch (const UserError& error) {
    if (!std::string_view(error.what()).starts_with(base.file.string() + ":")) throw;
    throw UserError("the configuration file would no longer fit, so change it first", error);
  }
}

void RoomDesk::save(const outputs::Rooms& next) {
  // The site is built anew from a checkpoint, so a disk without room for one must refuse the change now.
  if (!site_.save()) refuse_unsaved("the state folder takes no checkpoint");
  history::Archive& archive = site_.archive();
  history::StoredRooms before;
  archive.read([&before](history::Database& database) { before = history::stored_rooms(database); });
  if (before.revision != rooms().revision) {
    throw outputs::WebError(503,
                            "nothing was changed, because the database has other rooms than the running site",
                            "Restart the service");
  }
  archive.add(replacing(before.revision, stored_form(next)));
  const std::string problem = archive.flush();
  if (problem.empty()) return;
  // The archive keeps trying what it could not write, and one of its two files may have it already.
  archive.add(replacing(next.revision, before));
  archive.flush();
  refuse_unsaved(problem);
}

}  // namespace ratecount::service
