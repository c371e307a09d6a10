#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/counting/grade.hpp"
#include "processor/counting/settings.hpp"
#include "processor/counting/stored/stored.hpp"
#include "processor/outputs/automation/settings.hpp"

namespace ratecount::outputs {

enum class Reason : std::uint8_t { start, rose, fell, no_data, data_returned };

constexpr std::string_view name_of(Reason reason) {
  constexpr std::string_view kNames[] = {"start", "rose", "fell", "no_data", "data_returned"};
  return kNames[static_cast<std::size_t>(reason)];
}

/// A trigger has moved to another level.
struct TriggerChange {
  Time time;  ///< The end of the window that caused it.
  std::string trigger;
  std::string area;
  std::string level;
  std::size_t index = 0;        ///< 0 for off.
  std::optional<double> value;  ///< Of the measure; nothing without data.
  Reason reason = Reason::start;
  std::string payload;

  bool operator==(const TriggerChange&) const = default;
};

TriggerChange change_to(const TriggerSettings& settings, std::size_t level, Time time,
                        std::optional<double> value, Reason reason);
/// Adapts a stored change to settings that may have been edited. Nothing if its level or its area is gone.
std::optional<TriggerChange> adapted(const TriggerChange& change, const TriggerSettings& settings);

/// One trigger's state. Each call takes the same settings, which have passed check_trigger().
///
/// It tracks the level that the results call for. Of the levels that a doubtful count's range allows, that is
/// the one nearest to the safe level. shown() is that level, or the safe level while data are missing.
class Trigger {
 public:
  /// Call this first, and after loading. It discards any state that does not apply under these settings.
  void adopt(const TriggerSettings& settings);
  /// Call it before adopt(), for a state that may be from before its area was renamed.
  void follow_renaming(const PlaceNames& names);

  /// Takes a live result of the trigger's area. True if shown() has changed.
  bool update(const TriggerSettings& settings, const Result& result);

  /// Forgets any times after `now`, which remain when the clock is put back. The level does not change.
  void go_back(Time now);

  /// The last change; nothing before the first.
  const std::optional<TriggerChange>& shown() const { return shown_; }
  /// Whether the level shown only sits out its hold, because the latest result is below it.
  bool is_leaving() const {
    return shown_ && level_ > 0 && shown_->index == level_ && holds_[level_ - 1].below_off;
  }

 private:
  friend struct Stored<Trigger>;

  /// Since when the value has been beyond each threshold of one level.
  struct Hold {
    std::string name;
    std::optional<Time> above_on;
    std::optional<Time> below_off;
  };

  /// The measure in one window. The range is just the value, unless the count is doubtful.
  struct Reading {
    Time time;
    double value = 0;
    double low = 0;
    double high = 0;
  };

  /// Nothing if the result is absent or lacks the measure.
  std::optional<Reading> reading_of(const Result& result) const;
  void restart_holds();
  bool take_gap(const TriggerSettings& settings, Time time);
  bool take_lower_bound(const TriggerSettings& settings, const Reading& reading);
  bool take_count(const TriggerSettings& settings, const Reading& reading);
  void follow(const TriggerSettings& settings, const Reading& reading);
  bool leave_safe_level(const TriggerSettings& settings, const Reading& reading);
  /// Shows the level that the results call for.
  bool show_level(const TriggerSettings& settings, const Reading& reading);
  bool show(const TriggerSettings& settings, std::size_t level, Time time, std::optional<double> value,
            Reason reason);

  std::string area_;
  Measure measure_ = Measure::people;
  std::vector<Hold> holds_;
  std::size_t level_ = 0;  ///< The level that the results call for.
  std::optional<Time> last_data_;
  std::optional<Time> missing_until_;  ///< The last window without data, until the safe state ends.
  std::optional<Time> data_since_;     ///< Start of the unbroken run of windows with data.
  std::optional<TriggerChange> shown_;
};

}  // namespace ratecount::outputs
