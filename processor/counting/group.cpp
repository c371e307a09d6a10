#include "processor/counting/group.hpp"

#include <algorithm>
#include <utility>

#include "processor/counting/demand.hpp"

namespace ratecount::counting {

Group::Group(const GroupSettings& settings, const std::vector<AreaSettings>& areas)
    : settings_(&settings),
      step_(std::ranges::find(areas, settings.areas.at(0), &AreaSettings::name)->step),
      capacity_(capacity_of(settings, areas)) {}

void Group::add(const Result& result, Duration now, std::vector<Sum>& sums) {
  constexpr std::size_t kMaxOpenWindows = 20'000;
  if (counted_.reaches(result.time)) return;

  const auto entry = open_.try_emplace(result.time).first;
  Window& window = entry->second;
  if (window.sum && (!result.count || std::ranges::count(window.missing, result.area) == 0)) return;
  if (window.areas.empty()) window.begun = now;
  if (result.count || !window.areas.contains(result.area)) window.areas.insert_or_assign(result.area, result);

  if (window.areas.size() >= (window.sum ? window.missing : settings_->areas).size()) {
    // Areas count in order of time, so once all have counted this window, the earlier ones get no more.
    const auto has_count = [](const auto& area) { return area.second.count.has_value(); };
    if (std::ranges::all_of(window.areas, has_count)) close_before(result.time, sums);
    give(entry, sums);
  }
  if (open_.size() > kMaxOpenWindows) close(open_.begin(), sums);
}

void Group::stop_waiting(Duration time, std::vector<Sum>& sums) {
  for (auto window = open_.begin(); window != open_.end();)
    window = window->second.begun < time ? give(window, sums) : std::next(window);
}

void Group::close_before(Time time, std::vector<Sum>& sums) {
  while (!open_.empty() && open_.begin()->first < time) close(open_.begin(), sums);
}

void Group::forget_after(Time time) {
  open_.erase(open_.upper_bound(time), open_.end());
  counted_.forget_after(time);
}

Time Group::newest() const {
  return std::max(counted_.end(), open_.empty() ? Time::min() : open_.rbegin()->first);
}

Group::Windows::iterator Group::give(Windows::iterator entry, std::vector<Sum>& sums) {
  const Time time = entry->first;
  Window& window = entry->second;
  if (window.areas.empty()) return std::next(entry);
  if (!window.sum) window.missing = settings_->areas;
  for (const auto& [name, result] : std::exchange(window.areas, {})) {
    window.length = std::max(window.length, result.window);
    if (!result.count) continue;
    if (!window.sum) window.sum.emplace();
    window.sum->add(result);
    window.status = std::max(window.status, result.status);
    window.doubts.add(doubts_of(result));
    window.lower_bound = window.lower_bound || result.lower_bound;
    std::erase(window.missing, name);
  }
  window.missing.shrink_to_fit();

  auto& [sum, missing] = sums.emplace_back();
  sum = {.time = time, .area = settings_->name, .window = window.length, .group = true};
  if (!window.sum) return open_.erase(entry);
  missing = window.missing;
  sum.status = missing.empty() ? window.status : Status::degraded;
  sum.lower_bound = window.lower_bound || !missing.empty();
  sum.doubts = window.doubts;
  sum.count = window.sum->total();
  add_capacity_use(*sum.count, capacity_);
  if (!missing.empty()) return std::next(entry);
  counted_.add({time - step_, time});
  return open_.erase(entry);
}

void Group::close(Windows::iterator window, std::vector<Sum>& sums) {
  const Time time = window->first;
  give(window, sums);
  if (open_.erase(time) > 0) counted_.add({time - step_, time});
}

}  // namespace ratecount::counting
