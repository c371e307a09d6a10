#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/counting/settings.hpp"
#include "processor/history/reports/opening_hours.hpp"
#include "processor/history/reports/time_zone.hpp"
#include "processor/outputs/alerts/sensor_facts.hpp"
#include "processor/outputs/automation/triggers.hpp"
#include "processor/outputs/present.hpp"

namespace ratecount::outputs {

/// An area or a group, as far as the page describes it.
struct ShownPlace {
  std::string name;
  bool group = false;
  /// An area's sensors, or a group's areas. Empty for an area that uses every sensor.
  std::vector<std::string> members;
  std::optional<double> capacity;
  Duration step{};
  history::OpeningHours opening_hours;
  std::vector<std::string> former_names;
  std::optional<Result> last_counted;  ///< The newest result with a count, live or replayed.
  bool is_public = false;
};

/// What the live page and the API show of one site as it is now. It is free of I/O and of the clock.
class LatestResults {
 public:
  /// `present` and `triggers` must outlive it.
  LatestResults(std::string site, const SiteSettings& settings, const Present& present,
                const Triggers& triggers);

  /// Takes the results of the site's areas and groups, in any order of time.
  void add(const Result& result, Time now);
  /// A line above every view of the page, such as "Simulated crowd".
  void set_notice(std::string notice) { notice_ = std::move(notice); }
  void set_timezone(history::TimeZone zone) { timezone_ = std::move(zone); }
  /// Lets anyone see how busy this area or group is. Routes that exist already do not notice.
  void make_public(const std::string& name) { places_[positions_.at(name)].is_public = true; }
  void set_keep(std::optional<Duration> keep) { keep_ = keep; }
  void set_opening_hours(const history::OpeningHoursByPlace& hours);

  const std::string& site() const { return site_; }
  const std::string& notice() const { return notice_; }
  const history::TimeZone& timezone() const { return timezone_; }
  /// How long counts are stored; nothing if for ever.
  std::optional<Duration> keep() const { return keep_; }
  /// Groups, then areas, each in the configuration's order.
  const std::vector<ShownPlace>& places() const { return places_; }
  /// By its current name or a former one.
  const ShownPlace* find(std::string_view name) const;
  const SensorAreas& sensor_areas() const { return sensor_areas_; }
  /// The levels that the building has been told.
  std::vector<TriggerChange> triggers() const { return triggers_->current(); }

  /// The only source of what is shown as the count of now.
  const Present& present() const { return *present_; }

 private:
  void add_place(ShownPlace place);

  std::string site_;
  std::string notice_;
  history::TimeZone timezone_;
  std::optional<Duration> keep_;
  const Present* present_;
  const Triggers* triggers_;
  SensorAreas sensor_areas_;
  std::vector<ShownPlace> places_;
  std::map<std::string, std::size_t, std::less<>> positions_;
};

}  // namespace ratecount::outputs
