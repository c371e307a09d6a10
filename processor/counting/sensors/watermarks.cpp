#include "processor/counting/sensors/watermarks.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace ratecount {

void Watermarks::note(SensorIndex sensor, const Report& report, Duration now, Duration max_wait) {
  Member& member = members_[sensor];
  if (report.replay) {
    if (!replay_began_at_) replay_began_at_ = now;
    member.replay_progress = report.end ? Time::max() : report.progress;
  } else {
    member.live_progress = report.progress;
    if (report.timely) member.timely_at = now;
  }
  const KeyTag before = std::exchange(report.replay ? member.replay_key : member.key, report.key);
  if (before != report.key || !key_agrees(sensor, report.replay)) review_keys(report.replay, now, max_wait);
}

void Watermarks::review_keys(bool replay, Duration now, Duration max_wait) {
  std::map<KeyTag, int> votes;
  for (const auto& [sensor, member] : members_) {
    const bool present = replay ? member.replay_progress.has_value() : member.timely_at >= now - max_wait;
    const KeyTag& key = replay ? member.replay_key : member.key;
    if (present && key.key_id != 0) ++votes[key];
  }
  // A right clock wins, then the majority, then the key in use.
  KeyTag& in_use = replay ? replay_key_ : key_;
  const auto best = std::ranges::max_element(votes, {}, [&in_use](const auto& vote) {
    return std::tuple(vote.first.days_off == 0, vote.second, vote.first == in_use);
  });
  in_use = best == votes.end() ? KeyTag{} : best->first;
}

bool Watermarks::key_agrees(SensorIndex sensor, bool replay) const {
  const Member& member = members_.at(sensor);
  const KeyTag& key = replay ? member.replay_key : member.key;
  const KeyTag& in_use = replay ? replay_key_ : key_;
  return key.key_id == 0 || in_use.key_id == 0 || key == in_use;
}

Time Watermarks::live_watermark(Duration now, Duration max_wait) const {
  Time watermark = Time::max();
  for (const auto& [sensor, member] : members_) {
    if (std::max(member.timely_at, woke_at_) < now - max_wait) continue;
    const bool expected = member.listed || member.live_progress != Time::min();
    if (expected) watermark = std::min(watermark, member.live_progress);
  }
  return watermark;
}

Time Watermarks::replay_watermark(Duration now, Duration max_wait) const {
  const bool gathering = now < replay_began_at_.value_or(now) + max_wait;
  Time watermark = Time::max();
  for (const auto& [sensor, member] : members_) {
    const Time not_begun = member.listed && gathering ? Time::min() : Time::max();
    watermark = std::min(watermark, member.replay_progress.value_or(not_begun));
  }
  return watermark;
}

bool Watermarks::replays_alone(SensorIndex sensor) const {
  return std::ranges::all_of(members_, [sensor](const auto& each) {
    return each.second.replay_progress.has_value() == (each.first == sensor);
  });
}

void Watermarks::end_replay() {
  replay_began_at_.reset();
  for (auto& [sensor, member] : members_) member.replay_progress.reset();
}

}  // namespace ratecount
