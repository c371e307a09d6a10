#include "processor/counting/site.hpp"

#include <algorithm>
#include <utility>

#include "processor/counting/site_state.hpp"

namespace ratecount {

template <class Action>
void Site::State::run(AreaSlot& slot, const Action& action) {
  const AreaSettings& area = slot.area.settings();
  std::optional<Calibration> borrowed;
  if (slot.region) {
    const AreaSlot& region = areas[*slot.region];
    borrowed = region.camera.apply(area.calibration, *region.area.settings().camera);
  }
  Timeline::Output output;
  action(Area::Context{now, settings.max_wait, borrowed ? *borrowed : area.calibration, slot.on_burst},
         output);

  counters.fixed_bursts += output.fixed_bursts;
  for (const auto& [sensor, records] : output.flood) sensors[sensor].sensor.note_flood(records, now);
  for (const Result& result : output.results) {
    // In the service's own backlog, the camera's changes are out of step with the windows.
    const bool in_backlog = !result.replay && now.wall && result.time > *now.wall;
    if (area.camera && !in_backlog) slot.camera.learn(result, area);
    results.push_back(result);
    for (const std::size_t group : slot.groups) groups[group].add(result, now.listened, results);
  }
}

void Site::State::deliver(SensorIndex index, const std::vector<Report>& reports) {
  SensorSlot& slot = sensors[index];
  for (const Report& report : reports) {
    Area::Receipt worst;
    for (const std::size_t position : slot.areas) {
      run(areas[position], [&](const Area::Context& context, Timeline::Output& output) {
        const Area::Receipt receipt = areas[position].area.receive(index, report, context, output);
        worst = {std::max(worst.late, receipt.late), worst.wrong_key || receipt.wrong_key};
      });
    }
    slot.sensor.note_late(worst.late);
    if (worst.wrong_key) slot.sensor.note_wrong_key(report.records.size(), now);
    if (slot.areas.empty()) slot.sensor.note_unassigned(report.records.size());
  }
}

Site::Site(SiteSettings settings) : state_(std::make_unique<State>(std::move(settings))) {
  state_->connect();
}
Site::Site(Site&&) noexcept = default;
Site& Site::operator=(Site&&) noexcept = default;
Site::~Site() = default;

void Site::receive(std::string_view sensor, Batch batch, Time arrival) {
  State& site = *state_;
  const std::optional<SensorIndex> index = site.find_or_add_sensor(sensor);
  if (!index) {
    ++site.counters.refused_batches;
    return;
  }
  site.deliver(*index,
               site.sensors[*index].sensor.receive(std::move(batch), arrival, site.now, site.settings));
}

void Site::tick(Time now) {
  constexpr Duration kLongestTick = std::chrono::seconds{5};
  State& site = *state_;
  const Duration passed = now - site.now.wall.value_or(now);
  site.now.listened += std::clamp(passed, Duration{}, kLongestTick);
  if (passed > site.settings.max_wait) {
    for (State::AreaSlot& slot : site.areas) slot.camera.resume(now);
  }
  site.now.wall = now;

  for (std::size_t position = 0; position < site.sensors.size(); ++position) {
    State::SensorSlot& slot = site.sensors[position];
    if (slot.sensor.name().empty()) continue;
    const auto index = static_cast<SensorIndex>(position);
    site.deliver(index, slot.sensor.tick(site.now, site.settings));
    if (!slot.listed && slot.sensor.silent_for(site.now) > kForgetSensorAfter) site.forget_sensor(index);
  }
  for (State::AreaSlot& slot : site.areas) {
    site.run(slot, [&](const Area::Context& context, Timeline::Output& output) {
      slot.area.tick(context, output);
    });
  }
  for (std::size_t group = 0; group < site.groups.size(); ++group) {
    const bool replaying = std::ranges::any_of(site.group_areas[group], [&](std::size_t position) {
      return site.areas[position].area.replaying(site.now, site.settings.max_wait);
    });
    // Twice the wait, since an area may itself be waiting for a sensor.
    if (!replaying) site.groups[group].expire(site.now.listened - 2 * site.settings.max_wait, site.results);
  }
}

void Site::see_camera(std::string_view topic, double people, Time arrival) {
  for (State::AreaSlot& slot : state_->areas) {
    const auto& camera = slot.area.settings().camera;
    if (camera && camera->topic == topic) slot.camera.see(arrival, people);
  }
}

void Site::set_offline(std::string_view sensor, bool offline) {
  const auto found = state_->sensor_indexes.find(std::string(sensor));
  if (found != state_->sensor_indexes.end()) state_->sensors[found->second].sensor.set_offline(offline);
}

void Site::flush() {
  for (Group& group : state_->groups) group.expire(Duration::max(), state_->results);
}

std::vector<Result> Site::take_results() { return std::exchange(state_->results, {}); }

void Site::observe_bursts(const std::function<void(const std::string&, const Burst&)>& observer) {
  for (State::AreaSlot& slot : state_->areas) {
    slot.on_burst = [observer, &name = slot.area.settings().name](const Burst& burst) {
      observer(name, burst);
    };
  }
}

const SiteSettings& Site::settings() const { return state_->settings; }

const std::string& Site::sensor_name(SensorIndex sensor) const {
  return state_->sensors.at(sensor).sensor.name();
}

std::vector<SensorHealth> Site::health() const {
  std::vector<SensorHealth> health;
  for (const State::SensorSlot& slot : state_->sensors) {
    if (!slot.sensor.name().empty()) health.push_back(slot.sensor.health(state_->now, state_->settings));
  }
  return health;
}

Site::Counters Site::counters() const { return state_->counters; }

std::vector<std::string> Site::areas_off_calibration() const {
  std::vector<std::string> names;
  for (const State::AreaSlot& slot : state_->areas) {
    if (slot.area.channels_moved()) names.push_back(slot.area.settings().name);
  }
  return names;
}

}  // namespace ratecount
