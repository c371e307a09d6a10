#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "processor/counting/learning/ladder_log.hpp"
#include "processor/tools/captures/recording.hpp"
#include "processor/tools/evaluation/truth.hpp"

namespace ratecount::tools {

/// Captures of one area with its head counts, to be counted under various settings.
class Trial {
 public:
  using BurstObserver = std::function<void(const Burst&)>;

  /// All that one run of the engine gives for the area.
  struct Run {
    std::vector<Result> results;
    std::vector<Sample> samples;  ///< The results that have a truth.
    counting::LadderLog ladders;  ///< Empty unless the area counts by weights.
    OwnFindings own;
  };

  /// `area` is an index into the site's areas. Throws UserError unless the captures and the head counts
  /// share a window with somebody in it.
  Trial(SiteSettings site, std::size_t area, Recording recording, Truth truth);

  const AreaSettings& area() const { return site_.areas[area_]; }
  const Truth& truth() const { return truth_; }

  /// Runs the engine with `variant` in place of the area, and shows its bursts to the observer.
  Run run(const AreaSettings& variant, const BurstObserver& observer = {}) const;

 private:
  SiteSettings site_;
  std::size_t area_;
  Recording recording_;
  Truth truth_;
};

}  // namespace ratecount::tools
