#include "processor/outputs/bacnet/safe_count.hpp"

#include <algorithm>
#include <cmath>

#include "processor/counting/capacity.hpp"

namespace ratecount::bacnet {

SafeCount::SafeCount(const AreaSettings& area) : capacity_(area.space.capacity) { add_area(area.space); }

SafeCount::SafeCount(const GroupSettings& group, const SiteSettings& site)
    : capacity_(capacity_of(group, site.areas)) {
  for (const AreaSettings& area : site.areas) {
    if (std::ranges::find(group.areas, area.name) != group.areas.end()) add_area(area.space);
  }
}

void SafeCount::add_area(const SpaceSettings& space) {
  const double seats = space.capacity.value_or(1);
  seats_ += seats;
  if (!space.litres_per_person && !space.litres_per_square_metre) return;
  const double per_person = space.litres_per_person.value_or(0);
  seated_flow_ = seated_flow_.value_or(0) + seats * per_person +
                 space.floor_area.value_or(0) * space.litres_per_square_metre.value_or(0);
  flow_per_further_person_ = std::max(flow_per_further_person_, per_person);
}

void SafeCount::observe(const Count& count) {
  most_people_ = std::max(most_people_, std::ceil(count.people));
}

Count SafeCount::count(const Count& at_least) const {
  const double people = std::max(capacity_.value_or(std::max(seats_, most_people_)), at_least.people);
  Count safe;
  safe.people = safe.people_low = people;
  safe.people_high = std::max(people, at_least.people_high);
  safe.occupied = true;
  if (capacity_) safe.capacity_use = 100 * people / *capacity_;
  if (seated_flow_) {
    const double flow = *seated_flow_ + std::max(0.0, people - seats_) * flow_per_further_person_;
    safe.ventilation = std::max(flow, at_least.ventilation.value_or(0));
  }
  return safe;
}

}  // namespace ratecount::bacnet
