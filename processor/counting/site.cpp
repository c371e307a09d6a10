#include "processor/counting/site.hpp"

#include <algorithm>
#include <limits>
#include <span>
#include <utility>

#include "processor/counting/site_state.hpp"

namespace ratecount {

template <class Action>
void Site::State::run(AreaSlot& slot, const Action& action) {
  const AreaSettings& area = slot.area.settings();
  const std::optional<Calibration> borrowed = camera_calibration(slot);
  const Calibration& calibration = borrowed ? *borrowed : slot.learner.calibration();
  Timeline::Output output;
  action(Area::Context{now, settings.max_wait, calibration, slot.on_burst, budget}, output);

  counters.fixed_bursts += output.fixed_bursts;
  for (const auto& [sensor, records] : output.flood) sensors.at(sensor).sensor.note_flood(records, now);
  for (Result& result : output.results) {
    result.calibration = grade_of(calibration);
    result.beside_live = result.replay && slot.area.is_live();
    // In the service's own backlog, the camera's changes are out of step with the windows.
    const bool in_backlog = !result.replay && now.wall && result.time > *now.wall;
    if (area.camera && !in_backlog && !result.beside_live) slot.camera.learn(result, area);
    results.push_back(result);
    for (const std::size_t group : slot.groups) {
      const std::size_t first = results.size();
      groups[group].add(result, now.listened, results);
      mark_sums(group, first);
    }
  }
  learn(slot, output);
}

void Site::State::mark_sums(std::size_t group, std::size_t first) {
  const auto is_live = [this](std::size_t position) { return areas[position].area.is_live(); };
  for (Result& sum : std::span(results).subspan(first)) {
    sum.beside_live = sum.replay && std::ranges::any_of(group_areas[group], is_live);
    sum.calibration = CalibrationGrade::good;
    for (const std::size_t position : group_areas[group])
      sum.calibration = std::min(sum.calibration, grade(areas[position]));
  }
}

void Site::State::renew_budget() {
  const std::int64_t windows = settings.windows_per_call.value_or(std::numeric_limits<std::int64_t>::max());
  budget = {windows, windows};
}

void Site::State::tick_sensors() {
  held_weight = 0;
  for (std::size_t position = 0; position < sensors.size(); ++position) {
    auto& [sensor, heard_by, listed] = sensors[position];
    if (sensor.name().empty()) continue;
    const auto index = static_cast<SensorIndex>(position);
    deliver(index, sensor.tick(now, settings));
    held_weight += sensor.held_weight();
    const Duration patience = sensor.is_stray(settings.max_wait)
                                  ? std::max(kForgetStrayAfter, 2 * settings.max_wait)
                                  : kForgetSensorAfter;
    if (!listed && sensor.silent_for(now) > patience) forget_sensor(index);
  }
}

void Site::State::tick_group(std::size_t index) {
  Group& group = groups[index];
  Time reached = *now.wall;
  bool replaying = false;
  for (const std::size_t position : group_areas[index]) {
    reached = std::max(reached, areas[position].area.processed());
    replaying = replaying || areas[position].area.replaying(now, settings.max_wait);
  }
  if (group.newest() > reached + kClockStep) group.forget_after(reached);

  // Twice the wait, since an area may itself be waiting for a sensor.
  const Duration overdue = now.listened - 2 * settings.max_wait;
  const std::size_t first = results.size();
  group.stop_waiting(overdue, false, results);
  if (!replaying) group.stop_waiting(overdue, true, results);
  mark_sums(index, first);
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
  constexpr std::uint64_t kMaxHeldWeight = 1'000'000;
  State& site = *state_;
  const std::optional<SensorIndex> index = site.find_or_add_sensor(sensor);
  if (!index) {
    ++site.counters.refused_batches;
    return;
  }
  site.renew_budget();
  State::SensorSlot& slot = site.sensors[*index];
  for (const std::size_t position : slot.areas) {
    // The batch may be the first sign that the clock was put back, ahead of the tick.
    Area& area = site.areas[position].area;
    if (!batch.replay && area.processed() > arrival + kClockStep) area.go_back(arrival);
  }

  const bool was_live = slot.sensor.is_live();
  site.held_weight -= std::min(site.held_weight, slot.sensor.held_weight());
  std::vector<Report> reports = slot.sensor.receive(std::move(batch), arrival, site.now, site.settings);
  if (slot.sensor.is_live() != was_live) {
    for (const std::size_t position : slot.areas) {
      if (!site.areas[position].area.is_live()) site.review_live(position);
    }
  }
  site.deliver(*index, reports);
  if (site.held_weight + slot.sensor.held_weight() > kMaxHeldWeight)
    site.deliver(*index, slot.sensor.stop_waiting(site.now, site.settings));
  site.held_weight += slot.sensor.held_weight();
}

void Site::tick(Time now) {
  constexpr Duration kLongestTick = std::chrono::seconds{5};
  State& site = *state_;
  const Duration passed = now - site.now.wall.value_or(now);
  site.now.listened += std::clamp(passed, Duration{}, kLongestTick);
  if (passed > site.settings.max_wait) {
    for (State::AreaSlot& slot : site.areas) slot.camera.resume(now);
  }
  if (passed < -kClockStep) {
    for (State::AreaSlot& slot : site.areas) slot.area.go_back(now);
    for (Group& group : site.groups) group.forget_after(now);
  }
  site.now.wall = now;

  site.renew_budget();
  site.tick_sensors();
  for (State::AreaSlot& slot : site.areas) {
    site.run(slot, [&](const Area::Context& context, Timeline::Output& output) {
      slot.area.tick(context, output);
    });
  }
  for (std::size_t group = 0; group < site.groups.size(); ++group) site.tick_group(group);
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

Site::Forgetting Site::forget_sensor(std::string_view sensor) {
  State& site = *state_;
  const auto found = site.sensor_indexes.find(std::string(sensor));
  if (found == site.sensor_indexes.end()) return Forgetting::unknown;
  const State::SensorSlot& slot = site.sensors[found->second];
  if (slot.listed) return Forgetting::listed;
  const SensorState state = slot.sensor.health(site.now, site.settings).state;
  if (state != SensorState::silent && state != SensorState::offline) return Forgetting::still_reporting;
  site.forget_sensor(found->second);
  return Forgetting::done;
}

void Site::flush() {
  State& site = *state_;
  for (std::size_t group = 0; group < site.groups.size(); ++group) {
    const std::size_t first = site.results.size();
    for (const bool replay : {false, true})
      site.groups[group].stop_waiting(Duration::max(), replay, site.results);
    site.mark_sums(group, first);
  }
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
