#include "processor/config/page_rooms.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "processor/config/room_text.hpp"

namespace ratecount::config {
namespace {

/// What errors give in place of a file and a line.
std::string label_of(const outputs::Room& room) {
  return fmt::format("the {} \"{}\"", room.group ? "group" : "room", room.name);
}

std::set<std::string> counted_names(const outputs::Rooms& rooms) {
  std::set<std::string> names;
  for (const auto* list : {&rooms.of_file, &rooms.of_page}) {
    for (const outputs::Room& room : *list) {
      if (!room.left_out) names.insert(room.name);
    }
  }
  return names;
}

void add_room_table(toml::table& document, const outputs::Room& room) {
  const std::string_view kind = room.group ? "group" : "area";
  toml::table own = toml::parse(rooms_toml({&room, 1}), label_of(room));
  document.insert(kind, toml::array{});
  // Only a table that is moved remembers its source. The reader reports a key that is not a list.
  if (toml::array* list = document[kind].as_array()) list->push_back(std::move(*own[kind][0].as_table()));
}

}  // namespace

std::vector<outputs::Room> counted_rooms(const outputs::Rooms& rooms) {
  const std::set<std::string> names = counted_names(rooms);
  std::vector<outputs::Room> counted;
  for (outputs::Room room : rooms.of_page) {
    if (room.left_out) continue;
    if (room.group && !room.problem.empty())
      std::erase_if(room.members, [&names](const std::string& name) { return !names.contains(name); });
    counted.push_back(std::move(room));
  }
  return counted;
}

PageRooms::PageRooms(GivenRooms given, const toml::table& document)
    : rooms_{rooms_in(document), std::move(given.rooms), given.revision} {
  if (!given.warning.empty()) warnings_.push_back(given.warning);
  for (outputs::Room& room : rooms_.of_page) {
    if (given.are_proposed && room.problem.empty()) must_fit_.insert(room.name);
    room.problem.clear();
    room.left_out = false;
  }
  if (!given.are_proposed) follow_file();
}

void PageRooms::follow_file() {
  std::map<std::string, std::string> current_names;
  for (const outputs::Room& room : rooms_.of_file) {
    current_names[room.name] = room.name;
    if (!room.was.empty()) current_names.emplace(room.was, room.name);
  }
  const std::string before = rooms_toml(rooms_.of_page);
  std::erase_if(rooms_.of_page, [&](const outputs::Room& room) {
    if (!current_names.contains(room.name)) return false;
    warnings_.push_back(fmt::format(
        "the file takes over {} with its data, and the page's settings for it end.", label_of(room)));
    return true;
  });
  for (outputs::Room& room : rooms_.of_page) {
    if (current_names.contains(room.was)) room.was.clear();
    if (!room.group) continue;
    for (std::string& member : room.members) {
      if (const auto found = current_names.find(member); found != current_names.end()) member = found->second;
    }
  }
  followed_file_ = rooms_toml(rooms_.of_page) != before;
}

void PageRooms::note_missing_members() {
  // A group that is left out is missing from others in turn.
  for (bool again = true; std::exchange(again, false);) {
    const std::set<std::string> names = counted_names(rooms_);
    for (outputs::Room& room : rooms_.of_page) {
      if (!room.group || room.left_out || must_fit_.contains(room.name)) continue;
      std::vector<std::string> missing = room.members;
      std::erase_if(missing, [&names](const std::string& name) { return names.contains(name); });
      if (missing.empty()) continue;
      room.problem =
          fmt::format(R"({} lacks "{}", which the site does not count any more. Change the group on )"
                      "the page.",
                      label_of(room), fmt::join(missing, R"(", ")"));
      room.left_out = missing.size() == room.members.size();
      again = again || room.left_out;
    }
  }
}

void PageRooms::add_to(toml::table& document, Config& config) {
  note_missing_members();
  for (const outputs::Room& room : counted_rooms(rooms_)) add_room_table(document, room);
  config.rooms = rooms_;
  config.rooms_followed_file = followed_file_;
  config.warnings.insert(config.warnings.end(), warnings_.begin(), warnings_.end());
  for (const outputs::Room& room : rooms_.of_page) {
    if (!room.problem.empty()) config.warnings.push_back(room.problem);
  }
}

bool PageRooms::leave_out_cause_of(const UserError& error) {
  const std::string_view text = error.what();
  for (outputs::Room& room : rooms_.of_page) {
    const std::string start = label_of(room) + ": ";
    if (room.left_out || must_fit_.contains(room.name) || !text.starts_with(start)) continue;
    room.left_out = true;
    room.problem = fmt::format("{} of the page is not counted, because it does not fit the file: {}",
                               label_of(room), text.substr(start.size()));
    return true;
  }
  return false;
}

}  // namespace ratecount::config
