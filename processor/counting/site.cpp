#include "processor/counting/site.hpp"

#include <algorithm>
#include <utility>

#include "processor/counting/site_state.hpp"

namespace ratecount {
namespace {

void add_counters(SensorCounters& sum, const SensorCounters& more) {
  using Counters = SensorCounters;
  for (const auto counter :
       {&Counters::records, &Counters::without_signal, &Counters::late, &Counters::mistimed, &Counters::flood,
        &Counters::wrong_key, &Counters::unassigned, &Counters::duplicate_batches, &Counters::lost_batches}) {
    sum.*counter += more.*counter;
  }
}

/// Adds a sensor's replays to its health. They say how it is only if it has never reported live.
void add_replays(SensorHealth& health, const counting::Sensor& replayed,
                 const counting::SharedState& shared) {
  SensorHealth of_replays = replayed.health(shared.now, shared.settings);
  of_replays.replay_finished = replayed.has_finished_replay();
  of_replays.only_replays = of_replays.last_heard.has_value();
  if (!health.last_heard) std::swap(health, of_replays);
  add_counters(health.counters, of_replays.counters);
}

}  // namespace

void Site::State::collect() {
  for (Result& result : live.take_results()) results.push_back(std::move(result));
  if (!replays) return;
  for (Result& result : replays->take_results()) {
    if (live.has_counted(result)) {
      ++shared.counters.replayed_rows_left_out;
    } else {
      results.push_back(std::move(result));
    }
  }
}

Site::Site(SiteSettings settings) : state_(std::make_unique<State>(std::move(settings))) {
  state_->live.connect();
}
Site::Site(Site&&) noexcept = default;
Site& Site::operator=(Site&&) noexcept = default;
Site::~Site() = default;

void Site::receive(std::string_view sensor, Batch batch, Time arrival) {
  State& site = *state_;
  site.replay_ran_last = batch.replay;
  if (batch.replay) {
    if (!site.replays) site.replays.emplace(site.shared).connect();
    site.replays->receive(sensor, std::move(batch), arrival);
  } else {
    site.live.receive(sensor, std::move(batch), arrival);
  }
  site.collect();
}

void Site::tick(Time now) {
  constexpr Duration kLongestTick = std::chrono::seconds{5};
  State& site = *state_;
  counting::Now& clocks = site.shared.now;
  const Time before = std::exchange(clocks.wall, now).value_or(now);
  clocks.listened += std::clamp(now - before, Duration{}, kLongestTick);
  if (now - before > site.shared.settings.max_wait) site.shared.learning.resume_cameras(now);
  if (counting::is_ahead_of_clock(before, now)) site.live.go_back(now);

  for (counting::SiteLearning::OfArea& area : site.shared.learning.areas()) area.learner.refit_if_due();

  site.replay_ran_last = false;
  site.live.tick();
  site.replay_ran_last = site.replays.has_value();
  if (site.replays) site.replays->tick();
  site.collect();
}

void Site::flush() {
  state_->live.flush();
  if (state_->replays) state_->replays->flush();
  state_->collect();
}

std::vector<Result> Site::take_results() { return std::exchange(state_->results, {}); }

void Site::see_camera(std::string_view topic, double people, Time arrival) {
  state_->shared.learning.see_camera(topic, people, arrival);
}

void Site::set_offline(std::string_view sensor, bool offline) {
  const auto set_in = [&](auto& engine) {
    if (auto* slot = engine.find_sensor(sensor)) slot->sensor.set_offline(offline);
  };
  set_in(state_->live);
  if (state_->replays) set_in(*state_->replays);
}

Site::Forgetting Site::forget_sensor(std::string_view sensor) {
  State& site = *state_;
  const std::vector<SensorHealth> all = health();
  const auto found = std::ranges::find(all, sensor, &SensorHealth::name);
  if (found == all.end()) return Forgetting::unknown;
  if (const auto* slot = site.live.find_sensor(sensor); slot != nullptr && slot->listed)
    return Forgetting::listed;
  if (found->state != SensorState::silent && found->state != SensorState::offline)
    return Forgetting::still_reporting;
  site.live.forget_sensor(sensor);
  if (site.replays) site.replays->forget_sensor(sensor);
  return Forgetting::done;
}

void Site::observe_bursts(const std::function<void(const std::string&, const Burst&)>& observer) {
  counting::SharedState& shared = state_->shared;
  auto observers = shared.observers.begin();
  for (const AreaSettings& area : shared.settings.areas)
    (observers++)->on_burst = [observer, &area](const Burst& burst) { observer(area.name, burst); };
}

void Site::observe_ladders(std::string_view area,
                           const std::function<void(const counting::WindowLadder&)>& observer) {
  if (const auto position = state_->shared.find_area(area))
    state_->shared.observers[*position].on_ladder = observer;
}

const SiteSettings& Site::settings() const { return state_->shared.settings; }

const std::string& Site::sensor_name(SensorIndex sensor) const {
  const State& site = *state_;
  return (site.replay_ran_last ? site.replays->sensors.at(sensor).sensor
                               : site.live.sensors.at(sensor).sensor)
      .name();
}

std::vector<SensorHealth> Site::health() const {
  State& site = *state_;
  std::vector<SensorHealth> health;
  for (const counting::LiveEngine::SensorSlot& slot : site.live.sensors) {
    if (slot.sensor.name().empty()) continue;
    health.push_back(slot.sensor.health(site.shared.now, site.shared.settings));
    if (const auto* replayed = site.replays ? site.replays->find_sensor(slot.sensor.name()) : nullptr)
      add_replays(health.back(), replayed->sensor, site.shared);
  }
  if (!site.replays) return health;
  for (const counting::ReplayEngine::SensorSlot& slot : site.replays->sensors) {
    if (slot.sensor.was_heard() && site.live.find_sensor(slot.sensor.name()) == nullptr)
      add_replays(health.emplace_back(), slot.sensor, site.shared);
  }
  return health;
}

Site::Counters Site::counters() const { return state_->shared.counters; }

std::vector<std::string> Site::areas_off_calibration() const {
  const State& site = *state_;
  std::vector<std::string> names;
  for (std::size_t area = 0; area < site.live.areas.size(); ++area) {
    const bool in_replay = site.replays && site.replays->areas[area].area.channels_moved();
    if (site.live.areas[area].area.channels_moved() || (in_replay && !site.live.has_sensors(area)))
      names.push_back(site.shared.settings.areas[area].name);
  }
  return names;
}

std::optional<Count> Site::full_room(std::string_view place) const {
  if (const auto area = state_->shared.find_area(place)) return state_->live.full_area(*area);
  if (const auto group = state_->shared.find_group(place)) return state_->live.full_group(*group);
  return std::nullopt;
}

}  // namespace ratecount
