#include "processor/outputs/web/room_routes.hpp"

#include <fmt/format.h>

#include <boost/json/parse.hpp>
#include <boost/json/value_to.hpp>
#include <map>

#include "processor/outputs/web/rooms.hpp"

namespace ratecount::outputs {
namespace {

RoomStore& room_store_of(const WebSite& site) {
  if (site.rooms == nullptr) throw WebError(404, "this site does not list its rooms", "See /api/v1/areas");
  return *site.rooms;
}

json::object rooms_json(const WebSite& site, const RoomStore& store) {
  const Rooms& rooms = store.rooms();
  std::map<std::string_view, json::array> groups;
  for (const auto* list : {&rooms.of_page, &rooms.of_file}) {
    for (const Room& room : *list) {
      if (!room.group) continue;
      for (const std::string& member : room.members) groups[member].emplace_back(room.name);
    }
  }
  json::array listed;
  for (const auto* list : {&rooms.of_page, &rooms.of_file}) {
    for (const Room& room : *list) {
      listed.emplace_back(json::object{{"name", room.name},
                                       {"group", room.group},
                                       {"source", list == &rooms.of_page ? "page" : "file"},
                                       {room.group ? "areas" : "sensors", json::value_from(room.members)},
                                       {"groups", groups[room.name]},
                                       {"capacity", json::value_from(room.capacity)},
                                       {"opening_hours", text_or_null(room.opening_hours)},
                                       {"public", room.is_public},
                                       {"problem", text_or_null(room.problem)}});
    }
  }
  json::array unassigned;
  for (const SensorHealth& sensor : site.sensors()) {
    if (!site.latest->sensor_areas().is_used(sensor.name)) unassigned.emplace_back(sensor.name);
  }
  return site_json(site.name(), {{"revision", rooms.revision},
                                 {"in_force", store.in_force()},
                                 {"editable", !site.admin_token.empty()},
                                 {"rooms", std::move(listed)},
                                 {"unassigned", std::move(unassigned)}});
}

[[noreturn]] void refuse_room_field(std::string_view what, std::string_view kind) {
  throw UserError(fmt::format("{} is not {}", what, kind),
                  R"(Send it as in {"name": "Lab", "sensors": ["pi1"], "capacity": 30, "public": true})");
}

std::string room_text(std::string_view key, const json::value& value) {
  if (!value.is_string()) refuse_room_field(key, "a text");
  return std::string(value.get_string());
}

std::vector<std::string> room_names(std::string_view key, const json::value& value) {
  if (!value.is_array() || !std::ranges::all_of(value.get_array(), &json::value::is_string))
    refuse_room_field(key, "a list of names");
  return json::value_to<std::vector<std::string>>(value);
}

RoomChange read_room_change(std::string_view body) {
  boost::system::error_code error;
  const json::value parsed = json::parse(body, error);
  if (error || !parsed.is_object()) refuse_room_field("the body", "a JSON object in UTF-8");
  RoomChange change;
  for (const auto& field : parsed.get_object()) {
    const std::string_view key = field.key();
    const json::value& value = field.value();
    if (key == "name") {
      change.name = room_text(key, value);
    } else if (key == "sensors") {
      change.sensors = room_names(key, value);
    } else if (key == "areas") {
      change.areas = room_names(key, value);
    } else if (key == "groups") {
      change.groups = room_names(key, value);
    } else if (key == "opening_hours") {
      change.opening_hours = value.is_null() ? "" : room_text(key, value);
    } else if (key == "capacity") {
      if (!value.is_null() && !value.is_number()) refuse_room_field(key, "a number");
      change.capacity.emplace(value.is_null() ? std::nullopt : std::optional(value.to_number<double>()));
    } else if (key == "public") {
      if (!value.is_bool()) refuse_room_field(key, "true or false");
      change.is_public = value.get_bool();
    } else {
      throw UserError(fmt::format("the page cannot set \"{}\"", key),
                      "Use name, sensors, areas, groups, capacity, opening_hours or public. Other keys need "
                      "the configuration file");
    }
  }
  return change;
}

void check_revision(const Rooms& rooms, const RequestTarget& target) {
  const std::optional<std::string> seen = target.text("revision");
  if (!seen || seen->empty() || seen->find_first_not_of("0123456789") != std::string::npos) {
    throw UserError("the request does not say which state of the rooms it changes",
                    "Add revision=NUMBER, as /api/v1/rooms gives it");
  }
  if (*seen != std::to_string(rooms.revision)) {
    throw WebError(409, "the rooms have been changed since you last saw them",
                   "Look at them as they are now, and make your change again");
  }
}

std::string changed_room(const Rooms& rooms, const RequestTarget& target) {
  const std::optional<std::string> name = target.text("name");
  if (!name) throw UserError("the request names no room", "Add name=NAME");
  if (find_room(rooms.of_file, *name) != nullptr) {
    throw WebError(403,
                   fmt::format("\"{}\" comes from the configuration file, which is never rewritten", *name),
                   "Change it there, and reload the service");
  }
  if (find_room(rooms.of_page, *name) == nullptr)
    throw WebError(404, "there is no room or group of that name", "It may have been renamed or removed");
  return *name;
}

}  // namespace

WebResponse answer_rooms(const WebSite& site, const RequestTarget& target, Time /*now*/) {
  target.allow_only({"site"});
  const RoomStore& store = room_store_of(site);
  if (target.path() == kRoomsPath) return json_response(rooms_json(site, store));
  return {.content_type = "application/toml", .body = store.exported(), .download_as = "rooms.toml"};
}

WebResponse change_rooms(const WebSite& site, const WebRequest& request, const RequestTarget& target,
                         const Rights& rights) {
  check_origin(request);
  const bool creates = request.method == "POST";
  const bool removes = request.method == "DELETE";
  if (!creates && !removes && request.method != "PATCH") throw wrong_method("GET, HEAD, POST, PATCH, DELETE");
  if (!rights.is_admin(site)) return admin_denial(site, request, rights);
  creates ? target.allow_only({"site", "revision", "dry_run"})
          : target.allow_only({"site", "revision", "dry_run", "name"});
  const bool dry_run = target.flag("dry_run").value_or(false);

  RoomStore& store = room_store_of(site);
  if (!dry_run || target.text("revision")) check_revision(store.rooms(), target);
  RoomChange change = removes ? RoomChange{.remove = true} : read_room_change(request.body);
  if (!creates) change.target = changed_room(store.rooms(), target);
  const std::vector<std::string> costs = store.change(change, dry_run);
  WebResponse response = json_response(site_json(site.name(), {{"revision", store.rooms().revision},
                                                               {"saved", !dry_run},
                                                               {"costs", json::value_from(costs)}}),
                                       creates && !dry_run ? 201 : 200);
  response.last = !dry_run;  // The client's next request then waits for the changed site.
  return response;
}

}  // namespace ratecount::outputs
