#include <gmock/gmock.h>

#include <cmath>

#include "common/error.hpp"
#include "processor/tools/evaluation/comparison.hpp"
#include "processor/tools/evaluation/plot.hpp"
#include "processor/tools/evaluation/rivals.hpp"
#include "tests/tools/accuracy/phones.hpp"

namespace ratecount::test {
namespace {

using testing::HasSubstr;

TEST(Figures, FollowThePapersDefinitionsOverBusyWindows) {
  const std::vector<Sample> samples{
      {kNoon, 10, {.people = 13, .people_low = 11, .people_high = 15, .occupied = true}},
      {kNoon, 20, {.people = 16, .people_low = 12, .people_high = 20}},
      {kNoon, 0.5, {.people = 99}},
      {kNoon, 0, {.people = 2, .occupied = true}},
      {kNoon, 0, {}}};
  const Figures figures = measure(samples);
  EXPECT_EQ(figures.busy_windows, 2);
  EXPECT_DOUBLE_EQ(figures.rmse, std::sqrt(12.5));
  EXPECT_DOUBLE_EQ(figures.nrmse, std::sqrt(12.5) / 15);
  EXPECT_DOUBLE_EQ(figures.mape, 0.25);
  EXPECT_DOUBLE_EQ(figures.estimate_over_truth, 29.0 / 30);
  EXPECT_DOUBLE_EQ(figures.coverage, 0.5);
  EXPECT_DOUBLE_EQ(figures.width_over_truth, 0.4);
  EXPECT_DOUBLE_EQ(figures.false_vacant, 0.5);
  EXPECT_EQ(figures.false_occupied, 0.5);
  EXPECT_EQ(figures.when_empty, 1);
}

/// Ten-minute windows that end every five minutes from 12:05, which is partial, to 13:00.
std::vector<Result> an_hour_of_windows() {
  std::vector<Result> results;
  for (Duration end = 5min; end <= 1h; end += 5min) {
    results.push_back({.time = kNoon + end,
                       .status = end < 10min ? Status::partial : Status::ok,
                       .window = 10min,
                       .count = Count{}});
  }
  return results;
}

std::vector<std::pair<Duration, double>> matched(const Truth& truth) {
  std::vector<std::pair<Duration, double>> pairs;
  for (const Sample& sample : truth.match(an_hour_of_windows()))
    pairs.emplace_back(sample.time - kNoon, sample.truth);
  return pairs;
}

TEST(Truth, ASeriesIsAveragedOverTheWindowsThatBothCover) {
  const HeadCounts series{{{kNoon - 1h, 4}, {kNoon + 10min, 8}, {kNoon + 22min, std::nullopt}}};
  EXPECT_EQ(matched({.series = {series}}), decltype(matched({}))({{10min, 4}, {15min, 6}, {20min, 8}}));
}

TEST(Truth, ASpotCountTakesTheLastWindowAroundIt) {
  const Truth truth{.spots = {{kNoon - 1min, 1}, {kNoon + 12min, 2}, {kNoon + 59min, 3}, {kNoon + 61min, 4}}};
  EXPECT_EQ(matched(truth), decltype(matched({}))({{20min, 2}, {60min, 3}}));
}

TEST(Rivals, CountAddressesOrKindsWithinTheWindowAndTheBoundary) {
  Rivals rivals;
  rivals.add({.start = kNoon - 1s, .id = 1});
  rivals.add({.start = kNoon, .id = 2, .kind = 100, .local = true});
  rivals.add({.start = kNoon + 1s, .id = 3, .kind = 100, .local = true});
  rivals.add({.start = kNoon + 2s, .id = 4, .kind = 100});
  rivals.add({.start = kNoon + 9s, .id = 4, .kind = 100});
  rivals.add({.start = kNoon + 10s, .id = 5, .inside = 0});
  rivals.add({.start = kNoon + 1min, .id = 6});
  EXPECT_EQ(rivals.addresses(kNoon + 1min, 1min), 3);
  EXPECT_EQ(rivals.kinds(kNoon + 1min, 1min), 2);
}

Trial two_phones_against(const HeadCounts& series) {
  return {{.areas = {AreaSettings{}}}, 0, Air().add_assorted(2, {}).recording(), {.series = {series}}};
}

TEST(Comparison, ScoresEachMethodWithItsOwnRatio) {
  const Trial trial = two_phones_against({{{kNoon, 2}, {kNoon + 2h, {}}}});
  const auto scores = compare_methods(trial, with_window(trial.area(), 10min), train_rivals(trial));
  ASSERT_EQ(scores.size(), 6) << "no address repeats, so nothing is learned";
  EXPECT_NEAR(scores[0].figures.estimate_over_truth, 1, 0.1);
  EXPECT_EQ(scores[2].method, "paper");
  EXPECT_NEAR(scores[2].figures.estimate_over_truth, 1, 1e-9);
  EXPECT_NEAR(scores[3].figures.estimate_over_truth, 10, 0.3);
  EXPECT_NEAR(scores[4].ratio, 10, 0.3);
  EXPECT_THAT(scores_as_csv(scores),
              HasSubstr("\n10m,elements,fitted,1.000,37,0.000,0.000,0.000,1.000,,,0.000\n"));
}

TEST(Trial, SaysWhenTheHeadCountsAreOfAnotherTime) {
  EXPECT_THAT([] { two_phones_against({{{kNoon + 3h, 2}, {kNoon + 5h, {}}}}); },
              testing::ThrowsMessage<UserError>(AllOf(HasSubstr("T15:00:00Z"), HasSubstr("--timezone"))));
}

TEST(Trial, NeedsPeople) {
  EXPECT_THAT([] { two_phones_against({{{kNoon, 0}, {kNoon + 2h, {}}}}); },
              testing::ThrowsMessage<UserError>(HasSubstr("nobody was there")));
}

int occurrences(const std::string& text, std::string_view part) {
  int found = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++found;
  return found;
}

TEST(Plot, BreaksAtGapsAndDaysAndKeepsTheTitleText) {
  const std::vector<Sample> samples{{kNoon, 1}, {kNoon + 3min, 2}, {kNoon + 1h, 3}, {kNoon + 24h, 4}};
  const std::string svg = plot_svg(samples, 3min, "R&D <lab>");
  EXPECT_EQ(occurrences(svg, "<polygon"), 3);
  EXPECT_EQ(occurrences(svg, "'truth lone'"), 2);
  EXPECT_EQ(occurrences(svg, ">2024-10-0"), 2);
  EXPECT_THAT(svg, HasSubstr("R&#38;D &#60;lab&#62;"));
}

}  // namespace
}  // namespace ratecount::test
