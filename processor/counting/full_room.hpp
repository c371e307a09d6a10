#pragma once

#include <optional>
#include <vector>

#include "processor/counting/result.hpp"
#include "processor/counting/settings.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// How many people an area is taken to hold when nobody knows: its capacity, or without one the larger of a
/// generous default and its peak in the last eight weeks.
class FullRoom {
 public:
  static constexpr double kDefaultPeople = 100;
  static constexpr Duration kPeakMemory = std::chrono::weeks{8};

  /// Takes the area's results in order of time.
  void observe(const Result& result);

  double people(const SpaceSettings& space) const;
  /// The count of the full room, with its use of capacity and its ventilation.
  Count count(const SpaceSettings& space) const;

 private:
  friend struct Stored<FullRoom>;

  struct Peak {
    Time time;
    double people = 0;
  };

  std::vector<Peak> peaks_;  ///< Above the default, and at most one a day. Each is lower than the one before.
};

/// The count of a full group, from those of its full areas. `capacity` is the group's.
Count sum_of_full_areas(const std::vector<Count>& full_areas, std::optional<double> capacity);

}  // namespace ratecount::counting
