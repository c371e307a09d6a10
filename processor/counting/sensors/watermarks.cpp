#include "processor/counting/sensors/watermarks.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace ratecount::counting {

void Watermarks::note(SensorIndex sensor, const Report& report, Duration now, Duration max_wait) {
  Member& member = members_[sensor];
  member.progress = report.end ? Time::max() : report.progress;
  if (std::exchange(member.key, report.key) != report.key || !key_agrees(sensor)) review_keys(now, max_wait);
}

void Watermarks::review_keys(Duration now, Duration max_wait) {
  std::map<KeyTag, int> votes;
  for (const auto& [sensor, member] : members_) {
    if (member.timely_at >= now - max_wait && member.key.key_id != 0) ++votes[member.key];
  }
  const auto best = std::ranges::max_element(votes, {}, [this](const auto& vote) {
    return std::tuple(vote.first.days_off == 0, vote.second, vote.first == key_);
  });
  key_ = best == votes.end() ? KeyTag{} : best->first;
}

bool Watermarks::key_agrees(SensorIndex sensor) const {
  const KeyTag& key = members_.at(sensor).key;
  return key.key_id == 0 || key_.key_id == 0 || key == key_;
}

Time Watermarks::watermark(Duration now, Duration max_wait) const {
  Time watermark = Time::max();
  for (const auto& [sensor, member] : members_) {
    if (std::max(member.timely_at, woke_at_) < now - max_wait) continue;
    if (member.listed || member.has_reported()) watermark = std::min(watermark, member.progress);
  }
  return watermark;
}

bool Watermarks::reports_alone(SensorIndex sensor) const {
  return std::ranges::all_of(
      members_, [sensor](const auto& each) { return each.second.has_reported() == (each.first == sensor); });
}

bool Watermarks::any_has_reported() const {
  return std::ranges::any_of(members_, [](const auto& each) { return each.second.has_reported(); });
}

void Watermarks::restart() {
  woke_at_ = Duration::min();
  for (auto& [sensor, member] : members_) member = {.listed = member.listed, .key = member.key};
}

}  // namespace ratecount::counting
