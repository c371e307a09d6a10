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
#include "tests/service/storage/scene_state.hpp"
#include "tests/service/stored/replay_scene.hpp"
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
    pass_results_on(*state_, rows_);
  }

  /// Plays the rest of the scene, and compares its rows with those that the release gave.
  void expect_the_rows_of_the_release() {
    using namespace stored_scene;
    EXPECT_EQ(state_->outputs->triggers.states().at("fan").sent->level, "high");
    EXPECT_NEAR(state_->outputs->present.last("floor", time_at(kEnd))->count->people, 4.991, 0.001);
    std::vector<std::string> changes;
    for (const TriggerChange& change : play_scene(*state_, kKilledAt, kEnd, rows_))
      changes.push_back(format_time(change.time) + " " + change.trigger + " " + change.level);
    // Both holds began before the checkpoint.
    EXPECT_THAT(changes,
                testing::ElementsAre("2025-01-15T10:45:00Z light off", "2025-01-15T10:50:00Z fan low"));
    EXPECT_EQ(state_->site.health().at(0).counters.records, 11U * kEnd / 30);
    EXPECT_EQ(state_->site.health().at(0).counters.lost_batches, 0U);

    std::ifstream file(folder_ / "rows.csv");
    std::size_t compared = 0;
    for (std::string line; std::getline(file, line);) compared += expect_row(line) ? 1U : 0U;
    EXPECT_EQ(compared, rows_.size());
    EXPECT_GE(compared, 3 * 16U);
  }

  /// False if the row is from before the state was loaded.
  bool expect_row(std::string line) const {
    SCOPED_TRACE(line);
    std::ranges::replace(line, ',', ' ');
    std::istringstream cells(line);
    std::string time;
    std::string area;
    cells >> time >> area;
    const auto row = std::ranges::find_if(
        rows_, [&](const Result& it) { return it.area == area && format_time(it.time) == time; });
    if (row == rows_.end()) return false;
    const Count& count = row->count.value();
    for (const double value :
         {count.devices, count.devices_sd, count.people, count.people_low, count.people_high,
          count.occupied ? 1.0 : 0.0, static_cast<double>(count.bursts)}) {
      double expected = -1;
      cells >> expected;
      EXPECT_NEAR(value, expected, 0.0011);
    }
    EXPECT_THAT(line, testing::EndsWith(std::string(name_of(row->status))));
    return true;
  }

  std::vector<Result> rows_;  ///< Counted since the state was loaded.
  const std::filesystem::path folder_ = source_path("tests/service/stored/v1-live");
  Config config_ = stored_config();
  std::optional<SavedState> state_;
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
  ASSERT_FALSE(write_checkpoint(path, kCheckpointVersion,
                                [this](std::ostream& out) { StateSnapshot("lab", *state_).save(out); }));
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

TEST_F(PortableState, SoDoesVersionThree) {
  ASSERT_NO_FATAL_FAILURE(open(source_path("tests/service/stored/v3-live/state/checkpoint")));
  expect_the_rows_of_the_release();
}

TEST(StoredReplay, GoesOnBesideTheLiveCountAsTheReleaseDid) {
  using namespace stored_scene;
  std::ifstream rows(source_path("tests/service/stored/v2-replay/rows.txt"));
  std::vector<std::string> expected;
  for (std::string line; std::getline(rows, line);) expected.push_back(line);
  ASSERT_GT(expected.size(), 100U);
  for (const std::string folder : {"v2-replay", "v3-replay"}) {
    std::ifstream state(source_path("tests/service/stored/" + folder + "/engine"), std::ios::binary);
    Site site(replay_settings(), state);
    EXPECT_EQ(play_with_replay(site, kCheckpointAt, kEnd), expected) << folder;
  }
}

/// The expected values are those that the release which wrote v2-learning gave.
class LearntState : public PortableState, public testing::WithParamInterface<std::string> {
 protected:
  LearntState() {
    const AreaSettings hall{
        .name = "hall", .sensors = {"a"}, .step = 15min, .exclude_fixed = false, .learn = true};
    config_ = {.site = "lab", .counting = {.areas = {hall}}};
  }
};

TEST_P(LearntState, KeepsHeadCountsAndThePastForLateCounts) {
  using stored_scene::time_at;
  constexpr int kHour = 3600;
  ASSERT_NO_FATAL_FAILURE(open(source_path("tests/service/stored/" + GetParam() + "/state/checkpoint")));
  Site& site = state_->site;
  const auto scored = [](int hour, double people, double before) {
    return testing::FieldsAre(
        SpotCount{static_cast<std::uint64_t>(hour * kHour), time_at(hour * kHour), people},
        testing::Optional(testing::Field(&Estimate::value, testing::DoubleNear(before, 0.001))), false, true,
        true, false);
  };
  EXPECT_THAT(site.head_counts("hall"),
              testing::ElementsAre(scored(2, 7, 11), scored(4, 8, 9.167), scored(6, 7, 8.760)));

  play_scene(*state_, 30 * kHour + 60, 30 * kHour + 960, rows_);
  const Result& next = *state_->outputs->present.last("hall", kLatestTime);
  EXPECT_EQ(next.time, time_at(30 * kHour + 900));
  EXPECT_EQ(next.status, Status::ok);
  EXPECT_NEAR(next.count->devices, 11, 0.001);
  EXPECT_NEAR(next.count->people, 8.326, 0.001);

  ASSERT_EQ(site.add_head_count("hall", {1, time_at(10 * kHour), 7}), HeadCountOutcome::accepted);
  EXPECT_NEAR(site.head_counts("hall").back().before->value, 8.305, 0.001);
}

INSTANTIATE_TEST_SUITE_P(Stored, LearntState, testing::Values("v2-learning", "v2-compressed"));

}  // namespace
}  // namespace ratecount::test
