#pragma once

// A group's quarter-hour from those of its areas that have data, for when it has no whole count.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "processor/history/store/days.hpp"
#include "processor/history/store/places.hpp"

namespace ratecount::history {

struct PartialSum {
  /// Its range allows for the missing areas being full. Its peak is the least that the peak can have been.
  Usage usage;
  std::vector<const std::string*> missing;  ///< The names of the areas without data.
  double share_of_areas = 1;                ///< This and the next are those of the areas with data.
  double share_of_capacity = 1;
};

class PartialSums {
 public:
  /// `database` must outlive it.
  explicit PartialSums(Database& database) : database_(database) {}

  /// Of the quarter that begins at `start`. It is quick for times in order, and valid until the next call.
  const PartialSum& of(const Setup& group, Time start);

 private:
  struct Member {
    std::string name;
    std::vector<Setup> setups;
    std::optional<Day> day;
  };

  void load(const Setup& group, Time midnight);

  Database& database_;
  std::map<PlaceId, Member> known_;
  std::vector<const Member*> members_;  ///< Those of `group_`, with the day that begins at `midnight_`.
  const Setup* group_ = nullptr;
  Time midnight_;
  PartialSum sum_;
};

}  // namespace ratecount::history
