#include "tests/counting/rig.hpp"

namespace ratecount::test {
namespace {

TEST(Replays, WaitForAListedSensorThatHasNotBegunButNotForever) {
  Site site({.areas = {paper_area("all", {"a", "b"})}});
  site.receive("a", file_of(steady(10, 30, 0, 600), 600));
  for (int second = 0; second <= 30; ++second) site.tick(at(1e6 + second));
  EXPECT_THAT(counted(site.take_results()), testing::IsEmpty());
  site.tick(at(1e6 + 31));
  EXPECT_EQ(row(site.take_results(), 600).status, Status::degraded);
}

TEST(Replays, EachStartColdAndNeverCountAWindowTwice) {
  const Batch day = file_of(steady(10, 30, 0, 600), 600);
  Site site({.areas = {paper_area()}});
  site.receive("ap", {.replay = true, .end = true, .records = steady(3, 20, 90'000, 91'000)});
  site.take_results();
  site.receive("ap", day);
  EXPECT_EQ(site.take_results(), count_file(paper_area(), day.records, 600));
  site.receive("ap", day);
  EXPECT_THAT(site.take_results(), testing::IsEmpty());
  EXPECT_EQ(site.health().at(0).counters.late, day.records.size());
}

TEST(Replays, MarkTheWindowsOfALostBatch) {
  Site site({.areas = {paper_area()}});
  const auto part = [](std::uint64_t number, int from, int to) {
    return Batch{.session = 1,
                 .number = number,
                 .since = at(0),
                 .until = at(to),
                 .replay = true,
                 .end = number == 3,
                 .records = steady(10, 30, from, to)};
  };
  site.receive("ap", part(1, 0, 400));
  site.receive("ap", part(3, 500, 900));
  for (int second = 0; second <= 120; second += 5) site.tick(at(1e6 + second));
  const std::vector<Result> results = site.take_results();
  EXPECT_EQ(row(results, 360).status, Status::ok);
  EXPECT_EQ(row(results, 600).status, Status::degraded);
  EXPECT_EQ(row(results, 840).status, Status::ok);
}

TEST(Replays, ThatWereBrokenOffMakeWayAndCanBeCompleted) {
  const Batch whole = file_of(steady(10, 30, 0, 600), 600);
  Site site({.areas = {paper_area()}});
  site.receive("ap", {.session = 1, .number = 1, .replay = true, .records = steady(1, 30, 9000, 9500)});
  site.take_results();
  site.receive("ap", {.session = 2,
                      .number = 1,
                      .since = at(0),
                      .until = at(330),
                      .replay = true,
                      .records = steady(10, 30, 0, 330)});
  for (int second = 0; second < 40; ++second) site.tick(at(1e6 + second));
  site.receive("renamed", whole);
  EXPECT_EQ(counted(site.take_results()), count_files({.areas = {paper_area()}}, {{"renamed", whole}}));
}

TEST(Replays, GiveTheSameRowsWhenEachCallMayCloseOnlyAFew) {
  const auto rows_with = [](std::optional<std::int64_t> limit) {
    Site site({.areas = {paper_area()}, .windows_per_call = limit});
    std::vector<Result> all;
    for (int call = 0; call < 100; ++call) {
      const int from = 86400 - call * 7200;
      if (call < 3) {
        site.receive("ap", {.since = at(from),
                            .until = at(from + 3600),
                            .replay = true,
                            .end = true,
                            .records = steady(5, 60, from, from + 3600)});
      } else {
        site.tick(at(100'000));
      }
      const std::vector<Result> results = site.take_results();
      EXPECT_LE(std::ssize(results), limit.value_or(60) + 4);
      all.insert(all.end(), results.begin(), results.end());
    }
    return all;
  };
  EXPECT_THAT(rows_with(5), testing::AllOf(testing::SizeIs(180), rows_with(std::nullopt)));
}

TEST(Replays, NeverReplaceALiveCountOrChangeALiveSensorsHealth) {
  LiveRig rig({.areas = {paper_area()}, .groups = {{"floor", {"all"}}}}, {"a"});
  rig.run_until(610);
  rig.sniffers.at("a").powered = false;
  rig.run_until(700);
  Batch file = file_of(steady(3, 30, -600, 600), 600);
  file.since = at(-600);
  rig.site.receive("a", file, at(700));
  const std::vector<Result> rows = rig.site.take_results();
  EXPECT_THAT(rows, testing::AllOf(testing::SizeIs(2 * 10),
                                   testing::Each(testing::Field(&Result::time, testing::Le(at(0))))));
  EXPECT_EQ(rig.site.counters().replayed_rows_left_out, 2U * 10);
  EXPECT_EQ(rig.health("a").state, SensorState::silent);
}

}  // namespace
}  // namespace ratecount::test
