#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "processor/service/storage/saved_state.hpp"
#include "tests/service/stored/scene.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::test {

/// Gives the engine's new results to the outputs' state and to `rows`, and returns the triggers' changes.
inline std::vector<TriggerChange> pass_results_on(SavedState& state, std::vector<Result>& rows) {
  std::vector<TriggerChange> changes;
  for (const Result& result : state.site.take_results()) {
    rows.push_back(result);
    state.outputs->present.take(result, result.time);
    for (const TriggerChange& change : state.outputs->triggers.update(result)) changes.push_back(change);
  }
  return changes;
}

/// Plays the stored scene after the second `from`, up to the second `to`. Returns the triggers' changes.
inline std::vector<TriggerChange> play_scene(SavedState& state, int from, int to, std::vector<Result>& rows) {
  using namespace stored_scene;
  for (int second = from + kStride; second <= to; second += kStride) {
    state.site.receive("a", batch_of('a', second), time_at(second));
    state.site.receive("b", batch_of('b', second), time_at(second));
    state.site.tick(time_at(second));
  }
  return pass_results_on(state, rows);
}

}  // namespace ratecount::test
