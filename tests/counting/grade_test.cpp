// The grade of a live result, and the range and the ventilation that go with it.

#include "tests/counting/rig.hpp"

namespace ratecount::test {
namespace {

AreaSettings room(std::string name, std::vector<std::string> sensors, std::optional<double> capacity = 40) {
  AreaSettings area{.name = std::move(name), .sensors = std::move(sensors)};
  area.calibration.measured = true;
  area.space = {
      .capacity = capacity, .floor_area = 50, .litres_per_person = 7, .litres_per_square_metre = 0.7};
  return area;
}

TEST(Grade, OfAnAreaThatLacksASensorIsALowerBoundWhateverItsWindow) {
  for (const Duration window : {4s, 10s, 12s, 60s, 3600s}) {
    AreaSettings area = room("all", {"a", "b"});
    area.window = window;
    area.step = 2s;
    LiveRig rig({.areas = {area}}, {"a", "b"});
    rig.run_with_outage("a", 200, 400);
    for (int second = window < 1h ? 202 : 214; second <= 340; second += 2)
      EXPECT_TRUE(row(rig.results, second).lower_bound) << to_seconds(window) << " s at " << second;
  }
}

TEST(Grade, OfAnAreaThatLosesTheSensorWhichHearsItsPeopleIsALowerBound) {
  LiveRig rig({.areas = {room("all", {"a", "b"})}, .groups = {{"floor", {"all"}}}}, {"a", "b"});
  rig.sniffers.at("a").devices = 25;
  rig.sniffers.at("b").devices = 0;
  rig.run_with_outage("a", 1900, 3700);
  EXPECT_EQ(grade_of(row(rig.results, 1800)), Grade::sound);
  EXPECT_NEAR(*row(rig.results, 1800).count->ventilation, 35 + 7 * 25, 1);
  for (int second = 1980; second <= 3600; second += 180) {
    for (const char* place : {"all", "floor"}) {
      const Result result = row(rig.results, second, place);
      EXPECT_TRUE(result.lower_bound && result.count->occupied) << second;
      EXPECT_EQ(grade_of(result), Grade::doubtful);
      EXPECT_GE(result.count->people_high, 40 - 1e-9);
      EXPECT_EQ(result.count->ventilation, 35 + 7 * 40);
    }
  }
  EXPECT_EQ(row(rig.results, 3600).count->people, 0);
}

TEST(Grade, OfAnAreaWhoseSensorIsLeftOutForItsKeyIsALowerBound) {
  LiveRig rig({.areas = {room("all", {"a", "b", "c"})}}, {"a", "b", "c"});
  rig.sniffers.at("c").key_id = 2;
  rig.run_until(1900);
  EXPECT_TRUE(row(rig.results, 1800).lower_bound);
}

TEST(Grade, StaysSoundWhenASnifferRestarts) {
  LiveRig rig({.areas = {room("all", {"a", "b"})}}, {"a", "b"});
  rig.run_with_outage("a", 1850, 1865);
  rig.run_until(2200);
  EXPECT_EQ(row(rig.results, 1980).status, Status::degraded);
  EXPECT_EQ(grade_of(row(rig.results, 1980)), Grade::sound);
}

TEST(Grade, AfterAnOutageRestsOnlyOnWhatWasHeardSince) {
  for (const std::vector<std::string>& sensors : {std::vector<std::string>{"a"}, {"a", "b"}}) {
    LiveRig rig({.areas = {room("all", sensors)}}, sensors);
    for (auto& [name, sniffer] : rig.sniffers) sniffer.devices = name == "a" ? 29 : 0;
    rig.run_with_outage("a", 1900, 2440);
    rig.sniffers.at("a").devices = 0;
    rig.restart(rig.site.settings());
    rig.run_until(3500);
    EXPECT_EQ(grade_of(row(rig.results, 1980)), sensors.size() == 1 ? Grade::absent : Grade::doubtful);
    for (int second = 2520; second <= 3420; second += 180) {
      const Result result = row(rig.results, second);
      EXPECT_EQ(result.count->people, 0) << second;
      EXPECT_EQ(result.status, second < 2440 + 900 ? Status::partial : Status::ok);
      EXPECT_FALSE(result.lower_bound);
    }
  }
}

TEST(Grade, WithoutANeighboursSensorClaimsNobody) {
  SiteSettings settings{.areas = {room("all", {"a"}), room("next", {"b"})}};
  settings.areas[0].boundary.adjoins = {"next"};
  LiveRig rig(settings, {"a", "b"});
  rig.run_with_outage("b", 1000, 2000);
  const Result result = row(rig.results, 1980);
  EXPECT_TRUE(doubts_of(result).has(Doubt::neighbour_missing));
  EXPECT_FALSE(result.lower_bound);
  EXPECT_NEAR(result.count->people, 10, 0.5);
  EXPECT_EQ(result.count->people_low, 0);
}

TEST(Ventilation, OfAnUncalibratedRoomComesFromTheUpperEndUnlessItIsVacant) {
  const auto last = [](int devices, int signal) {
    AreaSettings area = room("all", {}, 20);
    area.calibration.measured = false;
    area.learn = true;
    return *count_file(area, steady(devices, 30, 0, 1800, signal), 1800).back().count;
  };
  const Count weak = last(8, -69);
  EXPECT_LT(weak.people, 3);
  EXPECT_GT(weak.people_high, 8);
  EXPECT_DOUBLE_EQ(*weak.ventilation, 35 + 7 * weak.people_high);
  EXPECT_EQ(last(25, -40).ventilation, 35 + 7 * 20);
  const Count neighbours = last(15, -80);
  EXPECT_GT(neighbours.people_high, 10);
  EXPECT_EQ(neighbours.ventilation, 35);
}

TEST(FullRoom, IsTheCapacityOrElseAHundredOrThePeakOfEightWeeks) {
  const SiteSettings settings{.areas = {room("all", {"a"}, std::nullopt), room("next", {"b"})},
                              .groups = {{"floor", {"all", "next"}}}};
  LiveRig rig(settings, {"a", "b"});
  const auto full = [&](const char* place) { return rig.site.full_room(place).value(); };
  EXPECT_EQ(full("all").people, 100);
  EXPECT_EQ(full("floor").people, 140);
  rig.sniffers.at("b").devices = 60;
  rig.run_until(1000);
  rig.sniffers.at("a").devices = 150;
  rig.run_with_outage("a", 3000, 3600);
  rig.restart(settings);
  const double peak = full("all").people;
  EXPECT_NEAR(peak, 150, 6);
  EXPECT_EQ(full("all").ventilation, 35 + 7 * peak);
  EXPECT_EQ(full("next").people, 40);
  const Count floor = *row(rig.results, 3420, "floor").count;
  const Count next = *row(rig.results, 3420, "next").count;
  EXPECT_NEAR(floor.people_high, next.people_high + peak, 0.001);
  EXPECT_NEAR(*floor.ventilation, *next.ventilation + *full("all").ventilation, 0.001);

  rig.sniffers.at("a").devices = 5;
  for (const int weeks : {7, 2}) {
    rig.now += weeks * 7 * 86400;
    for (auto& [name, sniffer] : rig.sniffers) sniffer.since = sniffer.reported = rig.now;
    rig.run_until(rig.now + 600);
    EXPECT_EQ(full("all").people, weeks == 7 ? peak : 100);
  }
}

TEST(FullRoom, OfEachAreaThatLacksASensorAddsUpInItsGroup) {
  LiveRig rig(
      {.areas = {room("all", {"a", "x"}), room("next", {"b", "y"})}, .groups = {{"floor", {"all", "next"}}}},
      {"a", "b"});
  rig.run_until(1900);
  EXPECT_NEAR(row(rig.results, 1800, "floor").count->people_high, 80, 0.001);
}

TEST(HeadCounts, MadeWhileASensorIsMissingAreKeptAndNotLearntFrom) {
  AreaSettings area{.sensors = {"a", "b"}, .learn = true};
  LiveRig rig({.areas = {area}}, {"a", "b"});
  rig.sniffers.at("a").devices = 25;
  rig.sniffers.at("b").devices = 4;
  std::uint64_t id = 0;
  const auto count_hourly = [&](int hours) {
    for (int hour = 0; hour < hours; ++hour) {
      rig.run_until(rig.now + 1800);
      ASSERT_EQ(rig.site.add_head_count("all", {++id, at(rig.now), 25}), HeadCountOutcome::accepted);
      rig.run_until(rig.now + 1800);
    }
  };
  count_hourly(6);
  const LearningSummary before = rig.site.learning("all").value();
  rig.sniffers.at("a").powered = false;
  rig.run_until(rig.now + 20);
  // The engine learns only later that the sensor was already gone.
  ASSERT_EQ(rig.site.add_head_count("all", {++id, at(rig.now), 25}), HeadCountOutcome::accepted);
  count_hourly(3);
  EXPECT_EQ(rig.site.learning("all")->people, std::nullopt);
  rig.sniffers.at("a").powered = true;
  rig.run_until(rig.now + 1800);
  ASSERT_EQ(rig.site.add_head_count("all", {++id, at(rig.now - 3300), 25}), HeadCountOutcome::accepted);
  rig.restart(rig.site.settings());

  const std::vector<ScoredHeadCount> counts = rig.site.head_counts("all");
  ASSERT_EQ(counts.size(), 11U);
  for (const ScoredHeadCount& scored : counts) {
    EXPECT_EQ(scored.used, scored.count.id <= 6) << scored.count.id;
    EXPECT_EQ(scored.sensor_missing, !scored.used) << scored.count.id;
  }
  const LearningSummary after = rig.site.learning("all").value();
  EXPECT_EQ(after.ratio, before.ratio);
  EXPECT_EQ(after.accuracy, before.accuracy);
  EXPECT_NEAR(rig.results.back().count->people, 25, 1);
}

}  // namespace
}  // namespace ratecount::test
