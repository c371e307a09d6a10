#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "processor/counting/health.hpp"
#include "processor/counting/spans.hpp"
#include "processor/counting/stored/stored.hpp"
#include "schemas/batch.hpp"

namespace ratecount::counting {

struct ArrivedBatch {
  Batch batch;
  Span reached;            ///< It reached the broker within this span.
  bool after_gap = false;  ///< The batch before it never came.
};

/// Passes one sensor's batches on once each and in order, and counts those that never come.
class Resequencer {
 public:
  /// Takes a batch, and returns those that can now be passed on in order. `now` is on any steady clock.
  std::vector<ArrivedBatch> accept(ArrivedBatch arrived, Duration now, SensorCounters& counters);
  /// Gives up on a batch that has been missing for `patience`.
  std::vector<ArrivedBatch> expire(Duration now, Duration patience, SensorCounters& counters);
  /// Gives up on every missing batch at once.
  std::vector<ArrivedBatch> release_all(SensorCounters& counters);
  /// The memory of the batches that wait, counted in records.
  std::uint64_t held_weight() const;

 private:
  friend struct Stored<Resequencer>;

  struct Session {
    std::uint64_t id = 0;
    std::uint64_t next = 1;
    std::map<std::uint64_t, ArrivedBatch> held;
    std::uint64_t held_records = 0;
    Duration held_since{};

    /// Moves the held batches that are next in order to `due`.
    void release(std::vector<ArrivedBatch>& due);
    /// The same, after giving up those that are missing before the first one held.
    void skip_gap(std::vector<ArrivedBatch>& due, SensorCounters& counters);
  };

  std::vector<Session> sessions_;  ///< The last few, since an old session's batches can be delivered again.
};

}  // namespace ratecount::counting
