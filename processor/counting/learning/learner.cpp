#include "processor/counting/learning/learner.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "processor/counting/grade.hpp"
#include "processor/counting/learning/weighted_people.hpp"
#include "processor/counting/setup.hpp"
#include "processor/counting/stored/learner_fields.hpp"

namespace ratecount::counting {
namespace {

/// How far a head count's time may lie ahead, for a clock that is a little fast.
constexpr Duration kHeadCountLead = std::chrono::minutes{2};
constexpr Duration kPastKept = kOldestHeadCount + kHeadCountReach;

}  // namespace

Learner::Learner(const AreaSettings& settings) : settings_(&settings), boundary_(head_count_setup(settings)) {
  resume();
}

void Learner::add_ladder(const WindowLadder& window, bool replay) {
  if (!settings_->learn) return;
  Past& past = (replay ? replayed_ : live_).edit();
  past.window = window;
  if (window.lacks_records) past.window->part_seconds = 0;
  past.ladders.add(*past.window);

  bool changed = false;
  for (Entry& entry : entries_) {
    const Time time = entry.count.time;
    if (!entry.waiting || entry.replay != replay || window.end <= time - kHeadCountReach) continue;
    const std::optional<LadderLog::Mean> heard = past.ladders.around(time);
    entry.waiting = window.end < time + kHeadCountReach;
    entry.changed = refitted_ = true;
    if (!heard || (entry.heard && entry.boundary == boundary_ && heard->seconds <= entry.heard->seconds))
      continue;
    entry.heard = heard;
    entry.boundary = boundary_;
    entry.sensors = surroundings_.sensors();
    changed = true;
  }
  past.ladders.forget_before(window.end - kPastKept);
  if (changed) refit();
}

void Learner::add_result(const Result& result) {
  constexpr Duration kRowSpacing = std::chrono::minutes{3};
  if (!result.count) return;
  Past& past = (result.replay ? replayed_ : live_).edit();
  if (past.newest >= result.time) past.lacking = {};
  if (lacks_records(result)) past.lacking.add({result.time - settings_->step, result.time});
  past.lacking.forget_before(result.time - kPastKept);
  review_missing_sensors(std::exchange(past.newest, result.time), result.replay);
  if (settings_->learn) return;
  const Row row{result.time - result.window / 2, static_cast<float>(result.count->people),
                static_cast<float>(result.count->people_low), static_cast<float>(result.count->people_high)};
  auto& rows = past.rows;
  while (!rows.empty() && floor_to(rows.back().middle, kRowSpacing) >= floor_to(row.middle, kRowSpacing))
    rows.pop_back();
  rows.push_back(row);
  while (rows.front().middle < row.middle - kPastKept) rows.pop_front();
}

Time Learner::reach_of(const Past& past) const { return *past.newest + settings_->step + kHeadCountLead; }

bool Learner::lacked_sensor(Time time, const Past& past) const {
  return past.newest && time <= reach_of(past) && past.lacking.reaches(std::min(time, *past.newest));
}

void Learner::review_missing_sensors(std::optional<Time> newest_before, bool replay) {
  bool changed = false;
  for (Entry& entry : entries_) {
    if (entry.replay != replay || entry.count.time <= newest_before) continue;
    const bool missing = lacked_sensor(entry.count.time, replay ? *replayed_ : *live_);
    if (std::exchange(entry.sensor_missing, missing) != missing) changed = entry.changed = true;
  }
  if (changed) refit();
}

std::optional<Estimate> Learner::newest_estimate(const Past& past) const {
  if (past.newest && lacked_sensor(*past.newest, past)) return std::nullopt;
  if (settings_->learn) {
    if (!past.window) return std::nullopt;
    return weighted_people(calibration(), past.window->devices, past.window->devices_sd);
  }
  if (past.rows.empty()) return std::nullopt;
  return Estimate{past.rows.back().people, past.rows.back().low, past.rows.back().high};
}

std::optional<Estimate> Learner::estimate_at(Time time, const Past& past) const {
  if (!past.newest || time < *past.newest - kOldestHeadCount) return std::nullopt;
  // A count of the present is scored against what the area was showing.
  if (time >= *past.newest) return time <= reach_of(past) ? newest_estimate(past) : std::nullopt;
  if (settings_->learn) {
    const std::optional<LadderLog::Mean> heard = past.ladders.around(time);
    return heard ? std::optional(weighted_people(calibration(), heard->devices)) : std::nullopt;
  }
  const auto distance = [time](const Row& row) { return std::chrono::abs(row.middle - time); };
  const auto row = std::ranges::min_element(past.rows, {}, distance);
  if (row == past.rows.end() || distance(*row) > std::max(settings_->window, kHeadCountReach))
    return std::nullopt;
  return Estimate{row->people, row->low, row->high};
}

std::optional<Learner::Shown> Learner::shown_at(Time time, const Past& past) const {
  if (!settings_->learn || !estimate_at(time, past)) return std::nullopt;
  if (time >= *past.newest) return Shown{past.window->devices, past.window->devices_sd, own_findings()};
  const Ladder devices = past.ladders.around(time)->devices;
  return Shown{devices, typical_deviation(devices), own_findings()};
}

HeadCountOutcome Learner::why_unknown(Time time, std::optional<Time> now) const {
  const std::optional<Time> newest = newest_row();
  if (const auto latest = std::max(now, newest); latest && time > *latest + kHeadCountLead)
    return HeadCountOutcome::in_future;
  return newest && time < *newest - kOldestHeadCount ? HeadCountOutcome::too_old : HeadCountOutcome::no_data;
}

HeadCountOutcome Learner::add_head_count(const SpotCount& count, std::optional<Time> now,
                                         bool has_live_sensors) {
  if (!is_possible_count(count.people)) return HeadCountOutcome::bad_number;
  const auto same = [&](const Entry& entry) {
    return entry.count.id == count.id ||
           (entry.count.time == count.time && entry.count.people == count.people);
  };
  if (std::ranges::any_of(entries_, same)) return HeadCountOutcome::duplicate;
  const HeadCountOutcome refusal = why_unknown(count.time, now);
  if (refusal == HeadCountOutcome::in_future) return refusal;

  const auto knows = [&](const Past& past) {
    return lacked_sensor(count.time, past) || estimate_at(count.time, past);
  };
  const bool replay = !knows(*live_) && knows(*replayed_);
  const Past& past = replay ? *replayed_ : *live_;
  // The first window, or a sensor's backlog, may still bring the devices of that time.
  const bool still_to_come =
      has_live_sensors && now && count.time >= live_->newest.value_or(*now - kOldestHeadCount);
  if (!knows(past) && !still_to_come) return refusal;

  Entry entry{.count = count,
              .before = estimate_at(count.time, past),
              .replay = replay,
              .boundary = boundary_,
              .sensor_missing = lacked_sensor(count.time, past),
              .sensors = surroundings_.sensors(),
              .shown = shown_at(count.time, past)};
  if (settings_->learn) {
    entry.heard = past.ladders.around(count.time);
    entry.waiting = !past.newest || *past.newest < count.time + kHeadCountReach;
  }
  keep(std::move(entry));
  refit_due_ = true;
  return HeadCountOutcome::accepted;
}

void Learner::keep(Entry entry) {
  const auto alike = [busy = is_busy(entry.count.people)](const Entry& each) {
    return is_busy(each.count.people) == busy;
  };
  if (static_cast<std::size_t>(std::ranges::count_if(entries_, alike)) >= kMaxHeadCounts)
    entries_.erase(std::ranges::find_if(entries_, alike));
  const auto order = [](const Entry& each) { return std::pair(each.count.time, each.count.id); };
  const auto place = std::ranges::upper_bound(entries_, order(entry), {}, order);
  entries_.insert(place, std::move(entry));
}

bool Learner::remove_head_count(std::uint64_t id) {
  if (std::erase_if(entries_, [id](const Entry& entry) { return entry.count.id == id; }) == 0) return false;
  rescore_after(id);
  refit();
  return true;
}

void Learner::resume() {
  const std::string former_boundary = std::exchange(boundary_, head_count_setup(*settings_));
  for (Past* past : {&live_.edit(), &replayed_.edit()}) {
    if (settings_->learn) past->rows.clear();
    if (settings_->learn && boundary_ == former_boundary) continue;
    past->window.reset();
    past->ladders = {};
  }
  for (Entry& entry : entries_) entry.waiting = entry.waiting && settings_->learn;
  if (configured_.setup != configured_setup(*settings_)) configured_ = {configured_setup(*settings_)};
  if (const SensorSet listed = listed_sensors(*settings_); listed.is_known() && live_->newest) {
    hear_with(listed, *live_->newest);
  } else {
    surroundings_.hear_with(listed);
  }
  refit();
}

std::optional<Lesson> Learner::take_lesson() {
  refit_if_due();
  if (!std::exchange(refitted_, false)) return std::nullopt;
  Lesson lesson{.area = settings_->name};
  if (calibration().doubtful) {
    lesson.past = fit_.before_change;
  } else if (settings_->learn) {
    lesson.past = {.calibration = calibration(), .from = fit_.changed_at.value_or(Time{})};
  }
  if (lesson.past)
    lesson.past->occupied_on = occupied_under(settings_->occupied, lesson.past->calibration).on;
  for (Entry& entry : entries_) {
    if (std::exchange(entry.changed, false))
      lesson.head_counts.push_back({entry.count, entry.before, to_tagged(entry)});
  }
  return lesson;
}

void Learner::restore(std::span<const std::string> states) {
  if (states.empty()) return;
  for (const std::string& state : states) {
    Entry entry{.changed = false};
    from_tagged(state, entry);
    entry.waiting = entry.waiting && settings_->learn;
    const auto has_its_id = [&entry](const Entry& each) { return each.count.id == entry.count.id; };
    if (std::ranges::none_of(entries_, has_its_id)) keep(std::move(entry));
  }
  refit();
}

void Learner::drop_settled_head_counts() {
  std::erase_if(entries_, [](const Entry& entry) { return !entry.waiting && !entry.changed; });
}

std::optional<Time> Learner::newest_row() const { return std::max(live_->newest, replayed_->newest); }

}  // namespace ratecount::counting
