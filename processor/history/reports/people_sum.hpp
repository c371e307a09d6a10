#pragma once

// Sums of people with a 95% range, over time or over areas.
//
// A part of a count's error passes: when the devices happened to probe, and how many of them that day's
// visitors carried. It is independent between dates and between areas. The rest lasts, above all that of the
// calibration. It adds up in full, so no length of time makes it smaller.

#include <algorithm>
#include <cmath>

#include "processor/counting/learning.hpp"
#include "processor/history/quarter.hpp"

namespace ratecount::history {

class PeopleSum {
 public:
  /// Takes quarters that share their passing error, as those of one area and date do. Call it before +=.
  void add(const Usage& quarter, double weight) {
    const double below = std::max(0.0, quarter.people - quarter.people_low);
    const double above = std::max(0.0, quarter.people_high - quarter.people);
    // From the upper side, because zero cuts the lower one short.
    const double lasting = lasting_part(quarter, above);
    people_ += weight * quarter.people;
    below_.add(weight * below, weight * std::min(below, lasting));
    above_.add(weight * above, weight * lasting);
  }

  /// Adds other dates or areas.
  PeopleSum& operator+=(const PeopleSum& other) {
    people_ += other.people_;
    below_ += other.below_;
    above_ += other.above_;
    return *this;
  }

  Estimate sum() const { return {people_, std::max(0.0, people_ - below_.size()), people_ + above_.size()}; }

 private:
  class Margin {
   public:
    void add(double whole, double lasting) {
      whole_ += whole;
      lasting_ += lasting;
      passing_squared_ = whole_ * whole_ - lasting_ * lasting_;
    }
    void operator+=(const Margin& other) {
      lasting_ += other.lasting_;
      passing_squared_ += other.passing_squared_;
    }
    double size() const { return std::sqrt(std::max(0.0, lasting_ * lasting_ + passing_squared_)); }

   private:
    double whole_ = 0;  ///< Of what add() was given.
    double lasting_ = 0;
    double passing_squared_ = 0;
  };

  /// A quarter does not keep the parts of its margin, so the typical passing part is taken off. What is left
  /// is at least the amount by which one crowd typically differs from another.
  static double lasting_part(const Usage& quarter, double margin) {
    constexpr double kSquared = kDeviationsFor95 * kDeviationsFor95;
    const double people = quarter.people;
    const double timing = quarter.devices > 0 ? people * quarter.devices_sd / quarter.devices : 0;
    const double passing = kSquared * (timing * timing + kTypicalSpread.linear * people);
    const double least = kSquared * kTypicalSpread.quadratic * people * people;
    return std::min(margin, std::sqrt(std::max(margin * margin - passing, least)));
  }

  double people_ = 0;
  Margin below_;
  Margin above_;
};

}  // namespace ratecount::history
