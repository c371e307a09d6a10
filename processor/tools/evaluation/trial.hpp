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

  /// What a learner takes from a run.
  struct Heard {
    counting::LadderLog ladders;
    OwnFindings own;
  };

  /// `area` is an index into the site's areas. Throws UserError unless the captures and the head counts
  /// share a window with somebody in it.
  Trial(SiteSettings site, std::size_t area, Recording recording, Truth truth);

  const AreaSettings& area() const { return site_.areas[area_]; }
  const Truth& truth() const { return truth_; }

  /// Runs the engine with `variant` in place of the area, and shows its bursts to the observer. If the
  /// variant counts by weights, its devices at every limit are added to `heard`.
  std::vector<Sample> run(const AreaSettings& variant, const BurstObserver& observer = {},
                          Heard* heard = nullptr) const;

 private:
  using LadderObserver = std::function<void(const counting::WindowLadder&)>;

  std::vector<Result> count(const AreaSettings& variant, const BurstObserver& observer,
                            const LadderObserver& on_ladder = {}, OwnFindings* own = nullptr) const;

  SiteSettings site_;
  std::size_t area_;
  Recording recording_;
  Truth truth_;
};

}  // namespace ratecount::tools
