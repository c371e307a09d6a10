#include "processor/outputs/automation/home_assistant.hpp"

#include <fmt/format.h>

#include <boost/json/value_to.hpp>
#include <boost/url/grammar/alnum_chars.hpp>

#include "processor/counting/result.hpp"
#include "processor/outputs/automation/places.hpp"
#include "processor/outputs/text/json_text.hpp"
#include "schemas/topics.hpp"

namespace ratecount::outputs {
namespace {

/// Ids allow only letters, digits, `_` and `-`. Every other byte, and `-` itself, becomes `-` with two hex
/// digits. So different names stay different, and `--` is free to join them.
std::string id_part(std::string_view name) {
  std::string part;
  for (const char c : name) {
    const bool plain = boost::urls::grammar::alnum_chars(c) || c == '_';
    part += plain ? std::string(1, c) : fmt::format("-{:02x}", static_cast<unsigned char>(c));
  }
  return part;
}

/// Text as part of an entity id: lower case, with one `_` between words. Letters beyond ASCII are kept, for
/// Home Assistant to transliterate.
std::string entity_slug(std::string_view text) {
  std::string slug;
  for (const char c : text) {
    if (c >= 'A' && c <= 'Z') {
      slug += static_cast<char>(c - 'A' + 'a');
    } else if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || static_cast<unsigned char>(c) >= 0x80) {
      slug += c;
    } else if (!slug.empty() && !slug.ends_with('_')) {
      slug += '_';
    }
  }
  if (slug.ends_with('_')) slug.pop_back();
  return slug;
}

/// A sensor for one number of a result. A null or absent number renders as None, which is "unknown". So does
/// a lower bound, which an automation would take for the true number. The ventilation allows for the missing
/// part, and so stays.
json::object number_sensor(std::string_view key, std::string_view name, std::string_view unit,
                           std::string_view icon) {
  const std::string_view guard = key == "ventilation" ? "" : "None if value_json.get('lower_bound') else ";
  return {{"name", name},
          {"value_template", fmt::format("{{{{ {}value_json.get('{}') }}}}", guard, key)},
          {"unit_of_measurement", unit},
          {"state_class", "measurement"},
          {"suggested_display_precision", 0},
          {"icon", icon}};
}

json::object people_sensor(const std::string& topic) {
  json::object people = number_sensor("people", "People", "people", "mdi:account-group");
  people["json_attributes_topic"] = topic;
  people["json_attributes_template"] =
      "{{ {'people_low': value_json.people_low, 'people_high': value_json.people_high, "
      "'status': value_json.status, 'calibration': value_json.get('calibration'), "
      "'grade': value_json.grade, 'doubts': value_json.get('doubts', [])} | tojson }}";
  return people;
}

json::object occupancy_sensor() {
  return {{"name", "Occupancy"},
          {"device_class", "occupancy"},
          {"value_template", "{{ {1: 'ON', 0: 'OFF'}.get(value_json.occupied) }}"}};
}

/// The advice is part of the state, because that is all that a dashboard shows.
json::object calibration_sensor() {
  const json::object states{
      {"none", "Not calibrated: give a head count on the live page"}, {"rough", "Rough"}, {"good", "Good"}};
  json::array options;
  for (const auto& state : states) options.push_back(state.value());
  return {
      {"name", "Calibration"},
      {"device_class", "enum"},
      {"options", std::move(options)},
      {"value_template", fmt::format("{{{{ {}.get(value_json.get('calibration')) }}}}", json_text(states))},
      {"icon", "mdi:tune"}};
}

class Discovery {
 public:
  Discovery(const HomeAssistantSettings& settings, std::string_view site, const SiteSettings& places)
      : settings_(settings),
        site_(site),
        node_("ratecount--" + id_part(site)),
        topics_(site),
        max_wait_(places.max_wait),
        names_(places.names) {}

  void add_place(const std::string& name, const PlaceFacts& facts) {
    const std::string topic = home_assistant_state_topic(settings_, site_, names_.first(name));
    const auto add = [&](std::string_view component, std::string_view key, json::object entity) {
      add_result_source(entity, topic, facts.step);
      add_entity(component, fmt::format("area--{}--{}", id_part(names_.first(name)), key), name,
                 std::move(entity));
    };
    add("sensor", "people", people_sensor(topic));
    add("sensor", "devices", number_sensor("devices", "Devices", "devices", "mdi:cellphone-wireless"));
    add("binary_sensor", "occupancy", occupancy_sensor());
    add("sensor", "calibration", calibration_sensor());
    if (facts.has_capacity) {
      add("sensor", "capacity_use", number_sensor("capacity_use", "Capacity use", "%", "mdi:gauge"));
    }
    if (facts.least_ventilation) {
      add("sensor", "ventilation", number_sensor("ventilation", "Ventilation demand", "L/s", "mdi:fan"));
    }
  }

  /// A box to type a head count into. Its state is always unknown, so that an old number is never shown
  /// as if it were current. The box sends a number at each click on its arrows, so each amends the last.
  void add_head_count(const std::string& area) {
    add_entity("number", fmt::format("area--{}--head_count", id_part(names_.first(area))), area,
               {{"name", "Head count"},
                {"command_topic", topics_.head_count(area)},
                {"command_template", R"({"people": {{ value }}, "amends": true})"},
                {"state_topic", home_assistant_state_topic(settings_, site_, names_.first(area))},
                {"value_template", "{{ None }}"},
                {"retain", false},
                {"min", 0},
                {"max", static_cast<int>(kMostPeople)},
                {"step", 1},
                {"mode", "box"},
                {"unit_of_measurement", "people"},
                {"icon", "mdi:account-check"},
                {"availability_topic", topics_.service()}});
  }

  /// A trigger stays available without data, since its safe level is what must be acted on then.
  void add_trigger(const TriggerSettings& trigger) {
    add_entity("sensor", "trigger--" + id_part(trigger.name), trigger.area,
               {{"name", trigger.name},
                {"device_class", "enum"},
                {"options", json::value_from(level_names(trigger))},
                {"icon", "mdi:stairs"},
                {"state_topic", topics_.trigger(trigger.name)},
                {"value_template", "{{ value_json.level }}"},
                {"json_attributes_topic", topics_.trigger(trigger.name)},
                {"availability_topic", topics_.service()}});
  }

  void add_alerts() {
    const std::string topic = home_assistant_alerts_topic(settings_, site_);
    const auto add = [&](std::string_view component, const std::string& id, json::object entity) {
      entity["state_topic"] = topic;
      entity["availability_topic"] = topics_.service();
      entity["json_attributes_topic"] = topic;
      entity["json_attributes_template"] =
          "{{ {'alerts': value_json.alerts | map(attribute='text') | list} | tojson }}";
      add_entity(component, id, Device{node_, site_, site_, "Site"}, std::move(entity));
    };
    add("binary_sensor", "site--problem",
        {{"name", "Problem"},
         {"device_class", "problem"},
         {"value_template", "{{ 'ON' if value_json.count else 'OFF' }}"}});
    add("sensor", "site--alerts",
        {{"name", "Alerts"}, {"value_template", "{{ value_json.count }}"}, {"icon", "mdi:alert"}});
  }

  /// Where names give the same entity id, the first keeps it. The others are numbered as Home Assistant would
  /// do it, but never take an id that another name gives.
  std::vector<MqttMessage> take() {
    std::set<std::string> taken;
    std::vector<Entity*> unnamed;
    for (Entity& entity : entities_) {
      if (entity.id.ends_with('.') || !taken.insert(entity.id).second) unnamed.push_back(&entity);
    }
    for (Entity* entity : unnamed) {
      const std::string base = entity->id.ends_with('.') ? entity->id + "ratecount" : entity->id;
      entity->id = base;
      for (int number = 2; !taken.insert(entity->id).second; ++number)
        entity->id = fmt::format("{}_{}", base, number);
    }
    std::vector<MqttMessage> messages;
    messages.reserve(entities_.size());
    for (Entity& entity : entities_) {
      // Without this, newer versions put the name of the device's room in front of the id.
      entity.config["default_entity_id"] = entity.id;
      messages.push_back({std::move(entity.topic), json_text(entity.config), true});
    }
    return messages;
  }

 private:
  struct Device {
    std::string identifier;
    std::string name;
    std::string first_name;
    std::string model;
  };

  struct Entity {
    std::string id;
    std::string topic;
    json::object config;
  };

  void add_result_source(json::object& entity, const std::string& topic, Duration step) const {
    entity["state_topic"] = topic;
    entity["availability_mode"] = "all";
    json::array& availability = entity["availability"].emplace_array();
    availability.push_back(json::object{{"topic", topics_.service()}});
    availability.push_back(
        json::object{{"topic", topic},
                     {"value_template", "{{ 'offline' if value_json.grade == 'absent' else 'online' }}"}});
    // The broker plugin has no last will, so silence must count as unavailable too.
    const Duration overdue = 2 * step + max_wait_ + std::chrono::minutes{1};
    entity["expire_after"] = std::chrono::ceil<std::chrono::seconds>(overdue).count();
  }

  void add_entity(std::string_view component, const std::string& id, const std::string& place,
                  json::object entity) {
    const std::string first_name(names_.first(place));
    add_entity(component, id,
               Device{node_ + "--" + id_part(first_name), place, first_name, "Occupancy at " + site_},
               std::move(entity));
  }

  void add_entity(std::string_view component, const std::string& id, const Device& device,
                  json::object entity) {
    entity["unique_id"] = node_ + "--" + id;
    entity["qos"] = 1;
    entity["device"] = json::object{{"identifiers", json::array{device.identifier}},
                                    {"name", device.name},
                                    {"manufacturer", "RateCount"},
                                    {"model", device.model},
                                    {"sw_version", RATECOUNT_VERSION}};
    entity["origin"] = json::object{{"name", "RateCount"}, {"sw_version", RATECOUNT_VERSION}};
    const std::string title = device.first_name + " " + json::value_to<std::string>(entity.at("name"));
    entities_.push_back({fmt::format("{}.{}", component, entity_slug(title)),
                         fmt::format("{}/{}/{}/{}/config", settings_.prefix, component, node_, id),
                         std::move(entity)});
  }

  HomeAssistantSettings settings_;
  std::string site_;
  std::string node_;
  Topics topics_;
  Duration max_wait_;
  const PlaceNames& names_;  ///< Ids and state topics have a place's first name, to outlast a renaming.
  std::vector<Entity> entities_;
};

}  // namespace

std::vector<MqttMessage> discovery_messages(const HomeAssistantSettings& settings, std::string_view site,
                                            const SiteSettings& places,
                                            std::span<const TriggerSettings> triggers) {
  Discovery discovery(settings, site, places);
  for (const AreaSettings& area : places.areas) {
    discovery.add_place(area.name, facts_of(area));
    discovery.add_head_count(area.name);
  }
  for (const GroupSettings& group : places.groups) discovery.add_place(group.name, facts_of(group, places));
  for (const TriggerSettings& trigger : triggers) discovery.add_trigger(trigger);
  discovery.add_alerts();
  return discovery.take();
}

std::vector<MqttMessage> withdrawal_messages(std::span<const MqttMessage> before,
                                             std::span<const MqttMessage> after) {
  std::set<std::string_view> kept;
  for (const MqttMessage& message : after) kept.insert(message.topic);
  std::vector<MqttMessage> withdrawals;
  for (const MqttMessage& message : before) {
    if (!kept.contains(message.topic)) withdrawals.push_back({message.topic, "", true});
  }
  return withdrawals;
}

std::string home_assistant_state_topic(const HomeAssistantSettings& settings, std::string_view site,
                                       std::string_view place) {
  return fmt::format("{}/ratecount/{}/{}/state", settings.prefix, id_part(site), id_part(place));
}

std::string home_assistant_alerts_topic(const HomeAssistantSettings& settings, std::string_view site) {
  return fmt::format("{}/ratecount/{}/alerts", settings.prefix, id_part(site));
}

std::set<std::string, std::less<>> home_assistant_status_topics(const HomeAssistantSettings& settings) {
  return {std::string(kHomeAssistantStatusTopic), settings.prefix + "/status"};
}

}  // namespace ratecount::outputs
