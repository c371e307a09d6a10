// Stored state, by its values. tests/cross/run.sh also runs this on a 32-bit big-endian machine, so it needs
// no server and reads no TOML.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "common/time_text.hpp"
#include "processor/service/storage/checkpoint.hpp"
#include "processor/service/storage/journal_entry.hpp"
#include "processor/service/storage/saved_state.hpp"
#include "tests/service/stored/scene.hpp"
#include "tests/support/paths.hpp"

namespace ratecount::test {
namespace {

using namespace std::chrono_literals;

/// The settings of v1-live/areas.toml.
Config stored_config() {
  const AreaSettings lab{
      .name = "lab", .sensors = {"a"}, .window = 5min, .step = 1min, .camera = {{"camera/lab"}}};
  const AreaSettings office{
      .name = "office", .sensors = {"b"}, .window = 5min, .step = 1min, .ratio_from = "lab"};
  return {.site = "lab",
          .counting = {.areas = {lab, office}, .groups = {{"floor", {"lab", "office"}}}},
          .triggers = {{.name = "fan",
                        .area = "floor",
                        .levels = {{"low", 1}, {.name = "high", .on = 6, .off = 5.5, .off_after = 10min}}},
                       {.name = "light", .area = "office", .levels = {{}}}}};
}

class PortableState : public testing::Test {
 protected:
  void open(const std::filesystem::path& checkpoint) {
    const auto load = [this](std::istream& in, std::uint32_t version) {
      state_ = read_saved_state(in, version, config_, stored_scene::kBegin);
    };
    // From a copy, because a damaged file would be renamed.
    const std::filesystem::path copy = testing::TempDir() + "ratecount-state-" + std::to_string(getpid());
    std::filesystem::copy_file(checkpoint, copy, std::filesystem::copy_options::overwrite_existing);
    ASSERT_EQ(read_checkpoint(copy, kCheckpointVersion, load), CheckpointState::loaded);
    std::filesystem::remove(copy);
  }

  void open_version_one() {
    ASSERT_NO_FATAL_FAILURE(open(folder_ / "state/checkpoint"));
    SegmentLog::inspect(folder_ / "state/journal", [this](EntryNumber number, std::string_view entry) {
      // Through today's encoding too.
      apply(decode_event(encode_event(decode_event(entry).value())).value());
      state_->applied = number;
      return true;
    });
  }

  void apply(const Event& event) {
    Site& site = state_->site;
    if (const auto* batch = std::get_if<BatchEvent>(&event))
      site.receive(batch->sensor, batch->batch, batch->arrival);
    if (const auto* tick = std::get_if<TickEvent>(&event)) site.tick(tick->now);
    if (const auto* camera = std::get_if<CameraEvent>(&event))
      site.see_camera(camera->topic, camera->people, camera->arrival);
    for (const Result& result : site.take_results()) {
      state_->outputs->latest.add(result, result.time);
      state_->outputs->present.take(result, result.time);
      for (const TriggerChange& change : state_->outputs->triggers.update(result))
        changes_.push_back(format_time(change.time) + " " + change.trigger + " " + change.level);
    }
  }

  /// Plays the rest of the scene, and compares all its rows with those that the release gave.
  void expect_the_rows_of_the_release() {
    using namespace stored_scene;
    EXPECT_EQ(state_->outputs->triggers.current("fan")->level, "high");
    EXPECT_NEAR(state_->outputs->present.last("floor", time_at(kEnd))->count->people, 4.991, 0.001);
    for (int second = kKilledAt + kStride; second <= kEnd; second += kStride) {
      for (const char sensor : {'a', 'b'})
        apply(BatchEvent{{sensor}, batch_of(sensor, second), time_at(second)});
      apply(TickEvent{time_at(second)});
    }
    // Both holds began before the checkpoint.
    EXPECT_THAT(changes_,
                testing::ElementsAre("2025-01-15T10:45:00Z light off", "2025-01-15T10:50:00Z fan low"));
    EXPECT_EQ(state_->site.health().at(0).counters.records, 11U * kEnd / 30);
    EXPECT_EQ(state_->site.health().at(0).counters.lost_batches, 0U);

    std::ifstream rows(folder_ / "rows.csv");
    std::map<std::string, std::size_t> seen;
    for (std::string line; std::getline(rows, line);) expect_row(line, seen);
    EXPECT_EQ(seen, (std::map<std::string, std::size_t>{{"floor", 59}, {"lab", 59}, {"office", 59}}));
  }

  void expect_row(std::string line, std::map<std::string, std::size_t>& seen) const {
    SCOPED_TRACE(line);
    std::ranges::replace(line, ',', ' ');
    std::istringstream cells(line);
    std::string time;
    std::string area;
    cells >> time >> area;
    const LatestResults& latest = state_->outputs->latest;
    const HistoryRow& row = latest.history(*latest.find(area)).rows().at(seen[area]++);
    EXPECT_EQ(format_time(row.time()), time);
    for (const float value : {row.devices, row.devices_sd, row.people, row.people_low, row.people_high,
                              row.occupied ? 1.F : 0.F, static_cast<float>(row.bursts)}) {
      float expected = -1;
      cells >> expected;
      EXPECT_NEAR(value, expected, 0.0011);
    }
    EXPECT_THAT(line, testing::EndsWith(std::string(name_of(row.status))));
  }

  const std::filesystem::path folder_ = source_path("tests/service/stored/v1-live");
  const Config config_ = stored_config();
  std::optional<SavedState> state_;
  std::vector<std::string> changes_;
};

TEST_F(PortableState, VersionOneGoesOnAsTheReleaseDid) {
  ASSERT_NO_FATAL_FAILURE(open_version_one());
  expect_the_rows_of_the_release();
}

TEST_F(PortableState, SoDoesWhatThisMachineWritesOfIt) {
  ASSERT_NO_FATAL_FAILURE(open_version_one());
  const char* const kept = std::getenv("RATECOUNT_STATE_OUT");
  const std::filesystem::path path =
      kept != nullptr ? kept : testing::TempDir() + "ratecount-written-" + std::to_string(getpid());
  ASSERT_FALSE(write_checkpoint(path, kCheckpointVersion, [this](std::ostream& out) {
    write_saved_state(out, "lab", *state_, false);
  }));
  const EntryNumber applied = state_->applied;
  ASSERT_NO_FATAL_FAILURE(open(path));
  if (kept == nullptr) std::filesystem::remove(path);
  EXPECT_EQ(state_->applied, applied);
  expect_the_rows_of_the_release();
}

/// RATECOUNT_STATE_IN names a file from another machine.
TEST_F(PortableState, SoDoesVersionTwoFromAnyMachine) {
  const char* const foreign = std::getenv("RATECOUNT_STATE_IN");
  ASSERT_NO_FATAL_FAILURE(
      open(foreign != nullptr ? foreign : source_path("tests/service/stored/v2-live/state/checkpoint")));
  expect_the_rows_of_the_release();
}

}  // namespace
}  // namespace ratecount::test
