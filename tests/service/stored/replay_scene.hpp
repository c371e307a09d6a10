#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "processor/counting/site.hpp"
#include "tests/service/stored/scene.hpp"

/// The scene of scene.hpp, while both sensors also replay it as the day before. It must never change.
namespace ratecount::test::stored_scene {

inline SiteSettings replay_settings() {
  using namespace std::chrono_literals;
  return {.areas = {{.name = "lab", .sensors = {"a"}, .window = 5min, .step = 1min},
                    {.name = "office", .sensors = {"b"}, .window = 5min, .step = 1min}},
          .groups = {{"floor", {"lab", "office"}}}};
}

inline Batch replayed_batch_of(char sensor, int second) {
  constexpr std::chrono::days kDay{1};
  Batch batch = batch_of(sensor, second);
  for (Record& record : batch.records) record.time -= kDay;
  batch.session = 2;
  batch.sent.reset();
  batch.since = kBegin - kDay;
  batch.until = time_at(second) - kDay;
  batch.replay = true;
  batch.end = second == kEnd;
  return batch;
}

/// Plays the seconds after `from`, and returns a line for each result. The replay of "b" lacks a batch from
/// 20 seconds before the checkpoint until just after it, so the state holds waiting batches and a group's
/// open window.
inline std::vector<std::string> play_with_replay(Site& site, int from, int to) {
  constexpr int kHeldBack = kCheckpointAt - 20;
  for (int second = from + kStride; second <= to; second += kStride) {
    for (const char sensor : {'a', 'b'}) {
      site.receive(std::string(1, sensor), batch_of(sensor, second), time_at(second));
      if (sensor == 'a' || second != kHeldBack)
        site.receive(std::string(1, sensor), replayed_batch_of(sensor, second), time_at(second));
    }
    if (second == kCheckpointAt + kStride)
      site.receive("b", replayed_batch_of('b', kHeldBack), time_at(second));
    site.tick(time_at(second));
  }
  std::vector<std::string> lines;
  for (const Result& result : site.take_results()) {
    const Count count = result.count.value_or(Count{});
    lines.push_back(std::to_string(to_seconds(result.time - kBegin)) + " " + result.area + " " +
                    std::to_string(count.people) + " " + std::to_string(count.bursts) + " " +
                    std::string(name_of(result.status)));
  }
  std::ranges::sort(lines);
  return lines;
}

}  // namespace ratecount::test::stored_scene
