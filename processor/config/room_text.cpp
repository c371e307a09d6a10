#include "processor/config/room_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

#include "processor/config/page_rooms.hpp"
#include "processor/config/toml_text.hpp"

namespace ratecount::config {
namespace {

std::string toml_string(const std::string& text) {
  const toml::value<std::string> value(text);
  std::ostringstream out;
  out << toml::toml_formatter(value, toml::format_flags::allow_unicode_strings);
  return out.str();
}

std::string room_toml(const outputs::Room& room) {
  std::vector<std::string> members(room.members.size());
  std::ranges::transform(room.members, members.begin(), toml_string);
  std::string text =
      fmt::format("[[{}]]\nname = {}\n", room.group ? "group" : "area", toml_string(room.name));
  if (!room.was.empty()) text += fmt::format("was = {}\n", toml_string(room.was));
  text += fmt::format("{} = [{}]\n", room.group ? "areas" : "sensors", fmt::join(members, ", "));
  if (room.capacity) text += fmt::format("capacity = {}\n", *room.capacity);
  if (!room.opening_hours.empty())
    text += fmt::format("opening_hours = {}\n", toml_string(room.opening_hours));
  if (room.is_public) text += "public = true\n";
  return text;
}

outputs::Room room_of(const toml::table& table, bool group) {
  outputs::Room room{.name = table["name"].value_or(std::string()),
                     .group = group,
                     .capacity = table["capacity"].value<double>(),
                     .opening_hours = table["opening_hours"].value_or(std::string()),
                     .is_public = table["public"].value_or(false),
                     .was = table["was"].value_or(std::string())};
  const auto members = table[group ? "areas" : "sensors"];
  if (const auto* only = members.as_string()) room.members.push_back(only->get());
  if (const toml::array* list = members.as_array()) {
    for (const toml::node& member : *list) room.members.push_back(member.value_or(std::string()));
  }
  return room;
}

}  // namespace

std::vector<outputs::Room> rooms_in(const toml::table& document) {
  std::vector<outputs::Room> rooms;
  for (const bool group : {false, true}) {
    const auto* list = document.get_as<toml::array>(group ? "group" : "area");
    if (list == nullptr) continue;
    for (const toml::node& item : *list) {
      if (const toml::table* table = item.as_table()) rooms.push_back(room_of(*table, group));
    }
  }
  return rooms;
}

std::string rooms_toml(std::span<const outputs::Room> rooms) {
  std::string text;
  for (const bool group : {false, true}) {
    for (const outputs::Room& room : rooms) {
      if (room.group == group) text += "\n" + room_toml(room);
    }
  }
  return text;
}

std::vector<outputs::Room> parse_rooms(std::string_view text) {
  return rooms_in(parse_toml(text, "the rooms made on the page"));
}

std::string exported_rooms(const outputs::Rooms& rooms) {
  std::vector<outputs::Room> counted = counted_rooms(rooms);
  for (outputs::Room& room : counted) room.was.clear();  // The database knows every former name.
  return "# The rooms made on RateCount's page. Paste this at the end of the configuration file, and\n"
         "# reload the service. The file then takes them over, with all their data.\n" +
         rooms_toml(counted);
}

}  // namespace ratecount::config
