#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/counting/settings.hpp"
#include "processor/counting/stored/copy_on_write.hpp"
#include "processor/outputs/automation/triggers.hpp"
#include "processor/outputs/present.hpp"
#include "processor/outputs/usage/time_zone.hpp"
#include "processor/outputs/usage/usage_log.hpp"
#include "processor/outputs/web/history.hpp"

namespace ratecount::outputs {

/// An area or a group, as far as the page describes it.
struct ShownPlace {
  std::string name;
  bool group = false;
  /// An area's sensors, or a group's areas. Empty for an area that uses every sensor.
  std::vector<std::string> members;
  std::optional<double> capacity;
  Duration step{};
};

/// What is kept of one place's results.
struct PlacePast {
  History history;
  UsageLog usage;
};

/// What the live page and the API show of one site. It is free of I/O and of the clock.
class LatestResults {
 public:
  /// `present` and `triggers` must outlive it.
  LatestResults(std::string site, const SiteSettings& settings, const Present& present,
                const Triggers& triggers);

  /// Takes the results of the site's areas and groups, in any order of time, for the charts and the usage.
  void add(const Result& result, Time now);
  /// A line above every view of the page, such as "Simulated crowd".
  void set_notice(std::string notice) { notice_ = std::move(notice); }
  void set_timezone(TimeZone zone) { timezone_ = std::move(zone); }

  const std::string& site() const { return site_; }
  const std::string& notice() const { return notice_; }
  const TimeZone& timezone() const { return timezone_; }
  /// Groups, then areas, each in the configuration's order.
  const std::vector<ShownPlace>& places() const { return places_; }
  const ShownPlace* find(std::string_view name) const;
  /// References to a history or a usage are valid until the next add().
  const History& history(const ShownPlace& place) const { return past(place)->history; }
  const UsageLog& usage(const ShownPlace& place) const { return past(place)->usage; }
  const counting::CopyOnWrite<PlacePast>& past(const ShownPlace& place) const {
    return pasts_.at(place.name);
  }
  /// The levels that the building has been told.
  std::vector<TriggerChange> triggers() const { return triggers_->current(); }

  /// The only source of what is shown as the count of now.
  const Present& present() const { return *present_; }

  /// Continues from what was stored. A place that has left the configuration is forgotten.
  void restore(const std::string& name, PlacePast past);

 private:
  void add_place(ShownPlace place);

  std::string site_;
  std::string notice_;
  TimeZone timezone_;
  const Present* present_;
  const Triggers* triggers_;
  std::vector<ShownPlace> places_;
  std::map<std::string, std::size_t, std::less<>> positions_;
  std::map<std::string, counting::CopyOnWrite<PlacePast>> pasts_;
};

}  // namespace ratecount::outputs
