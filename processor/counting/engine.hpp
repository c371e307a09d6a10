#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "processor/counting/full_room.hpp"
#include "processor/counting/group.hpp"
#include "processor/counting/learning/site_learning.hpp"
#include "processor/counting/live_area.hpp"
#include "processor/counting/replay_area.hpp"
#include "processor/counting/site.hpp"

namespace ratecount::counting {

/// All that a site's two engines share. Areas and groups are known by their positions in the settings.
struct SharedState {
  using Positions = std::map<std::string_view, std::size_t>;

  struct Observers {
    std::function<void(const Burst&)> on_burst;
    std::function<void(const WindowLadder&)> on_ladder;
  };

  explicit SharedState(SiteSettings site_settings);
  SharedState(const SharedState&) = delete;
  SharedState& operator=(const SharedState&) = delete;
  ~SharedState() = default;

  std::optional<std::size_t> find_area(std::string_view name) const;
  std::optional<std::size_t> find_group(std::string_view name) const;

  const SiteSettings settings;
  Positions area_positions;
  Positions group_positions;
  Now now;
  Site::Counters counters;
  SiteLearning learning;
  std::vector<Observers> observers;  ///< For each area.
};

/// Takes the batches of one source through their sensors, areas and groups. LiveEngine and ReplayEngine add
/// what depends on the source.
template <class AreaType>
class Engine {
 public:
  struct SensorSlot {
    Sensor sensor;  ///< Without a name, the slot is free.
    std::vector<std::size_t> areas;
    bool listed = false;
  };

  struct AreaSlot {
    AreaType area;
    FullRoom full_room;
    std::string wiring;  ///< Its listed and rival sensors, to notice a change.
    SensorSet own_sensors;
    std::vector<std::size_t> groups;  ///< Those that it is part of.
  };

  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  /// Builds the areas and groups from the settings, around the sensors already known. Later calls do nothing.
  void connect();

  /// Reports the groups' windows that still lack an area.
  void flush();
  std::vector<Result> take_results() { return std::exchange(results_, {}); }

  /// Null if there is no sensor of that name.
  SensorSlot* find_sensor(std::string_view name);
  void forget_sensor(std::string_view name);
  Count full_area(std::size_t area) const;
  Count full_group(std::size_t group) const;

  std::vector<SensorSlot> sensors;
  std::vector<AreaSlot> areas;
  std::vector<Group> groups;

 protected:
  /// `shared` must outlive the engine.
  explicit Engine(SharedState& shared) : shared_(shared) {}
  virtual ~Engine() = default;

  /// Nothing, and the batch is counted as refused, if the table is full.
  std::optional<SensorIndex> admit_sensor(std::string_view name);
  void receive(SensorIndex index, Batch batch, Time arrival);
  /// Ticks the sensors and the areas. A missing batch is given up after `patience`.
  void tick_areas(Duration patience);
  /// Gives the windows of a group that have waited too long for a missing area.
  void give_overdue_sums(std::size_t group);
  void pass_on(std::size_t group, std::vector<Group::Sum> sums);

  /// Completes an area's result. Its calibration and doubts are known by then, and its demand is not.
  virtual void finish(std::size_t area, Result& result) = 0;
  /// How long a sensor that no area lists may be silent before it is forgotten.
  virtual Duration silence_allowed(const Sensor& sensor) const = 0;

  SharedState& shared_;
  std::vector<std::vector<std::size_t>> group_areas_;

 private:
  static constexpr bool kReplays = std::is_same_v<AreaType, ReplayArea>;

  void renew_budget();
  void deliver(SensorIndex index, const std::vector<Report>& reports);
  /// Calls `action(context, output)` and passes the output on.
  void run(std::size_t area, const auto& action);

  std::optional<SensorIndex> find_or_add_sensor(std::string_view name);
  void connect_listed(std::size_t position, const std::vector<std::size_t>& neighbours);
  void join_open_areas(SensorIndex index);
  void join(std::size_t position, SensorRole role);

  boost::unordered_flat_map<std::string, SensorIndex> sensor_indexes_;
  std::vector<std::size_t> open_areas_;  ///< Those that take every sensor.
  std::vector<Result> results_;
  std::int64_t budget_ = 0;
  std::uint64_t held_weight_ = 0;  ///< Of all sensors' batches that wait for a missing one.
  bool connected_ = false;
};

}  // namespace ratecount::counting
