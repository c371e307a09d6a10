#pragma once

#include "processor/counting/result.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// Adds up several areas' counts of one window. Their errors are treated as independent, except for the
/// errors of their ratios. Those add up in full, because areas that are calibrated alike err alike. So does
/// what areas with a missing sensor may hold.
class CountSum {
 public:
  /// The result must have a count.
  void add(const Result& result);
  Count total() const;

 private:
  friend struct Stored<CountSum>;

  Count sum_;
  double shared_ = 0;   ///< The margin that the ratios' errors cause.
  double below_ = 0;    ///< The square of the other errors' margin below the count.
  double above_ = 0;    ///< The same above it.
  double unheard_ = 0;  ///< The room that areas with a missing sensor leave above their counts.
};

}  // namespace ratecount::counting
