#include "processor/outputs/present.hpp"

#include <algorithm>
#include <utility>

#include "processor/counting/clock_step.hpp"

namespace ratecount::outputs {
namespace {

using namespace std::chrono_literals;

/// A sensor's clock may be this far ahead without being corrected.
constexpr Duration kSensorTolerance = 2s;

/// For one window, a whole count is worth more than a lower bound, and that more than none.
int completeness(const Result& result) {
  return grade_of(result) == Grade::absent ? 0 : result.lower_bound ? 1 : 2;
}

bool supersedes(const Result& result, const std::optional<Result>& known, Time now) {
  if (!known || result.time > known->time || counting::is_ahead_of_clock(known->time, now)) return true;
  return result.time == known->time && completeness(result) >= std::max(completeness(*known), 1);
}

}  // namespace

Present::Present(const SiteSettings& settings, Time start) : max_wait_(settings.max_wait), start_(start) {
  for (const AreaSettings& area : settings.areas) {
    const Duration next_due = area.step + area.bursts.span + area.bursts.clock_tolerance;
    places_[area.name] = {.window = area.window,
                          .next_due = next_due,
                          .lifetime = std::max(2 * area.step, next_due + 10s) + settings.max_wait};
  }
  for (const GroupSettings& group : settings.groups) {
    Place& slowest = places_[group.name];
    for (const std::string& name : group.areas) {
      if (places_.at(name).next_due > slowest.next_due) slowest = places_.at(name);
    }
    slowest.group = true;
  }
}

Tense Present::take(const Result& result, Time now) {
  const auto found = places_.find(result.area);
  if (found == places_.end() || result.replay || result.time > now + kSensorTolerance)
    return Tense::unrelated;
  Place& place = found->second;
  const bool newest = supersedes(result, place.last, now) && supersedes(result, place.waiting, now);

  if (!newest || now - result.time > place.lifetime) return Tense::backlog;
  if (grade_of(result) != Grade::absent && now - result.time >= place.next_due) {
    place.waiting = result;
    return Tense::backlog;
  }
  make_present(place, result);
  return Tense::present;
}

void Present::make_present(Place& place, const Result& result) {
  place.last = result;
  if (grade_of(result) == Grade::absent) {  // Numbers from before an outage are history only.
    place.last = {.time = result.time,
                  .area = result.area,
                  .window = result.window,
                  .group = result.group,
                  .calibration = result.calibration};
  }
  place.has_had_one = true;
  place.waiting.reset();
  place.waiting_at_review.reset();
  place.reported_overdue = false;
}

void Present::drop_invalid(Place& place, Time now) {
  if (place.waiting &&
      (place.waiting->time > now + kSensorTolerance || now - place.waiting->time > place.lifetime))
    place.waiting.reset();
  // It must not come back to life when the clock gets there.
  if (place.last && counting::is_ahead_of_clock(place.last->time, now)) place.last.reset();
}

void Present::resume(Time now) {
  start_ = now;
  for (auto& [name, place] : places_) {
    drop_invalid(place, now);
    if (place.waiting) make_present(place, *place.waiting);
  }
}

Present::Changes Present::review(Time now) {
  start_ = std::min(start_, now);
  Changes changes;
  for (auto& [name, place] : places_) {
    drop_invalid(place, now);
    if (place.waiting) {
      // A backlog runs ahead of real time. Results that keep to it are merely late.
      const std::optional<Time> before = std::exchange(place.waiting_at_review, place.waiting->time);
      if (before && place.waiting->time - *before <= 2s)
        make_present(place, changes.present.emplace_back(*place.waiting));
    }
    const Duration patience = place.has_had_one ? max_wait_ : place.lifetime;
    if (now - start_ > patience && current(name, now) == nullptr &&
        !std::exchange(place.reported_overdue, true))
      changes.overdue.push_back(
          {.time = floor_to(now, 1s), .area = name, .window = place.window, .group = place.group});
  }
  return changes;
}

const Result* Present::current(std::string_view place, Time now) const {
  const Result* result = last(place, now);
  return result != nullptr && now - result->time <= places_.find(place)->second.lifetime ? result : nullptr;
}

const Result* Present::last(std::string_view place, Time now) const {
  const auto found = places_.find(place);
  if (found == places_.end() || !found->second.last) return nullptr;
  return counting::is_ahead_of_clock(found->second.last->time, now) ? nullptr : &*found->second.last;
}

Grade Present::grade(std::string_view place, Time now) const {
  const Result* present = current(place, now);
  return present != nullptr ? grade_of(*present) : Grade::absent;
}

void Present::restore(const Result& result) {
  const auto found = places_.find(result.area);
  if (found != places_.end() && !result.replay) make_present(found->second, result);
}

}  // namespace ratecount::outputs
