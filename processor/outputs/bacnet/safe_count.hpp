#pragma once

#include <optional>

#include "processor/counting/result.hpp"
#include "processor/counting/settings.hpp"

namespace ratecount::bacnet {

/// The count that stands in for an unknown one. Many controllers ignore the fault flag, so it describes a
/// full room: the capacity, or without one the most people counted so far, and at least one person.
class SafeCount {
 public:
  explicit SafeCount(const AreaSettings& area);
  SafeCount(const GroupSettings& group, const SiteSettings& site);

  void observe(const Count& count);

  /// It has a use of capacity and a ventilation demand if real counts have them. No number in it is below
  /// that of `at_least`.
  Count count(const Count& at_least = {}) const;

 private:
  void add_area(const SpaceSettings& space);

  std::optional<double> capacity_;
  double seats_ = 0;                    ///< The areas' capacities, with 1 for an area that has none.
  std::optional<double> seated_flow_;   ///< The demand with those seats taken.
  double flow_per_further_person_ = 0;  ///< The highest of the areas' rates.
  double most_people_ = 0;
};

}  // namespace ratecount::bacnet
