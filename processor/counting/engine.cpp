#include "processor/counting/engine.hpp"

#include <algorithm>
#include <limits>

#include "processor/counting/demand.hpp"
#include "processor/counting/doubtful_range.hpp"
#include "processor/counting/engine_wiring.hpp"

namespace ratecount::counting {
namespace {

std::optional<std::size_t> position_in(const SharedState::Positions& positions, std::string_view name) {
  const auto found = positions.find(name);
  return found == positions.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace

SharedState::SharedState(SiteSettings site_settings)
    : settings(std::move(site_settings)), learning(settings), observers(settings.areas.size()) {
  for (std::size_t at = 0; at < settings.areas.size(); ++at)
    area_positions.emplace(settings.areas[at].name, at);
  for (std::size_t at = 0; at < settings.groups.size(); ++at)
    group_positions.emplace(settings.groups[at].name, at);
}

std::optional<std::size_t> SharedState::find_area(std::string_view name) const {
  return position_in(area_positions, settings.names.current(name));
}

std::optional<std::size_t> SharedState::find_group(std::string_view name) const {
  return position_in(group_positions, settings.names.current(name));
}

template <class AreaType>
std::optional<SensorIndex> Engine<AreaType>::admit_sensor(std::string_view name) {
  const std::optional<SensorIndex> index = find_or_add_sensor(name);
  if (!index) ++shared_.counters.refused_batches;
  return index;
}

template <class AreaType>
void Engine<AreaType>::receive(SensorIndex index, Batch batch, Time arrival) {
  constexpr std::uint64_t kMaxHeldWeight = 1'000'000;
  renew_budget();
  Sensor& sensor = sensors[index].sensor;
  held_weight_ -= std::min(held_weight_, sensor.held_weight());
  deliver(index, sensor.receive(std::move(batch), arrival, shared_.now, shared_.settings));
  if (held_weight_ + sensor.held_weight() > kMaxHeldWeight)
    deliver(index, sensor.stop_waiting(shared_.now, shared_.settings));
  held_weight_ += sensor.held_weight();
}

template <class AreaType>
void Engine<AreaType>::tick_areas(Duration patience) {
  renew_budget();
  held_weight_ = 0;
  for (std::size_t position = 0; position < sensors.size(); ++position) {
    auto& [sensor, heard_by, listed] = sensors[position];
    if (sensor.name().empty()) continue;
    deliver(static_cast<SensorIndex>(position), sensor.tick(shared_.now, patience, shared_.settings));
    held_weight_ += sensor.held_weight();
    if (!listed && sensor.silent_for(shared_.now) > silence_allowed(sensor)) forget_sensor(sensor.name());
  }
  for (std::size_t position = 0; position < areas.size(); ++position) {
    run(position, [&](const Area::Context& context, Timeline::Output& output) {
      areas[position].area.tick(context, output);
    });
  }
}

template <class AreaType>
void Engine<AreaType>::renew_budget() {
  budget_ = shared_.settings.windows_per_call.value_or(std::numeric_limits<std::int64_t>::max());
}

template <class AreaType>
void Engine<AreaType>::deliver(SensorIndex index, const std::vector<Report>& reports) {
  SensorSlot& slot = sensors[index];
  for (const Report& report : reports) {
    Area::Receipt worst;
    for (const std::size_t position : slot.areas) {
      run(position, [&](const Area::Context& context, Timeline::Output& output) {
        const Area::Receipt receipt = areas[position].area.receive(index, report, context, output);
        worst = {std::max(worst.late, receipt.late), worst.wrong_key || receipt.wrong_key};
      });
    }
    slot.sensor.note_late(worst.late);
    if (worst.wrong_key) slot.sensor.note_wrong_key(report.records.size(), shared_.now);
    if (slot.areas.empty()) slot.sensor.note_unassigned(report.records.size());
  }
}

template <class AreaType>
void Engine<AreaType>::run(std::size_t area, const auto& action) {
  AreaSlot& slot = areas[area];
  SiteLearning& learning = shared_.learning;
  const SharedState::Observers& observers = shared_.observers[area];
  const std::optional<Calibration> borrowed = learning.camera_calibration(area);
  Learner& learner = learning.areas()[area].learner;
  const Calibration& calibration = borrowed ? *borrowed : learner.calibration();
  const auto before_window = [&](Time end, std::span<const Vote> votes) {
    if (!kReplays) learner.hear_with(slot.own_sensors, end);
    learner.add_votes(votes, end, kReplays);
    learner.refit_if_due();
  };
  Timeline::Output output;
  const SiteSettings& site = shared_.settings;
  action(Area::Context{shared_.now, site.max_wait, site.rotate_at, calibration, observers.on_burst,
                       std::cref(before_window), budget_},
         output);

  shared_.counters.fixed_bursts += output.fixed_bursts;
  for (const auto& [sensor, records] : output.flood)
    sensors.at(sensor).sensor.note_flood(records, shared_.now);
  for (Result& result : output.results) {
    const SpaceSettings& space = slot.area.settings().space;
    result.replay = kReplays;
    if (!result.count) result.calibration = grade_of(calibration);
    slot.full_room.observe(result);
    finish(area, result);
    if (result.count) add_demand(result, space, slot.full_room.people(space));
    results_.push_back(result);
    for (const std::size_t group : slot.groups) {
      std::vector<Group::Sum> sums;
      groups[group].add(result, shared_.now.listened, sums);
      pass_on(group, std::move(sums));
    }
  }
  learning.learn(area, output, kReplays);
  if (observers.on_ladder) std::ranges::for_each(output.ladders, std::cref(observers.on_ladder));
}

template <class AreaType>
void Engine<AreaType>::pass_on(std::size_t group, std::vector<Group::Sum> sums) {
  for (auto& [sum, missing] : sums) {
    sum.replay = kReplays;
    sum.calibration = CalibrationGrade::good;
    for (const std::size_t area : group_areas_[group])
      sum.calibration = std::min(sum.calibration, shared_.learning.grade(area));
    for (const std::string& name : missing)
      cover_missing_area(*sum.count, full_area(shared_.area_positions.at(name)));
    results_.push_back(std::move(sum));
  }
}

template <class AreaType>
void Engine<AreaType>::give_overdue_sums(std::size_t group) {
  // Twice the wait, since an area may itself be waiting for a sensor.
  std::vector<Group::Sum> sums;
  groups[group].stop_waiting(shared_.now.listened - 2 * shared_.settings.max_wait, sums);
  pass_on(group, std::move(sums));
}

template <class AreaType>
void Engine<AreaType>::flush() {
  for (std::size_t group = 0; group < groups.size(); ++group) {
    std::vector<Group::Sum> sums;
    groups[group].stop_waiting(Duration::max(), sums);
    pass_on(group, std::move(sums));
  }
}

template <class AreaType>
Count Engine<AreaType>::full_area(std::size_t area) const {
  return areas[area].full_room.count(areas[area].area.settings().space);
}

template <class AreaType>
Count Engine<AreaType>::full_group(std::size_t group) const {
  std::vector<Count> members;
  members.reserve(group_areas_[group].size());
  for (const std::size_t area : group_areas_[group]) members.push_back(full_area(area));
  return sum_of_full_areas(members, groups[group].capacity());
}

template class Engine<LiveArea>;
template class Engine<ReplayArea>;

}  // namespace ratecount::counting
