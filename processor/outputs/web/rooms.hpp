#pragma once

// The areas and groups as the page lists and changes them. A room is either of the two.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ratecount::outputs {

/// The keys of an [[area]] or a [[group]] that the page can set, as they are written.
struct Room {
  std::string name;
  bool group = false;
  std::vector<std::string> members;  ///< An area's sensors, or a group's areas and groups.
  std::optional<double> capacity;
  std::string opening_hours;  ///< Empty: it inherits them.
  bool is_public = false;
  std::string was;
  std::string problem;    ///< Why it does not fit the configuration file any more, if so.
  bool left_out = false;  ///< The problem keeps it from being counted.

  bool contains(std::string_view place) const {
    return group && std::ranges::find(members, place) != members.end();
  }
};

inline auto* find_room(auto& rooms, std::string_view name) {
  const auto found = std::ranges::find(rooms, name, &Room::name);
  return found == rooms.end() ? nullptr : &*found;
}

struct Rooms {
  std::vector<Room> of_file;
  std::vector<Room> of_page;
  std::uint64_t revision = 0;  ///< How many changes have been made on the page.
};

/// What is unset stays as it is.
struct RoomChange {
  std::optional<std::string> target;  ///< A room of the page. Unset: a new one.
  bool remove = false;
  std::optional<std::string> name;
  std::optional<std::vector<std::string>> sensors;
  std::optional<std::vector<std::string>> areas;   ///< Makes a new room a group.
  std::optional<std::vector<std::string>> groups;  ///< All that it is in. Missing ones are made.
  std::optional<std::optional<double>> capacity;
  std::optional<std::string> opening_hours;
  std::optional<bool> is_public;
};

/// One site's rooms, as the routes see them. The service implements it.
class RoomStore {
 public:
  virtual const Rooms& rooms() const = 0;
  /// False from the saving of a change until the site counts with it.
  virtual bool in_force() const = 0;
  /// The page's rooms, to paste into the configuration file.
  virtual std::string exported() const = 0;
  /// Returns what the change costs, in sentences. Unless it is a `dry_run`, the change has then been saved,
  /// and is in force for every new connection. Throws UserError, and changes nothing.
  virtual std::vector<std::string> change(const RoomChange& change, bool dry_run) = 0;

 protected:
  ~RoomStore() = default;
};

}  // namespace ratecount::outputs
