#pragma once

#include <optional>
#include <vector>

#include "processor/counting/live_engine.hpp"
#include "processor/counting/replay_engine.hpp"

namespace ratecount {

/// The private state of Site: an engine for live batches, one for replays, and what they share.
struct Site::State {
  explicit State(SiteSettings settings) : shared(std::move(settings)), live(shared) {}

  /// Takes the engines' new results. A replay never replaces a live count.
  void collect();

  counting::SharedState shared;
  counting::LiveEngine live;
  std::optional<counting::ReplayEngine> replays;  ///< From the first replayed batch on.
  bool replay_ran_last = false;                   ///< Says whose sensors the latest bursts name.
  std::vector<Result> results;
};

}  // namespace ratecount
