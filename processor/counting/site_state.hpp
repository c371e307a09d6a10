#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <optional>
#include <string>
#include <vector>

#include "processor/counting/area.hpp"
#include "processor/counting/group.hpp"
#include "processor/counting/learning/camera_ratio.hpp"
#include "processor/counting/learning/learner.hpp"
#include "processor/counting/sensors/sensor.hpp"
#include "processor/counting/site.hpp"

namespace ratecount {

/// The private state of Site: its sensors, areas and groups, and the links between them.
struct Site::State {
  struct SensorSlot {
    Sensor sensor;  ///< Without a name, the slot is free.
    std::vector<std::size_t> areas;
    bool listed = false;
  };

  struct AreaSlot {
    Area area;
    Learner learner;
    std::string wiring;                 ///< Its listed and rival sensors, to notice a change.
    std::vector<std::size_t> groups;    ///< Those that it is part of.
    std::optional<std::size_t> region;  ///< The calibration region whose ratio it uses.
    CameraRatio camera;
    std::function<void(const Burst&)> on_burst;
    std::function<void(const WindowLadder&)> on_ladder;
  };

  explicit State(SiteSettings site_settings) : settings(std::move(site_settings)) {}

  /// Builds the areas and groups from the settings, around the sensors already known.
  void connect();
  /// Nothing if the table is full.
  std::optional<SensorIndex> find_or_add_sensor(std::string_view name);
  void forget_sensor(SensorIndex index);
  /// Null if there is no area of that name.
  AreaSlot* find_area(std::string_view name);

  SiteSettings settings;
  Now now;
  Counters counters;
  std::vector<SensorSlot> sensors;
  boost::unordered_flat_map<std::string, SensorIndex> sensor_indexes;
  std::vector<AreaSlot> areas;
  std::vector<Group> groups;
  std::vector<std::vector<std::size_t>> group_areas;
  std::vector<Result> results;
  WindowBudget budget;
  std::uint64_t held_weight = 0;  ///< Of all sensors' batches that wait for a missing one.

  /// The area's calibration with a camera's ratio, if it counts with one.
  std::optional<Calibration> camera_calibration(const AreaSlot& slot) const;
  CalibrationGrade grade(const AreaSlot& slot) const;
  /// Passes the area's new results, ladders and traffic to its learner.
  static void learn(AreaSlot& slot, const Timeline::Output& output);
  void renew_budget();
  /// Sets Area::is_live() from the area's sensors.
  void review_live(std::size_t position);
  /// Sets `beside_live` and `calibration` in the results from `first` on, which this group has given.
  void mark_sums(std::size_t group, std::size_t first);
  void tick_sensors();
  void tick_group(std::size_t group);
  void deliver(SensorIndex index, const std::vector<Report>& reports);
  /// Calls `action(context, output)` and passes the output on.
  template <class Action>
  void run(AreaSlot& slot, const Action& action);

 private:
  void connect_listed(std::size_t position, const std::vector<std::size_t>& neighbours);
  void join_open_areas(SensorIndex index);
  void join(std::size_t position, SensorRole role);

  std::map<std::string_view, std::size_t> area_positions_;
  std::vector<std::size_t> open_areas_;  ///< Those that take every sensor.
};

}  // namespace ratecount
