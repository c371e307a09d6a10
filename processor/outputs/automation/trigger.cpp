#include "processor/outputs/automation/trigger.hpp"

#include <algorithm>

#include "processor/counting/clock_step.hpp"

namespace ratecount {
namespace {

std::optional<double> value_of(Measure measure, const Count& count) {
  switch (measure) {
    case Measure::people:
      return count.people;
    case Measure::people_low:
      return count.people_low;
    case Measure::people_high:
      return count.people_high;
    case Measure::devices:
      return count.devices;
    case Measure::capacity_use:
      return count.capacity_use;
    case Measure::ventilation:
      return count.ventilation;
  }
  return std::nullopt;
}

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

bool Trigger::update(const TriggerSettings& settings, const Result& result) {
  if (is_straggler(result)) return false;
  const bool earlier =
      (last_data_ && result.time < *last_data_) || (missing_until_ && result.time < *missing_until_);
  if (result.replay && earlier) forget_the_past();
  const std::optional<double> value = result.count ? value_of(measure_, *result.count) : std::nullopt;
  if (result.lower_bound) return take_lower_bound(settings, result.time, value);
  return value ? take_value(settings, result.time, *value) : take_gap(settings, result.time);
}

void Trigger::go_back(Time now) {
  if (std::max(last_data_, missing_until_) <= now + kClockStep) return;
  last_data_.reset();
  if (missing_until_) missing_until_ = now;
  restart_holds();
}

/// A window given twice, or one that a newer has overtaken. Only a replay can start again further back.
bool Trigger::is_straggler(const Result& result) const {
  if (!last_data_ || result.time > *last_data_) return false;
  return !result.replay || *last_data_ - result.time <= result.window;
}

void Trigger::forget_the_past() {
  level_ = 0;
  last_data_ = missing_until_ = std::nullopt;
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

bool Trigger::take_lower_bound(const TriggerSettings& settings, Time time, std::optional<double> value) {
  if (missing_until_ && time < *missing_until_) return false;
  missing_until_ = time;
  data_since_.reset();
  std::size_t reached = 0;
  for (std::size_t level = 1; level <= holds_.size(); ++level) {
    const LevelSettings& limits = settings.levels[level - 1];
    Hold& hold = holds_[level - 1];
    hold.below_off.reset();
    if (has_held(value >= limits.on, hold.above_on, time, limits.on_after)) reached = level;
  }
  level_ = std::max(level_, reached);
  // The missing area is without data, which calls for the safe level.
  const std::size_t safe = safe_level(settings).value_or(0);
  const std::size_t level = std::max(reached, safe);
  if (level <= (shown_ ? shown_->index : 0)) return false;
  return reached >= safe ? show(settings, level, time, value, Reason::rose)
                         : show(settings, level, time, std::nullopt, Reason::no_data);
}

bool Trigger::take_value(const TriggerSettings& settings, Time time, double value) {
  // The last window before an outage comes only after it. Unlike a backlog, it leaves the gap unfilled.
  if (missing_until_ && last_data_ < missing_until_ && time > *missing_until_) restart_holds();
  last_data_ = time;
  data_since_ = data_since_.value_or(time);
  follow(settings, time, value);
  // A backlog is history, so it switches nothing until it has caught up.
  if (missing_until_ && time < *missing_until_) return false;
  if (shown_ && missing_until_) return leave_safe_level(settings, time, value);
  missing_until_.reset();
  const Reason direction = shown_ && level_ < shown_->index ? Reason::fell : Reason::rose;
  return show(settings, level_, time, value, shown_ ? direction : Reason::start);
}

void Trigger::follow(const TriggerSettings& settings, Time time, double value) {
  std::size_t next = 0;
  for (std::size_t level = 1; level <= holds_.size(); ++level) {
    const LevelSettings& limits = settings.levels[level - 1];
    Hold& hold = holds_[level - 1];
    const bool reached = has_held(value >= limits.on, hold.above_on, time, limits.on_after);
    const bool left =
        has_held(value < off_threshold(settings, level), hold.below_off, time, limits.off_after);
    if (reached || (level <= level_ && !left)) next = level;
  }
  level_ = next;
}

bool Trigger::leave_safe_level(const TriggerSettings& settings, Time time, double value) {
  const std::size_t safe = shown_->index;
  // A higher level from before the gap must not come back only to sit out its hold.
  while (level_ > safe && holds_[level_ - 1].below_off) --level_;
  // Without this hold, a sensor that comes and goes would make the trigger flap.
  if (level_ < safe && time - *data_since_ < settings.levels[safe - 1].off_after) return false;
  missing_until_.reset();
  return show(settings, level_, time, value, Reason::data_returned);
}

bool Trigger::show(const TriggerSettings& settings, std::size_t level, Time time, std::optional<double> value,
                   Reason reason) {
  if (shown_ && shown_->index == level) return false;
  shown_ = change_to(settings, level, time, value, reason);
  return true;
}

}  // namespace ratecount
