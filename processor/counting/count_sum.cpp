#include "processor/counting/count_sum.hpp"

#include <algorithm>
#include <cmath>

#include "processor/counting/people.hpp"

namespace ratecount::counting {

void CountSum::add(const Result& result) {
  const Count& count = *result.count;
  sum_.devices += count.devices;
  sum_.devices_sd = std::hypot(sum_.devices_sd, count.devices_sd);
  sum_.people += count.people;
  sum_.occupied = sum_.occupied || count.occupied;
  sum_.bursts += count.bursts;
  if (count.ventilation) sum_.ventilation = sum_.ventilation.value_or(0) + *count.ventilation;
  sum_.ventilation_low += count.ventilation_low;
  const double from_ratio = kDeviationsFor95 * count.people * count.ratio_error;
  shared_ += from_ratio;
  below_ += std::max(0.0, std::pow(count.people - count.people_low, 2) - from_ratio * from_ratio);
  if (result.lower_bound) {
    unheard_ += std::max(0.0, count.people_high - count.people - from_ratio);
  } else {
    above_ += std::max(0.0, std::pow(count.people_high - count.people, 2) - from_ratio * from_ratio);
  }
}

Count CountSum::total() const {
  Count total = sum_;
  total.people_low = std::max(0.0, total.people - std::sqrt(below_ + shared_ * shared_));
  total.people_high = total.people + std::sqrt(above_ + shared_ * shared_) + unheard_;
  if (total.people > 0) {
    total.ratio = total.devices / total.people;
    total.ratio_error = shared_ / kDeviationsFor95 / total.people;
  }
  return total;
}

}  // namespace ratecount::counting
