#include "processor/outputs/automation/trigger.hpp"

#include <algorithm>

#include "processor/counting/clock_step.hpp"

namespace ratecount::outputs {
namespace {

/// Keeps `since` at the start of the stretch in which the condition has held. True once that is `hold` long.
bool has_held(bool condition, std::optional<Time>& since, Time time, Duration hold) {
  since = condition ? std::optional(since.value_or(time)) : std::nullopt;
  return since && time - *since >= hold;
}

}  // namespace

TriggerChange change_to(const TriggerSettings& settings, std::size_t level, Time time,
                        std::optional<double> value, Reason reason) {
  return {time,  settings.name, settings.area, std::string(level_name(settings, level)),
          level, value,         reason,        std::string(level_payload(settings, level))};
}

std::optional<TriggerChange> adapted(const TriggerChange& change, const TriggerSettings& settings) {
  const std::optional<std::size_t> index = find_level(settings, change.level);
  if (!index || change.area != settings.area) return std::nullopt;
  return change_to(settings, *index, change.time, change.value, change.reason);
}

void Trigger::adopt(const TriggerSettings& settings) {
  if (area_ != settings.area || measure_ != settings.measure) *this = {};
  area_ = settings.area;
  measure_ = settings.measure;

  level_ = level_ == 0 ? 0 : find_level(settings, holds_.at(level_ - 1).name).value_or(0);
  std::vector<Hold> holds;
  for (const LevelSettings& level : settings.levels) {
    const auto known = std::ranges::find(holds_, level.name, &Hold::name);
    holds.push_back(known == holds_.end() ? Hold{level.name} : *known);
  }
  holds_ = std::move(holds);

  if (shown_) shown_ = adapted(*shown_, settings);
}

void Trigger::follow_renaming(const PlaceNames& names) {
  area_ = std::string(names.current(area_));
  if (shown_) shown_->area = area_;
}

std::optional<Trigger::Reading> Trigger::reading_of(const Result& result) const {
  if (grade_of(result) == Grade::absent) return std::nullopt;
  const Count& count = *result.count;
  const auto exactly = [&](double value) { return Reading{result.time, value, value, value}; };
  const auto between = [&](double value, double low, double high) {
    return acts_on_range(result) ? Reading{result.time, value, low, high} : exactly(value);
  };
  switch (measure_) {
    case Measure::people:
      return between(count.people, count.people_low, count.people_high);
    case Measure::people_low:
      return exactly(count.people_low);
    case Measure::people_high:
      return exactly(count.people_high);
    case Measure::devices:
      return exactly(count.devices);
    case Measure::capacity_use:
      if (!count.capacity_use || !count.capacity) break;
      return between(*count.capacity_use, 100 * count.people_low / *count.capacity,
                     100 * count.people_high / *count.capacity);
    case Measure::ventilation:
      if (!count.ventilation) break;
      return between(*count.ventilation, count.ventilation_low, *count.ventilation);
  }
  return std::nullopt;
}

bool Trigger::update(const TriggerSettings& settings, const Result& result) {
  if (result.time <= last_data_) return false;  // It is given twice, or a newer window has overtaken it.
  const std::optional<Reading> reading = reading_of(result);
  if (!reading) return take_gap(settings, result.time);
  return result.lower_bound ? take_lower_bound(settings, *reading) : take_count(settings, *reading);
}

void Trigger::go_back(Time now) {
  if (!counting::is_ahead_of_clock(std::max(last_data_, missing_until_).value_or(now), now)) return;
  last_data_.reset();
  if (missing_until_) missing_until_ = now;
  restart_holds();
}

void Trigger::restart_holds() {
  data_since_.reset();
  for (Hold& hold : holds_) hold.above_on = hold.below_off = std::nullopt;
}

bool Trigger::take_gap(const TriggerSettings& settings, Time time) {
  missing_until_ = std::max(time, missing_until_.value_or(time));
  restart_holds();
  const std::optional<std::size_t> safe = safe_level(settings);
  return safe && show(settings, *safe, time, std::nullopt, Reason::no_data);
}

bool Trigger::take_lower_bound(const TriggerSettings& settings, const Reading& reading) {
  if (reading.time < missing_until_) return false;
  missing_until_ = reading.time;
  data_since_.reset();
  follow(settings, reading);
  // A backlog may have reached a level that was never shown. It holds only if this reading reaches it too.
  while (level_ > (shown_ ? shown_->index : 0) && !holds_[level_ - 1].above_on) --level_;
  // The missing part is without data, which calls for the safe level at least.
  const std::optional<std::size_t> safe = safe_level(settings);
  if (safe && level_ <= *safe) return show(settings, *safe, reading.time, std::nullopt, Reason::no_data);
  return show_level(settings, reading);
}

bool Trigger::take_count(const TriggerSettings& settings, const Reading& reading) {
  const Time time = reading.time;
  // Unlike a backlog, a count that comes after a gap leaves it unfilled.
  if (missing_until_ && last_data_ < missing_until_ && time > *missing_until_) restart_holds();
  last_data_ = time;
  data_since_ = data_since_.value_or(time);
  follow(settings, reading);
  // A backlog is history, so it switches nothing until it has caught up.
  if (time < missing_until_) return false;
  if (shown_ && missing_until_) return leave_safe_level(settings, reading);
  missing_until_.reset();
  return show_level(settings, reading);
}

void Trigger::follow(const TriggerSettings& settings, const Reading& reading) {
  const std::optional<std::size_t> safe = safe_level(settings);
  std::size_t next = 0;
  for (std::size_t level = 1; level <= holds_.size(); ++level) {
    // The range's upper end speaks for the levels up to the safe one, and its lower end for those above.
    // Without a safe level, the whole range has to cross.
    const double to_reach = safe >= level ? reading.high : reading.low;
    const double to_leave = safe ? to_reach : reading.high;
    const LevelSettings& limits = settings.levels[level - 1];
    Hold& hold = holds_[level - 1];
    const bool reached = has_held(to_reach >= limits.on, hold.above_on, reading.time, limits.on_after);
    const bool left =
        has_held(to_leave < off_threshold(settings, level), hold.below_off, reading.time, limits.off_after);
    if (reached || (level <= level_ && !left)) next = level;
  }
  level_ = next;
}

bool Trigger::leave_safe_level(const TriggerSettings& settings, const Reading& reading) {
  const std::size_t safe = shown_->index;
  // A higher level from before the gap must not come back only to sit out its hold.
  while (level_ > safe && holds_[level_ - 1].below_off) --level_;
  // Without this hold, a sensor that comes and goes would make the trigger flap.
  if (level_ < safe && reading.time - *data_since_ < settings.levels[safe - 1].off_after) return false;
  missing_until_.reset();
  return show(settings, level_, reading.time, reading.value, Reason::data_returned);
}

bool Trigger::show_level(const TriggerSettings& settings, const Reading& reading) {
  if (shown_) {
    return show(settings, level_, reading.time, reading.value,
                level_ < shown_->index ? Reason::fell : Reason::rose);
  }
  // With "keep", even the first "off" must not come from a range that allows a level.
  const double on = settings.levels.front().on;
  if (level_ == 0 && !safe_level(settings) && reading.low < on && reading.high >= on) return false;
  return show(settings, level_, reading.time, reading.value, Reason::start);
}

bool Trigger::show(const TriggerSettings& settings, std::size_t level, Time time, std::optional<double> value,
                   Reason reason) {
  if (shown_ && shown_->index == level) return false;
  shown_ = change_to(settings, level, time, value, reason);
  return true;
}

}  // namespace ratecount::outputs
