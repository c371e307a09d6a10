// The Brno lab with a moved sensor, more neighbours or a late start. docs/accuracy.md gives these figures.

#include <gmock/gmock.h>

#include <iostream>
#include <map>
#include <set>

#include "processor/counting/learning/prior.hpp"
#include "processor/tools/evaluation/trial.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/paths.hpp"

namespace ratecount::test {
namespace {

struct LabDay {
  std::vector<Record> records;
  HeadCounts truth;

  bool is_busy() const {
    return std::ranges::any_of(truth.rows, [](const HeadCount& row) { return row.people > 0; });
  }

  std::vector<Result> play_to(Site& site) const {
    const auto [first, last] = std::ranges::minmax(records, {}, &Record::time);
    site.receive("lab", {.since = first.time,
                         .until = last.time + Duration{1},
                         .replay = true,
                         .end = true,
                         .records = records});
    return site.take_results();
  }

  /// From a quarter of an hour after the first person comes until the last one leaves.
  std::vector<SpotCount> counts_every(Duration step) const {
    std::vector<Time> busy;
    for (std::size_t row = 0; row + 1 < truth.rows.size(); ++row) {
      if (truth.rows[row].people > 0)
        busy.insert(busy.end(), {truth.rows[row].time, truth.rows[row + 1].time});
    }
    std::vector<SpotCount> counts;
    for (Time time = busy.front() + std::chrono::minutes{15}; time < busy.back(); time += step) {
      if (const std::optional<double> people = truth.mean(time, time + Duration{1'000'000}))
        counts.push_back({static_cast<std::uint64_t>(time.time_since_epoch().count()), time, *people});
    }
    return counts;
  }
};

LabDay with_gain(LabDay day, int gain) {
  std::erase_if(day.records, [gain](const Record& record) { return record.signal + gain < -95; });
  for (Record& record : day.records)
    record.signal = static_cast<std::int8_t>(std::min(record.signal + gain, -10));
  return day;
}

/// Has each address that is heard below -70 dBm on average this many times, and the others once or never.
LabDay with_neighbours(const LabDay& day, std::uint64_t times, bool in_use) {
  std::map<std::uint64_t, int> above;
  for (const Record& record : day.records) above[record.id] += record.signal + 70;
  LabDay changed{.truth = day.truth};
  for (const Record& record : day.records) {
    for (std::uint64_t copy = 0; copy < (above[record.id] < 0 ? times : in_use); ++copy) {
      Record& added = changed.records.emplace_back(record);
      added.id += copy;
      added.time += std::chrono::seconds{7 * copy};
    }
  }
  std::ranges::stable_sort(changed.records, {}, &Record::time);
  return changed;
}

class RealDays : public testing::Test {
 protected:
  void SetUp() override {
    const std::filesystem::path folder = source_path("../shared/data/brno-lab/days");
    if (!std::filesystem::exists(folder)) GTEST_SKIP() << "needs the public captures";
    for (std::filesystem::path path :
         std::set<std::filesystem::path>(std::filesystem::directory_iterator(folder), {})) {
      if (path.extension() != ".pcap") continue;
      LabDay day;
      for (const auto& [sensor, batch] : load_recording({{"lab", path}}, {}).batches)
        day.records.insert(day.records.end(), batch.records.begin(), batch.records.end());
      day.truth = read_head_counts(path.replace_extension(".csv"), {});
      if (day.is_busy()) days_.push_back(std::move(day));
    }
  }

  static Site new_site() { return Site({.areas = {{.learn = true}}}); }

  /// Plays the day, and returns for each of its head counts whether a move stands reported after it.
  static std::vector<bool> count_heads(Site& site, const LabDay& day, Duration step = std::chrono::hours{1}) {
    day.play_to(site);
    std::vector<bool> reported;
    for (const SpotCount& count : day.counts_every(step)) {
      EXPECT_EQ(site.add_head_count("all", count), HeadCountOutcome::accepted);
      reported.push_back(site.learning("all")->no_longer_fits);
    }
    return reported;
  }

  /// The NRMSE of one site over these days, and that of an area which keeps the usual limit.
  static std::pair<Figures, Figures> with_and_without_stayers(Site site, const std::vector<LabDay>& days) {
    Site usual({.areas = {{.calibration = prior_weights(AreaSettings{}.calibration)}}});
    const auto figures = [&days](Site& each) {
      std::vector<Sample> samples;
      for (const LabDay& day : days)
        std::ranges::copy(Truth{.series = {day.truth}}.match(day.play_to(each)), std::back_inserter(samples));
      return measure(samples);
    };
    return {figures(site), figures(usual)};
  }

  std::vector<LabDay> days_;
};

TEST_F(RealDays, AShiftOfFifteenDecibelsIsReportedWithinFourHeadCounts) {
  std::map<int, int> reported;
  int pairs = 0;
  for (std::size_t day = 0; day + 1 < days_.size(); ++day) {
    const auto counts_of_people = [&](std::size_t index) {
      return std::ranges::count_if(days_[index].counts_every(std::chrono::hours{1}),
                                   [](const SpotCount& each) { return each.people > 0; });
    };
    if (counts_of_people(day) < 3 || counts_of_people(day + 1) < 3) continue;
    ++pairs;
    for (const int gain : {-15, 0, 15}) {
      Site site = new_site();
      count_heads(site, days_[day], std::chrono::minutes{30});
      std::vector<bool> reports = count_heads(site, with_gain(days_[day + 1], gain));
      if (gain != 0) reports.resize(4);
      reported[gain] += std::ranges::count(reports, true) > 0 ? 1 : 0;
    }
  }
  std::cout << pairs << " pairs: " << testing::PrintToString(reported) << "\n";
  EXPECT_GE(pairs, 6);
  EXPECT_EQ(reported[-15], pairs);
  EXPECT_EQ(reported[15], pairs);
  EXPECT_LE(reported[0], 1);
}

TEST_F(RealDays, AllDaysInARowRaiseNoAlarm) {
  Site counted = new_site();
  Site uncounted = new_site();
  for (const LabDay& day : days_) {
    EXPECT_THAT(count_heads(counted, day), testing::Each(false));
    day.play_to(uncounted);
    EXPECT_FALSE(uncounted.learning("all")->no_longer_fits);
  }
}

TEST_F(RealDays, MostShiftsAreReportedWithoutHeadCountsWithinTwoDays) {
  int trials = 0;
  int reported = 0;
  for (std::size_t day = 0; day + 3 < days_.size(); day += 2) {
    for (const int gain : {-15, 15}) {
      Site site = new_site();
      for (const std::size_t later : {0U, 1U}) count_heads(site, days_[day + later]);
      for (const std::size_t later : {2U, 3U}) with_gain(days_[day + later], gain).play_to(site);
      ++trials;
      reported += site.learning("all")->no_longer_fits ? 1 : 0;
    }
  }
  std::cout << reported << " of " << trials << "\n";
  EXPECT_GE(reported, 0.75 * trials);
}

TEST_F(RealDays, FourEmptyDaysDoNoHarm) {
  Site site = new_site();
  for (std::size_t day = 0; day < 4; ++day) with_neighbours(days_[day], 1, false).play_to(site);
  const auto [own, usual] = with_and_without_stayers(std::move(site), {days_.begin() + 4, days_.begin() + 8});
  std::cout << own.nrmse << " against " << usual.nrmse << "\n";
  EXPECT_LE(own.nrmse, usual.nrmse + 0.05);
  EXPECT_GE(own.coverage, 0.9);
}

TEST_F(RealDays, FiveTimesTheNeighboursDoNoHarm) {
  for (LabDay& day : days_) day = with_neighbours(day, 5, true);
  const auto [own, usual] = with_and_without_stayers(new_site(), days_);
  std::cout << own.nrmse << " against " << usual.nrmse << "\n";
  EXPECT_LE(own.nrmse, usual.nrmse + 0.05);
  EXPECT_GE(own.coverage, 0.9);
}

TEST_F(RealDays, ATrueEmptyBesideAClassDoesNotShrinkTheNext) {
  int trials = 0;
  for (std::size_t day = 0; day + 1 < days_.size(); ++day) {
    const std::vector<HeadCount>& rows = days_[day].truth.rows;
    for (std::size_t row = 1; row < rows.size(); ++row) {
      const bool leaves = rows[row - 1].people >= 8 && rows[row].people == 0;
      const bool comes = rows[row - 1].people == 0 && rows[row].people >= 8;
      if (!leaves && !comes) continue;
      Site site = new_site();
      days_[day].play_to(site);
      site.add_head_count("all", {1, rows[row].time + std::chrono::minutes{leaves ? 1 : -1}, 0});
      const auto [own, usual] = with_and_without_stayers(std::move(site), {days_[day + 1]});
      EXPECT_GE(own.estimate_over_truth, 0.65 * usual.estimate_over_truth) << day << " " << row;
      ++trials;
    }
  }
  EXPECT_GE(trials, 10);
}

}  // namespace
}  // namespace ratecount::test
