#include "processor/counting/learning/head_count_fit.hpp"
#include "processor/counting/learning/weighted_people.hpp"
#include "processor/history/store/ladders.hpp"
#include "tests/history/counts.hpp"

namespace ratecount::test {
namespace {

/// Phones inside are heard at -50 dBm, and those of 30 neighbours at -62.
Ladder heard(float inside) {
  Ladder devices{};
  for (std::size_t rung = 0; rung < kRungs; ++rung)
    devices[rung] = (limit_of_rung(rung) <= -50 ? inside : 0) + (limit_of_rung(rung) <= -62 ? 30.F : 0);
  return devices;
}

/// After head counts that find this many people for 10 phones.
Calibration learnt(int counts, double people = 10) {
  std::vector<Observation> observations;
  observations.reserve(static_cast<std::size_t>(counts));
  for (int hour = 0; hour < counts; ++hour)
    observations.push_back({kMonday + hour * 1h, hour % 3 == 2 ? 0 : people, heard(hour % 3 == 2 ? 0 : 10)});
  return fit_latest(prior_weights(AreaSettings{}.calibration), observations).calibration;
}

class CorrectedPast : public testing::Test, protected StoredSite {
 protected:
  double count(Time start, float inside, const Calibration& calibration, const std::string& area = "lab") {
    const Ladder devices = heard(inside);
    Result result = window_of(start + 15min, weighted_people(calibration, devices).value);
    result.area = area;
    result.calibration = grade_of(calibration);
    result.ladder.assign(devices.begin(), devices.end());
    result.counted_with = fingerprint_of(calibration);
    add(result, 15min);
    return result.count->people;
  }

  void correct(const Calibration& calibration, Time now) {
    correct_past(database, id(), {calibration, 0.75}, {{}, Time::max()}, now);
  }
  Usage at(Time start, std::string_view place = "lab") { return past(place).quarter(start); }
};

TEST_F(CorrectedPast, IsTrueFromTheFirstDayAndGoesBackWithTheCounts) {
  count(kMonday, 10, learnt(0));
  count(kMonday + 15min, 0, learnt(0));
  const std::string counted = load_day(database, id(), kMonday)->bytes();
  ASSERT_GT(at(kMonday).people, 20);
  ASSERT_EQ(at(kMonday + 15min).occupied_seconds, 900);

  correct(learnt(6), kMonday + kWeek);
  EXPECT_NEAR(at(kMonday).people, 10, 0.7);
  EXPECT_NEAR(at(kMonday).peak, 10, 0.7);
  EXPECT_THAT(10, testing::AllOf(testing::Gt(at(kMonday).people_low), testing::Lt(at(kMonday).people_high)));
  EXPECT_EQ(at(kMonday).calibration, CalibrationGrade::good);
  EXPECT_TRUE(at(kMonday).corrected);
  EXPECT_EQ(at(kMonday + 15min).occupied_seconds, 0);

  correct(learnt(0), kMonday + kWeek);
  EXPECT_EQ(load_day(database, id(), kMonday)->bytes(), counted);
}

TEST_F(CorrectedPast, LeavesWhatWasWellCalibrated) {
  const double people = count(kMonday, 10, learnt(6));
  correct(learnt(6, 15), kMonday + kDay);
  EXPECT_NEAR(at(kMonday).people, people, 0.01);
  EXPECT_FALSE(at(kMonday).corrected);
}

TEST_F(CorrectedPast, IsFinalFourWeeksAfterAGoodCalibrationUnlessOneOfItsCountsIsUndone) {
  count(kMonday, 10, learnt(0));
  correct(learnt(6), kMonday + kWeek);
  correct(learnt(6, 12), kMonday + 2 * kWeek);
  const double settled = at(kMonday).people;
  EXPECT_GT(settled, 11);
  correct(learnt(6, 15), kMonday + 20 * kWeek);
  reopen_past(database, id(), kMonday + 20 * kWeek);
  correct(learnt(6), kMonday + 20 * kWeek);
  EXPECT_EQ(at(kMonday).people, settled);

  reopen_past(database, id(), kMonday + 2 * kWeek);
  correct(learnt(6), kMonday + 21 * kWeek);
  EXPECT_NEAR(at(kMonday).people, 10, 0.7);
}

TEST_F(CorrectedPast, StopsAtAChangeOfSensors) {
  count(kMonday, 10, learnt(0));
  adopt({{.name = "lab", .sensors = "new"}}, kMonday + kDay);
  count(kMonday + 2 * kDay, 10, learnt(0));
  correct(learnt(6), kMonday + kWeek);
  EXPECT_FALSE(at(kMonday).corrected);
  EXPECT_TRUE(at(kMonday + 2 * kDay).corrected);
}

TEST_F(CorrectedPast, OfAGroupIsThatOfItsAreasAtTheTime) {
  adopt({{.name = "lab"}, {.name = "hall"}, {.name = "floor", .areas = {"lab", "hall"}}}, kMonday);
  Result sum =
      window_of(kMonday + 15min, count(kMonday, 10, learnt(0)) + count(kMonday, 20, learnt(6), "hall"));
  sum.area = "floor";
  add(sum, 15min);
  adopt({{.name = "lab"}, {.name = "hall"}, {.name = "floor", .areas = {"lab"}}}, kMonday + kDay);
  correct(learnt(6), kMonday + kWeek);
  EXPECT_NEAR(at(kMonday, "floor").people, 30, 2);
  EXPECT_EQ(at(kMonday, "floor").calibration, CalibrationGrade::good);
}

}  // namespace
}  // namespace ratecount::test
