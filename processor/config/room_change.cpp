#include "processor/config/room_change.hpp"

#include <fmt/format.h>

#include <set>

#include "common/error.hpp"
#include "common/names.hpp"

namespace ratecount::config {
namespace {

using outputs::find_room;
using outputs::Room;

constexpr std::size_t kMostPageRooms = 2'000;

void rename_room(outputs::Rooms& rooms, Room& room, const std::string& name) {
  check_name(room.group ? "group" : "room", name);
  if (name == room.name) return;
  if (find_room(rooms.of_file, name) != nullptr || find_room(rooms.of_page, name) != nullptr)
    throw UserError(fmt::format("there is already a room or a group \"{}\"", name), "Choose another name");
  for (Room& group : rooms.of_page) {
    if (group.group && !room.name.empty()) std::ranges::replace(group.members, room.name, name);
  }
  // An earlier renaming may not have reached the database yet.
  if (room.was.empty()) room.was = room.name;
  if (room.was == name) room.was.clear();
  room.name = name;
}

void set_room_keys(Room& room, const outputs::RoomChange& change) {
  if (room.group ? change.sensors : change.areas) {
    throw UserError("a room has sensors, and a group has areas",
                    fmt::format("Leave out \"{}\"", room.group ? "sensors" : "areas"));
  }
  room.members = (room.group ? change.areas : change.sensors).value_or(room.members);
  if (room.members.empty()) {
    throw UserError(room.group ? "the group has no room" : "the room has no sensor", "Choose at least one");
  }
  room.capacity = change.capacity.value_or(room.capacity);
  room.opening_hours = change.opening_hours.value_or(room.opening_hours);
  room.is_public = change.is_public.value_or(room.is_public);
  room.problem.clear();
}

void set_groups(outputs::Rooms& rooms, const std::string& name, const std::vector<std::string>& groups) {
  std::set<std::string> wanted(groups.begin(), groups.end());
  for (const Room& other : rooms.of_file) {
    if (!other.group || (wanted.erase(other.name) > 0) == other.contains(name)) continue;
    throw UserError(fmt::format("the configuration file says which rooms are in \"{}\"", other.name),
                    "Change that group there");
  }
  for (Room& other : rooms.of_page) {
    if (!other.group) continue;
    if (wanted.erase(other.name) == 0) {
      std::erase(other.members, name);
    } else if (!other.contains(name)) {
      other.members.push_back(name);
    }
  }
  for (const std::string& group : wanted)
    rename_room(rooms, rooms.of_page.emplace_back(Room{.group = true, .members = {name}}), group);
}

void remove_room(std::vector<Room>& rooms, const std::string& name) {
  std::erase_if(rooms, [&name](const Room& room) { return room.name == name; });
  for (Room& room : rooms) {
    if (room.group) std::erase(room.members, name);
  }
}

void remove_empty_groups(std::vector<Room>& rooms) {
  const auto is_empty = [](const Room& room) { return room.members.empty(); };
  for (auto empty = std::ranges::find_if(rooms, is_empty); empty != rooms.end();
       empty = std::ranges::find_if(rooms, is_empty)) {
    remove_room(rooms, std::string(empty->name));
  }
}

}  // namespace

std::vector<Room> changed_rooms(const outputs::Rooms& rooms, const outputs::RoomChange& change) {
  outputs::Rooms next = rooms;
  if (change.remove) {
    remove_room(next.of_page, change.target.value());
  } else {
    if (!change.target && !change.name) throw UserError("the room has no name", "Give it one");
    Room& room = change.target ? *find_room(next.of_page, *change.target)
                               : next.of_page.emplace_back(Room{.group = change.areas.has_value()});
    if (change.name) rename_room(next, room, *change.name);
    set_room_keys(room, change);
    if (change.groups) set_groups(next, std::string(room.name), *change.groups);
  }
  remove_empty_groups(next.of_page);
  if (next.of_page.size() > kMostPageRooms) {
    throw UserError(fmt::format("the page keeps at most {} rooms and groups", kMostPageRooms),
                    "Export them into the configuration file");
  }
  std::ranges::stable_partition(next.of_page, [](const Room& room) { return !room.group; });
  return std::move(next.of_page);
}

}  // namespace ratecount::config
