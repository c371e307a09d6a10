#include "processor/counting/full_room.hpp"

#include <algorithm>
#include <cmath>

#include "processor/counting/demand.hpp"

namespace ratecount::counting {
namespace {

Count count_of_exactly(double people) {
  return {.people = people, .people_low = people, .people_high = people, .occupied = true};
}

}  // namespace

void FullRoom::observe(const Result& result) {
  if (!result.count || result.doubts.has(Doubt::records_lost)) return;
  const double people = std::ceil(result.count->people);
  std::erase_if(peaks_, [&](const Peak& peak) {
    return peak.people <= people || peak.time < result.time - kPeakMemory;
  });
  const bool higher_today = !peaks_.empty() && peaks_.back().time > result.time - std::chrono::days{1};
  if (people > kDefaultPeople && !higher_today) peaks_.push_back({result.time, people});
}

double FullRoom::people(const SpaceSettings& space) const {
  return space.capacity.value_or(peaks_.empty() ? kDefaultPeople : peaks_.front().people);
}

Count FullRoom::count(const SpaceSettings& space) const {
  Count full = count_of_exactly(people(space));
  add_capacity_use(full, space.capacity);
  full.ventilation = ventilation_for(full.people, space);
  return full;
}

Count sum_of_full_areas(const std::vector<Count>& full_areas, std::optional<double> capacity) {
  double people = 0;
  std::optional<double> ventilation;
  for (const Count& area : full_areas) {
    people += area.people;
    if (area.ventilation) ventilation = ventilation.value_or(0) + *area.ventilation;
  }
  Count full = count_of_exactly(capacity.value_or(people));
  add_capacity_use(full, capacity);
  full.ventilation = ventilation;
  return full;
}

}  // namespace ratecount::counting
