#include "tests/counting/rig.hpp"

namespace ratecount::test {
namespace {

class SensorFaults : public testing::Test {
 protected:
  static SiteSettings settings() {
    return {.areas = {paper_area("all", {"a", "b"}), paper_area("solo", {"c"})}};
  }

  static std::vector<Result> sorted(const std::vector<Result>& results) {
    std::vector<Result> rows = counted(results);
    std::ranges::stable_sort(rows, {}, &Result::area);
    return rows;
  }

  /// Runs on, and compares the stored rows with those of a run without faults.
  void expect_no_trace(int until) {
    LiveRig calm(settings(), {"a", "b", "c"});
    calm.run_until(until);
    rig.run_until(until);
    ASSERT_GT(calm.results.size(), 10U);
    EXPECT_EQ(sorted(rig.results), sorted(calm.results));
  }

  void expect_no_spike() {
    for (const Result& result : counted(rig.results)) {
      if (result.time <= at(120)) continue;
      EXPECT_LE(result.count->devices, 11.5) << result_csv(result);
      // A window that has only just begun again holds two or three rounds of probes.
      EXPECT_GE(result.count->devices, result.status == Status::partial ? 6.5 : 8.5) << result_csv(result);
    }
  }

  LiveRig rig{settings(), {"a", "b", "c"}};
};

TEST_F(SensorFaults, WindowsCloseAsSoonAsAllSensorsHaveReported) {
  rig.run_until(609);
  EXPECT_ANY_THROW(row(rig.results, 600));
  rig.run_until(610);
  EXPECT_EQ(row(rig.results, 600).status, Status::ok);
  EXPECT_NEAR(row(rig.results, 600).count->devices, 10, 1e-9);
  EXPECT_EQ(row(rig.results, 120).status, Status::partial);
}

TEST_F(SensorFaults, AnEmptyRoomIsZero) {
  rig.run_until(300);
  rig.sniffers["c"].devices = 0;
  rig.run_until(1000);
  EXPECT_EQ(row(rig.results, 960, "solo").count->people, 0);
  EXPECT_FALSE(row(rig.results, 960, "solo").count->occupied);
}

TEST_F(SensorFaults, ADeadSensorGivesDegradedOrNoData) {
  rig.run_until(630);
  rig.sniffers["b"].powered = rig.sniffers["c"].powered = false;
  rig.run_until(1000);
  EXPECT_EQ(rig.health("b").state, SensorState::silent);
  for (const int second : {660, 900}) {
    EXPECT_EQ(row(rig.results, second).status, Status::degraded);
    EXPECT_EQ(row(rig.results, second, "solo").status, Status::no_data);
  }
  rig.sniffers["b"].powered = rig.sniffers["c"].powered = true;
  rig.run_until(1400);
  EXPECT_EQ(row(rig.results, 900, "solo").status, Status::no_data);
  EXPECT_EQ(row(rig.results, 1260, "solo").status, Status::partial);
  EXPECT_EQ(row(rig.results, 1320, "solo").status, Status::ok);
  EXPECT_EQ(row(rig.results, 1320).status, Status::ok);
}

TEST_F(SensorFaults, ADeviceThatOnlyTheReturningSensorHearsCausesNoSpike) {
  rig.sniffers["a"].devices = 0;
  rig.run_with_outage("b", 600, 1080);
  rig.run_until(1500);
  EXPECT_NEAR(row(rig.results, 1380).count->devices, 10, 1e-9);
  EXPECT_EQ(row(rig.results, 1380).status, Status::ok);
}

TEST_F(SensorFaults, RecordsWithImpossibleTimesAndNoSentAreNoEmptyRoom) {
  for (const Duration error : {Duration{1h}, Duration{-24h * 365}}) {
    LiveRig bare({.areas = {paper_area()}}, {"a"});
    bare.broker = [&](const std::string& name, Batch batch) {
      for (Record& record : batch.records) record.time += error;
      if (!batch.records.empty()) bare.site.receive(name, {.records = batch.records}, at(bare.now));
    };
    bare.run_until(600);
    EXPECT_THAT(counted(bare.results), testing::IsEmpty());
    EXPECT_EQ(row(bare.results, 480).status, Status::no_data);
    EXPECT_EQ(bare.health("a").counters.mistimed, 200U);
    EXPECT_EQ(bare.health("a").state, SensorState::wrong_clock);
  }
}

TEST_F(SensorFaults, ADeafRadioIsNoEmptyRoom) {
  rig.run_until(630);
  rig.sniffers["c"].hearing = false;
  rig.run_until(1000);
  EXPECT_EQ(row(rig.results, 900, "solo").status, Status::no_data);
  EXPECT_EQ(rig.health("c").state, SensorState::deaf);
}

TEST_F(SensorFaults, ALastWillShowsAtOnce) {
  rig.run_until(60);
  rig.site.set_offline("a", true);
  EXPECT_EQ(rig.health("a").state, SensorState::offline);
  rig.run_until(65);
  EXPECT_EQ(rig.health("a").state, SensorState::ok);
}

TEST_F(SensorFaults, BacklogsFillASpanOfNoDataThoughTheyComeApart) {
  rig.run_until(600);
  for (auto& [name, sniffer] : rig.sniffers) sniffer.linked = false;
  rig.run_until(4200);
  EXPECT_EQ(row(rig.results, 3000).status, Status::no_data);
  rig.sniffers["a"].linked = rig.sniffers["c"].linked = true;
  rig.run_until(4220);
  rig.sniffers["b"].linked = true;
  expect_no_trace(4500);
}

TEST_F(SensorFaults, ABacklogForStoredWindowsIsLate) {
  rig.run_until(600);
  rig.sniffers["b"].linked = false;
  rig.run_until(900);
  rig.sniffers["b"].linked = true;
  rig.run_until(1300);
  // At least those of the four closed windows, and none of the last five seconds.
  EXPECT_THAT(rig.health("b").counters.late, testing::AllOf(testing::Ge(80U), testing::Le(100U)));
  EXPECT_EQ(row(rig.results, 1140).status, Status::partial);
  EXPECT_EQ(row(rig.results, 1260).status, Status::ok);
  EXPECT_EQ(std::ranges::count(rig.results, at(780), &Result::time), 2);  // Once for each area.
}

TEST_F(SensorFaults, AnHourWithoutTheBrokerLeavesNoTrace) {
  rig.run_until(600);
  rig.listening = false;
  for (auto& [name, sniffer] : rig.sniffers) sniffer.linked = false;
  rig.run_until(4200);
  rig.listening = true;
  for (auto& [name, sniffer] : rig.sniffers) {
    sniffer.linked = true;
    rig.run_until(rig.now + 10);
  }
  expect_no_trace(4500);
  EXPECT_EQ(counted(rig.results).size(), rig.results.size());
}

TEST_F(SensorFaults, BatchesQueuedInTheBrokerAreNotTakenForASlowClock) {
  rig.run_until(600);
  std::vector<std::pair<std::string, Batch>> queue;
  const auto deliver = std::exchange(
      rig.broker, [&](const std::string& name, const Batch& batch) { queue.emplace_back(name, batch); });
  rig.listening = false;
  rig.run_until(4200);
  for (const auto& [name, batch] : queue) deliver(name, batch);
  rig.broker = deliver;
  rig.listening = true;
  expect_no_trace(4500);
}

TEST_F(SensorFaults, RepeatedAndSwappedBatchesLeaveNoTrace) {
  std::optional<Batch> held;
  rig.broker = [&, deliver = rig.broker](const std::string& name, const Batch& batch) {
    if (name == "c" && batch.number % 4 == 2) return void(held = batch);
    deliver(name, batch);
    deliver(name, batch);
    if (name == "c" && held) deliver(name, *std::exchange(held, std::nullopt));
  };
  expect_no_trace(1000);
  EXPECT_EQ(rig.health("a").counters.duplicate_batches, 200U);
  EXPECT_EQ(rig.health("c").counters.lost_batches, 0U);
}

TEST_F(SensorFaults, ALostBatchIsCountedAndMarksItsWindows) {
  rig.broker = [deliver = rig.broker](const std::string& name, const Batch& batch) {
    if (name != "c" || batch.number != 127) deliver(name, batch);
  };
  rig.run_until(1100);
  EXPECT_EQ(rig.health("c").counters.lost_batches, 1U);
  EXPECT_EQ(row(rig.results, 600, "solo").status, Status::ok);
  EXPECT_EQ(row(rig.results, 900, "solo").status, Status::degraded);
  EXPECT_EQ(row(rig.results, 960, "solo").status, Status::ok);
}

TEST_F(SensorFaults, AClockThatIsHoursOffIsCorrectedAndReported) {
  rig.sniffers["b"].skew = 5h;
  rig.sniffers["c"].skew = -3h;
  expect_no_trace(1000);
  EXPECT_EQ(rig.health("b").skew, 5h);
  EXPECT_EQ(rig.health("a").skew, 0s);
}

TEST_F(SensorFaults, AClockThatStepsEitherWayLeavesNoTrace) {
  for (const Duration skew : {Duration{2h}, Duration{-7min}, Duration{0s}}) {
    rig.run_until(rig.now + 200);
    rig.sniffers["b"].skew = rig.sniffers["c"].skew = skew;
  }
  expect_no_trace(1000);
}

TEST_F(SensorFaults, AClockAt1970CausesNoSpike) {
  rig.sniffers["a"].skew = rig.sniffers["c"].skew = -kStart.time_since_epoch();
  rig.run_until(700);
  EXPECT_EQ(rig.health("a").state, SensorState::wrong_key);
  EXPECT_EQ(rig.health("b").state, SensorState::ok);
  EXPECT_EQ(row(rig.results, 660).status, Status::degraded);
  EXPECT_EQ(row(rig.results, 660, "solo").status, Status::ok);
  rig.sniffers["a"].skew = rig.sniffers["c"].skew = {};
  rig.run_until(1200);
  EXPECT_EQ(row(rig.results, 1140).status, Status::ok);
  expect_no_spike();
}

TEST_F(SensorFaults, AStepOfOurOwnClockIsNoEmptyRoom) {
  rig.own_skew = -1h;
  rig.run_until(900);
  rig.own_skew = {};
  rig.run_until(1500);
  EXPECT_EQ(row(rig.results, 1440, "solo").status, Status::ok);
  for (const Result& result : counted(rig.results)) EXPECT_GT(result.count->devices, 0) << result_csv(result);
  EXPECT_ANY_THROW(row(counted(rig.results), -600, "solo"));

  rig.own_skew = -20h;  // And back.
  rig.run_until(2200);
  EXPECT_EQ(row(rig.results, 2160 - 20 * 3600, "solo").status, Status::ok);
}

TEST_F(SensorFaults, ReplaysDoNotPushOutASensorsLiveSession) {
  for (std::uint64_t session = 10; session < 20; ++session) {
    rig.run_until(rig.now + 20);
    rig.site.receive("c", {.session = session, .number = 1, .replay = true, .end = true});
  }
  expect_no_trace(700);
}

TEST_F(SensorFaults, ADifferentKeyIsReportedAndDoesNotDoubleTheCount) {
  rig.sniffers["b"].key_id = 2;
  rig.run_until(700);
  EXPECT_EQ(rig.health("b").state, SensorState::wrong_key);
  EXPECT_GT(rig.health("b").counters.wrong_key, 200U);
  EXPECT_EQ(row(rig.results, 660).status, Status::degraded);
  expect_no_spike();
}

TEST_F(SensorFaults, RecordsFromTheFutureAreCountedAndCloseNothing) {
  rig.broker = [deliver = rig.broker](const std::string& name, Batch batch) {
    if (name == "a" && batch.number == 50) {
      batch.records.push_back(frame(1e6, 99));
      batch.until = at(1e6);
    }
    deliver(name, batch);
  };
  expect_no_trace(1000);
  EXPECT_EQ(rig.health("a").counters.mistimed, 1U);
}

TEST_F(SensorFaults, AReplayDoesNotCloseLiveWindows) {
  rig.run_until(400);
  rig.site.receive("c", {.replay = true, .end = true, .records = {frame(1e6, 1)}});
  EXPECT_EQ(rig.site.take_results().size(), 1U);
  expect_no_trace(1000);
}

TEST_F(SensorFaults, ARestartLeavesNoTrace) {
  for (int second = 7; second < 900; second += 97) {
    rig.run_until(second);
    rig.restart(settings());
  }
  expect_no_trace(1000);
}

TEST_F(SensorFaults, ARestartWithOtherSettingsKeepsTheAreasThatDidNotChange) {
  rig.run_until(700);
  SiteSettings changed = settings();
  changed.areas[1].window = 10min;
  changed.areas.insert(changed.areas.begin(), paper_area("new", {"d"}));
  rig.restart(changed);
  rig.run_until(800);
  EXPECT_EQ(row(rig.results, 780).status, Status::ok);
  EXPECT_EQ(row(rig.results, 780, "solo").status, Status::partial);
}

TEST_F(SensorFaults, AFloodIsCappedAndFlaggedAndSparesOtherAreas) {
  std::uint64_t id = 1ULL << 40U;
  rig.run_until(600);
  const auto deliver = rig.broker;
  rig.broker = [&](const std::string& name, Batch batch) {
    for (int i = 0; name == "c" && i < 7000; ++i) {  // Five million an hour.
      batch.records.push_back({.time = *batch.until - 5s + Duration{i * 700}, .id = ++id, .local = true});
    }
    deliver(name, std::move(batch));
  };
  rig.run_until(670);
  EXPECT_EQ(rig.health("c").state, SensorState::flooded);
  EXPECT_EQ(rig.health("c").counters.flood, 84'000U - 30'000U);
  EXPECT_EQ(row(rig.results, 660, "solo").status, Status::degraded);
  EXPECT_EQ(row(rig.results, 660).status, Status::ok);
  EXPECT_NEAR(row(rig.results, 660).count->devices, 10, 1e-9);
}

}  // namespace
}  // namespace ratecount::test
