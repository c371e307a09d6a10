#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "processor/counting/result.hpp"
#include "processor/counting/settings.hpp"
#include "processor/outputs/automation/settings.hpp"
#include "processor/outputs/bacnet/protocol.hpp"
#include "processor/outputs/bacnet/settings.hpp"

namespace ratecount::outputs::bacnet {

/// What a point of an area or a group holds. The number is added to the base, so it must never change.
enum class PointKind : std::uint8_t {
  people = 1,
  people_low = 2,
  people_high = 3,
  capacity_use = 4,
  ventilation = 5,
  occupied = 6,
  status = 7,
  calibration = 8,
};

struct PointValue {
  float number = 0;  ///< 0 or 1 for a binary input, and from 1 up for a multi-state input.
  Reliability reliability = Reliability::no_fault;

  bool in_fault() const { return reliability != Reliability::no_fault; }
};

/// One input object.
struct BacnetPoint {
  ObjectId id;
  std::string name;
  std::string description;
  std::string place;  ///< Its area or group.
  EngineeringUnits units = EngineeringUnits::none;
  float cov_increment = 1;          ///< Subscribers hear of a change of at least this much.
  std::vector<std::string> states;  ///< Empty for an analog input.
  PointValue value;
};

/// Where the points get their values.
struct PresentSource {
  /// The present of an area or a group; null if it has none.
  std::function<const Result*(const std::string& place)> result;
  /// The level that the building has been told, with 0 for off.
  std::function<std::optional<std::size_t>(const std::string& trigger)> level;
  /// What stands in for an unknown count, since many controllers ignore the fault flag.
  std::function<Count(const std::string& place)> full_room;
};

/// The points of a site. They start without data.
class PointTable {
 public:
  /// The settings hold a number for every area, group and trigger, and the numbers do not clash.
  PointTable(const BacnetSettings& settings, const SiteSettings& site,
             std::span<const TriggerSettings> triggers);

  void update(const PresentSource& present);
  /// The same for one area or group.
  void update(const PresentSource& present, const std::string& place);
  /// Gives every point its value without data.
  void clear_values();

  /// Areas, then groups, each followed by its triggers.
  const std::vector<BacnetPoint>& points() const { return points_; }
  const BacnetPoint* find(ObjectId id) const;
  const BacnetPoint* find(std::string_view name) const;

 private:
  struct TriggerPoint {
    std::string name;
    std::size_t position = 0;
    std::optional<std::size_t> safe_level;  ///< Nothing for "keep".
    std::optional<std::size_t> told;
  };

  struct PlacePoints {
    Count full_room;
    std::map<PointKind, std::size_t> positions;
    std::vector<TriggerPoint> triggers;
  };

  void add_place(const std::string& name, const Count& full_room, const BacnetSettings& settings,
                 std::span<const TriggerSettings> triggers);
  std::size_t add(BacnetPoint point);
  void show(const PlacePoints& place, const Result& result);

  std::vector<BacnetPoint> points_;
  std::map<std::string, PlacePoints> places_;
  std::map<ObjectId, std::size_t> by_id_;
  std::map<std::string, std::size_t, std::less<>> by_name_;
};

}  // namespace ratecount::outputs::bacnet
