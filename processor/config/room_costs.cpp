#include "processor/config/room_costs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "processor/config/double_counting.hpp"
#include "processor/counting/setup.hpp"
#include "processor/outputs/alerts/sensor_facts.hpp"

namespace ratecount::config {
namespace {

std::string quoted_names(const std::vector<std::string>& names) {
  constexpr std::size_t kMostNamed = 5;
  const std::string first = fmt::format(
      R"("{}")", fmt::join(std::span(names).first(std::min(names.size(), kMostNamed)), R"(", ")"));
  return names.size() > kMostNamed ? fmt::format("{} and {} more", first, names.size() - kMostNamed) : first;
}

std::string hours_text(const Config& config, const std::string& place) {
  const auto found = config.opening_hours.find(place);
  return found == config.opening_hours.end() ? "" : found->second.text();
}

bool is_public_in(const Config& config, const std::string& place) {
  return std::ranges::count(config.public_places, place) > 0;
}

class CostList {
 public:
  CostList(const Config& before, const Config& after) : before_(before), after_(after) {}

  void add_places(std::span<const history::KnownPlace> known) {
    std::map<std::string, history::ConfiguredPlace> earlier;
    for (const history::ConfiguredPlace& place : history::configured_places(before_.counting))
      earlier.emplace(place.name, place);
    const std::vector<history::ConfiguredPlace> places = history::configured_places(after_.counting);
    const history::Matches matches = history::match_places(known, places);
    for (std::size_t at = 0; at < places.size(); ++at) {
      const history::ConfiguredPlace& place = places[at];
      const auto old = earlier.extract(earlier.contains(place.name) ? place.name : place.was);
      const bool revives = std::ranges::any_of(matches.continued[at], [&](const history::KnownPlace* stored) {
        return stored->has_data && (!old || stored->name != old.key());
      });
      old ? add_changed(old.mapped(), place, revives) : add_new(place, revives);
      if (is_public_in(after_, place.name) && !(old && is_public_in(before_, old.key())))
        add(R"(Anyone who can reach this server will see how busy "{}" is, without a token.)", place.name);
    }
    for (const auto& [name, place] : earlier) {
      add(R"({} "{}" is removed, and no longer counted. Its data stays, and comes back with its name.)",
          place.areas.empty() ? "The room" : "The group", name);
    }
    if (!other_hours_.empty())
      add("The reports of {} go by other opening hours, for past days too.", quoted_names(other_hours_));
  }

  void add_sensors(std::span<const SensorHealth> health) {
    const outputs::SensorAreas used_before(before_.counting);
    const outputs::SensorAreas used(after_.counting);
    for (const AreaSettings& area : after_.counting.areas) {
      for (const std::string& sensor : std::set(area.sensors.begin(), area.sensors.end())) {
        const auto is_this_area = [&area](const std::string& name) {
          return name == area.name || name == area.was;
        };
        if (std::ranges::any_of(used_before.of(sensor), is_this_area)) continue;
        std::vector<std::string> others = used.of(sensor);
        std::erase(others, area.name);
        if (!others.empty())
          add(R"(The sensor "{}" also counts for {}, so the same people are in each count.)", sensor,
              quoted_names(others));
        const auto found = std::ranges::find(health, sensor, &SensorHealth::name);
        if (found == health.end() || outputs::is_gone(*found))
          add(R"(The sensor "{}" is not reporting. Until it does, "{}" has no whole count.)", sensor,
              area.name);
      }
    }
    for (const SensorHealth& sensor : health) {
      if (used_before.is_used(sensor.name) && !used.is_used(sensor.name))
        add(R"(The sensor "{}" becomes unassigned.)", sensor.name);
    }
  }

  void add_double_counting() {
    std::vector<std::string> warnings = double_counting_warnings(after_.counting);
    const std::vector<std::string> earlier = double_counting_warnings(before_.counting);
    for (std::string& warning : warnings) {
      if (std::ranges::count(earlier, warning) > 0) continue;
      warning.front() = static_cast<char>(std::toupper(warning.front()));
      sentences_.push_back(std::move(warning));
    }
  }

  std::vector<std::string> take() { return std::move(sentences_); }

 private:
  template <class... Values>
  void add(fmt::format_string<Values...> sentence, Values&&... values) {
    sentences_.push_back(fmt::format(sentence, std::forward<Values>(values)...));
  }

  void add_new(const history::ConfiguredPlace& place, bool revives) {
    if (revives) {
      add(R"("{}" gets back the counts and head counts that are stored under this name.{})", place.name,
          place.areas.empty() ? " If its sensors are other ones now, it needs a new calibration." : "");
    } else if (place.areas.empty()) {
      add(R"("{}" starts without a calibration, so its range is wide until it has had head counts.)",
          place.name);
    } else {
      add(R"(The new group "{}" adds up its rooms from now on.)", place.name);
    }
  }

  void add_changed(const history::ConfiguredPlace& old, const history::ConfiguredPlace& place, bool revives) {
    if (old.name != place.name) {
      add(R"("{}" becomes "{}", and keeps its past, its calibration and its QR code. Its MQTT topic and its )"
          "InfluxDB series take the new name.",
          old.name, place.name);
      if (revives)
        add(R"(A removed "{}" has stored counts. They are joined with these, which cannot be undone.)",
            place.name);
    }
    if (hours_text(before_, old.name) != hours_text(after_, place.name)) other_hours_.push_back(place.name);
    if (place.areas.empty() && sensors_of(before_, old.name).differs_from(sensors_of(after_, place.name))) {
      add(R"("{}" gets other sensors, so it needs a new calibration: it learns its signal limit again, and )"
          "should get new head counts. Its count warms up anew. Its past stays, but later head counts no "
          "longer correct it.",
          place.name);
    }
    std::set<std::string_view> old_areas;
    for (const std::string& area : old.areas) old_areas.insert(current_name(area));
    if (old_areas != std::set<std::string_view>(place.areas.begin(), place.areas.end())) {
      add(R"(The group "{}" adds up other rooms from now on. Its past stays as it is.)", place.name);
    } else if (old.capacity && old.capacity != place.capacity && place.areas.empty()) {
      add(R"(Reports keep the capacity of {} for the past of "{}".)", *old.capacity, place.name);
    }
  }

  std::string_view current_name(const std::string& area) const {
    const auto renamed = std::ranges::find(after_.counting.areas, area, &AreaSettings::was);
    return renamed == after_.counting.areas.end() ? area : renamed->name;
  }

  static counting::SensorSet sensors_of(const Config& config, const std::string& area) {
    const auto found = std::ranges::find(config.counting.areas, area, &AreaSettings::name);
    return found == config.counting.areas.end() ? counting::SensorSet{} : counting::listed_sensors(*found);
  }

  const Config& before_;
  const Config& after_;
  std::vector<std::string> other_hours_;
  std::vector<std::string> sentences_;
};

}  // namespace

std::vector<std::string> costs_of_change(const Config& before, const Config& after,
                                         std::span<const history::KnownPlace> known,
                                         std::span<const SensorHealth> sensors) {
  CostList costs(before, after);
  costs.add_places(known);
  costs.add_sensors(sensors);
  costs.add_double_counting();
  return costs.take();
}

}  // namespace ratecount::config
