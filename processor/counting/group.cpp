#include "processor/counting/group.hpp"

#include <algorithm>
#include <utility>

#include "processor/counting/capacity.hpp"
#include "processor/counting/sensors/sensor.hpp"

namespace ratecount {

Group::Group(const GroupSettings& settings, const std::vector<AreaSettings>& areas)
    : settings_(&settings), capacity_(capacity_of(settings, areas)) {
  for (const AreaSettings& area : areas) {
    if (std::ranges::find(settings.areas, area.name) == settings.areas.end()) continue;
    step_ = area.step;
    area_capacities_[area.name] = area.space.capacity.value_or(kAssumedCapacity);
  }
}

void Group::add(const Result& result, Duration now, std::vector<Result>& sums) {
  constexpr std::size_t kMaxOpenWindows = 20'000;
  if (is_taken(result.time, result.replay)) return;
  if (result.count) peaks_[result.area] = std::max(peaks_[result.area], result.count->people_high);

  const auto entry = open_.try_emplace({result.replay, result.time}).first;
  Window& window = entry->second;
  if (window.sum && (!result.count || std::ranges::count(window.missing, result.area) == 0)) return;
  if (window.areas.empty()) window.begun = now;
  if (result.count || !window.areas.contains(result.area)) window.areas.insert_or_assign(result.area, result);

  const auto earliest = [&] { return open_.lower_bound({result.replay, Time::min()}); };
  if (window.areas.size() >= (window.sum ? window.missing : settings_->areas).size()) {
    // Areas count in order of time, so once all have counted this window, the earlier ones get no more.
    const auto has_count = [](const auto& area) { return area.second.count.has_value(); };
    while (std::ranges::all_of(window.areas, has_count) && earliest() != entry) close(earliest(), sums);
    give(entry, sums);
  }
  if (open_.size() > kMaxOpenWindows) {  // A replay makes room first.
    const auto replayed = open_.lower_bound({true, Time::min()});
    close(replayed == open_.end() ? open_.begin() : replayed, sums);
  }
  while (!result.replay && !open_.empty() && !open_.begin()->first.first &&
         open_.begin()->first.second < result.time - Sensor::kLongestBacklog) {
    close(open_.begin(), sums);
  }
}

void Group::stop_waiting(Duration time, bool replay, std::vector<Result>& sums) {
  auto window = open_.lower_bound({replay, Time::min()});
  while (window != open_.end() && window->first.first == replay)
    window = window->second.begun < time ? give(window, sums) : std::next(window);
}

void Group::forget_after(Time time) {
  open_.erase(open_.upper_bound({false, time}), open_.lower_bound({true, Time::min()}));
  counted_.live.forget_after(time);
}

Time Group::newest() const {
  const auto replays = open_.lower_bound({true, Time::min()});
  return std::max(counted_.live.end(),
                  replays == open_.begin() ? Time::min() : std::prev(replays)->first.second);
}

bool Group::is_taken(Time end, bool replay) const {
  return counted_.has(end, replay) || (replay && open_.contains({false, end}));
}

Group::Windows::iterator Group::give(Windows::iterator entry, std::vector<Result>& sums) {
  const auto [replay, time] = entry->first;
  Window& window = entry->second;
  if (window.areas.empty()) return std::next(entry);
  if (is_taken(time, replay)) return open_.erase(entry);  // By a live count, while it waited.
  if (!window.sum) window.missing = settings_->areas;
  for (const auto& [name, result] : std::exchange(window.areas, {})) {
    window.length = std::max(window.length, result.window);
    if (!result.count) continue;
    if (!window.sum) window.sum.emplace();
    window.sum->add(*result.count);
    window.status = std::max(window.status, result.status);
    std::erase(window.missing, name);
  }
  window.missing.shrink_to_fit();

  Result& sum = sums.emplace_back(Result{
      .time = time, .area = settings_->name, .window = window.length, .group = true, .replay = replay});
  if (!window.sum) return open_.erase(entry);
  sum.status = window.status;
  sum.count = window.sum->total();
  if (capacity_) sum.count->capacity_use = 100 * sum.count->people / *capacity_;
  if (!window.missing.empty()) {
    allow_for_missing(window.missing, sum);
    return std::next(entry);
  }
  counted_.add({time - step_, time}, replay);
  return open_.erase(entry);
}

void Group::close(Windows::iterator window, std::vector<Result>& sums) {
  const auto key = window->first;
  give(window, sums);
  if (open_.erase(key) > 0) counted_.add({key.second - step_, key.second}, key.first);
}

void Group::allow_for_missing(const std::vector<std::string>& missing, Result& sum) const {
  sum.status = Status::degraded;
  sum.lower_bound = true;
  sum.count->occupied = true;  // Nobody can say that it is vacant.
  for (const std::string& name : missing) {
    const auto peak = peaks_.find(name);
    sum.count->people_high += std::max(area_capacities_.at(name), peak == peaks_.end() ? 0 : peak->second);
  }
}

}  // namespace ratecount
