// A checkpoint holds the state of one moment, however far counting has gone by the time it is written.

#include <future>
#include <sstream>

#include "tests/service/storage/scene_state.hpp"

namespace ratecount::test {
namespace {

using namespace std::chrono_literals;

class Snapshots : public testing::Test {
 protected:
  static constexpr int kTakenAt = 2410;
  static constexpr int kLater = 9000;

  static std::string bytes_of(StateSnapshot snapshot) {
    std::ostringstream bytes;
    std::move(snapshot).save(bytes);
    return bytes.str();
  }

  static StateSnapshot snapshot_of(const SavedState& state) { return {"lab", state}; }

  /// Changes every part of the state: live and replayed counts, head counts, the camera and the triggers.
  static void play(SavedState& state, int from, int to) {
    using stored_scene::time_at;
    state.site.see_camera("camera/office", from / 100.0, time_at(from));
    Batch replay{.replay = true};
    for (int second = from; second < to; second += 20)
      replay.records.push_back({.time = time_at(second) - 48h, .id = 5});
    state.site.receive("a", replay);
    std::vector<Result> rows;
    play_scene(state, from, to, rows);
    ASSERT_EQ(state.site.add_head_count("hall", {static_cast<std::uint64_t>(to), time_at(to), 7}),
              HeadCountOutcome::accepted);
  }

  SavedState played_until_taken() const {
    SavedState state{0, Site(config_.counting), std::make_unique<OutputState>(config_, stored_scene::kBegin)};
    play(state, 0, kTakenAt);
    return state;
  }

  const Config config_{
      .site = "lab",
      .counting = {.areas = {{.name = "hall", .sensors = {"a"}, .learn = true},
                             {.name = "office", .sensors = {"b"}, .camera = {{"camera/office"}}},
                             {.name = "both", .estimator = EstimatorName::paper}},
                   .groups = {{"floor", {"hall", "office"}}}},
      .triggers = {{.name = "light", .area = "office", .levels = {{}}}}};
  SavedState state_ = played_until_taken();
  SavedState twin_ = played_until_taken();  ///< It is never changed while a snapshot of it exists.
};

TEST_F(Snapshots, KeepTheirMomentAndLeaveTheCountAsItWouldBe) {
  const std::string expected = bytes_of(snapshot_of(twin_));
  StateSnapshot snapshot = snapshot_of(state_);
  play(state_, kTakenAt, kLater);
  play(twin_, kTakenAt, kLater);
  EXPECT_TRUE(bytes_of(std::move(snapshot)) == expected);
  EXPECT_TRUE(bytes_of(snapshot_of(state_)) == bytes_of(snapshot_of(twin_)));
  EXPECT_FALSE(bytes_of(snapshot_of(state_)) == expected);
}

TEST_F(Snapshots, CanBeSavedOnAnotherThreadWhileCountingGoesOn) {
  for (int from = kTakenAt; from < kLater; from += 400) {
    std::future<std::string> saved = std::async(std::launch::async, bytes_of, snapshot_of(state_));
    play(state_, from, from + 400);
    EXPECT_TRUE(saved.get() == bytes_of(snapshot_of(twin_))) << from;
    play(twin_, from, from + 400);
  }
}

TEST(CopyOnWrite, CopiesOnlyWhatIsChangedWhileShared) {
  CopyOnWrite<std::string> value("old");
  const std::string* const first = &*value;
  EXPECT_EQ(&value.edit(), first);

  const CopyOnWrite<std::string> copy = value;
  EXPECT_EQ(&*copy, first);
  value.edit() += " and new";
  EXPECT_EQ(*copy, "old");
  EXPECT_EQ(*value, "old and new");
  const std::string* const second = &*value;
  EXPECT_EQ(&value.edit(), second);
}

}  // namespace
}  // namespace ratecount::test
