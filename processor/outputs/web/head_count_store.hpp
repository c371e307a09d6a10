#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/counting/learning.hpp"
#include "processor/outputs/text/head_count_text.hpp"

namespace ratecount::outputs {

/// One site's head counts as the routes see them. The service implements it.
class HeadCountStore {
 public:
  struct Added {
    HeadCountOutcome outcome = HeadCountOutcome::unknown_area;
    ScoredHeadCount scored;                 ///< The new count, or for a duplicate the one that it repeats.
    std::optional<Estimate> people_before;  ///< In the area's newest window, just before the count was given.
  };

  /// The change is in the journal when add() or remove() returns. If it cannot be written, they change
  /// nothing and throw std::system_error.
  virtual Added add(const GivenHeadCount& count) = 0;
  /// Returns the area that had the count, if any had.
  virtual std::optional<std::string> remove(std::uint64_t id) = 0;

  /// Oldest first.
  virtual std::vector<ScoredHeadCount> list(std::string_view area) const = 0;
  /// Nothing for a group.
  virtual std::optional<LearningSummary> learning(std::string_view area) const = 0;

 protected:
  ~HeadCountStore() = default;
};

}  // namespace ratecount::outputs
