#include "tests/counting/rig.hpp"

namespace ratecount::test {
namespace {

/// Each row from the 20th minute on, where the only sensor is off for the given seconds.
std::map<Time, Result> rows_with_outage(EstimatorName estimator, bool new_addresses, int from, int to) {
  AreaSettings area = paper_area();
  area.estimator = estimator;
  LiveRig rig({.areas = {area}}, {"a"});
  rig.broker = [&, deliver = rig.broker](const std::string& name, Batch batch) {
    for (Record& record : new_addresses ? std::span(batch.records) : std::span<Record>()) {
      record.kind =
          std::exchange(record.id, static_cast<std::uint64_t>(record.time.time_since_epoch().count()));
      record.local = true;
    }
    deliver(name, std::move(batch));
  };
  rig.run_with_outage("a", from, to);
  rig.run_until(3000);
  std::map<Time, Result> rows;
  for (const Result& result : counted(rig.results)) {
    if (result.time >= at(1200)) rows[result.time] = result;
  }
  return rows;
}

TEST(SensorOutage, IsNotTakenForPresenceOrForAnInterval) {
  for (const auto& [estimator, new_addresses] : {std::pair{EstimatorName::paper, false},
                                                 {EstimatorName::adaptive, false},
                                                 {EstimatorName::adaptive, true}}) {
    const auto calm = rows_with_outage(estimator, new_addresses, 1500, 1500);
    for (const int seconds : {60, 420}) {
      const auto rows = rows_with_outage(estimator, new_addresses, 1500, 1500 + seconds);
      EXPECT_GT(rows.size(), 20U);
      for (const auto& [time, result] : rows) {
        const double expected = calm.at(time).count->devices;
        EXPECT_NEAR(result.count->devices, expected, 0.01 * expected) << result_csv(result);
      }
    }
  }
}

TEST(ColdStart, DoesNotSwampAShortWindow) {
  const auto rows = count_file({.window = 20s, .step = 5s}, steady(100, 10, 0, 120), 120);
  ASSERT_EQ(rows.size(), 24U);
  for (const Result& result : rows) {
    EXPECT_LE(result.count->devices, 110) << result_csv(result);
    if (result.status == Status::ok) EXPECT_NEAR(result.count->devices, 100, 25) << result_csv(result);
  }
}

TEST(SensorOutage, SecondsOfListeningAreNoEmptyRoom) {
  AreaSettings automatic = paper_area("auto");
  automatic.window = 30min;
  automatic.target_error = 0.3;
  LiveRig rig({.areas = {paper_area(), automatic}}, {"a"});
  rig.run_with_outage("a", 1200, 1795);
  rig.run_until(1900);
  EXPECT_EQ(row(rig.results, 1800).status, Status::no_data);
  EXPECT_NEAR(row(rig.results, 1860).count->devices, 10, 1);
  EXPECT_EQ(row(rig.results, 1800, "auto").status, Status::no_data);
  EXPECT_NEAR(row(rig.results, 1860, "auto").count->devices, 10, 1);
}

TEST(SensorOutage, IsNoticedWithoutSince) {
  LiveRig rig({.areas = {paper_area()}}, {"a"});
  rig.broker = [deliver = rig.broker](const std::string& name, const Batch& batch) {
    deliver(name, {.sent = batch.sent, .until = batch.until, .records = batch.records});
  };
  rig.run_with_outage("a", 900, 1140);
  rig.run_until(1300);
  EXPECT_EQ(row(rig.results, 840).status, Status::ok);
  EXPECT_EQ(row(rig.results, 1080).status, Status::no_data);
  EXPECT_EQ(row(rig.results, 1260).status, Status::partial);
  EXPECT_NEAR(row(rig.results, 1260).count->devices, 10, 0.5);
}

}  // namespace
}  // namespace ratecount::test
