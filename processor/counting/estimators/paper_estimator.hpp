#pragma once

#include "processor/counting/burst.hpp"
#include "processor/counting/estimators/tally.hpp"
#include "processor/counting/settings.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// The rate model of He, Chang, Lin and Chan: every burst stands for the area's mean interval.
class PaperEstimator {
 public:
  struct Intervals {
    double mean = 0;  ///< Seconds
    double deviation = 0;
    bool measured = false;  ///< False while the prior values are used.
  };

  void observe(const Burst& burst, const AreaSettings& settings);
  /// The intervals in the history that ends at `end`. No observed burst may be later than `end`.
  Intervals intervals(Time end, const PaperSettings& settings);

 private:
  friend struct Stored<PaperEstimator>;

  struct Moments {
    double weight = 0;
    double sum = 0;
    double squares = 0;

    Moments& operator+=(const Moments& other) {
      weight += other.weight;
      sum += other.sum;
      squares += other.squares;
      return *this;
    }
  };

  TimeSlots<Moments> history_;
};

}  // namespace ratecount::counting
