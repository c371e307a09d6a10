#include <gmock/gmock.h>

#include "processor/outputs/alerts/alert_book.hpp"
#include "processor/outputs/alerts/notice_text.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// A room with one sensor, looked at every ten seconds.
class AlertDeciding : public testing::Test {
 protected:
  /// Returns the headlines of what has begun or ended meanwhile.
  std::vector<std::string> watch(Duration time) {
    std::vector<std::string> headlines;
    for (const Time end = now_ + time; now_ < end; now_ += 10s) {
      const Diagnosis found = diagnose({.settings = settings_,
                                        .sensors = {&sensor_, 1},
                                        .checks = checks_,
                                        .present = [this](std::string_view) { return &result_; },
                                        .no_longer_fits = [this](std::string_view) { return misfit_; }});
      for (const Alert& alert : book_.review(found, receivers_, now_))
        headlines.push_back(headline_of(alert, {"x"}));
    }
    return headlines;
  }

  SiteSettings settings_{.areas = {{.name = "lab", .sensors = {"pi"}, .space = {.capacity = 20}}}};
  SensorHealth sensor_{.name = "pi", .state = SensorState::ok, .last_heard = Time{}};
  Result result_{
      .area = "lab", .status = Status::ok, .count = Count{}, .calibration = CalibrationGrade::good};
  bool misfit_ = false;
  std::vector<Check> checks_;
  std::vector<ReceiverStatus> receivers_{{"webhook"}};
  Time now_;
  AlertBook book_{5min, 24h};
};

TEST_F(AlertDeciding, ASensorThatGoesFromDeafToDeadAndFlickersIsOneAlert) {
  sensor_.state = SensorState::deaf;
  EXPECT_THAT(watch(5min), IsEmpty());
  EXPECT_THAT(watch(10s),
              ElementsAre(HasSubstr(R"("pi" in the area "lab" reports, but its radio hears nothing)")));
  for (int round = 0; round < 5; ++round) {
    sensor_.state = SensorState::ok;
    EXPECT_THAT(watch(30s), IsEmpty());
    sensor_.state = SensorState::offline;
    EXPECT_THAT(watch(10min), IsEmpty());
  }
  settings_.areas[0].sensors = {"new"};
  EXPECT_THAT(watch(10s), ElementsAre(HasSubstr("is no longer watched")));
}

TEST_F(AlertDeciding, ASensorThatIsDeadMostOfTheTimeIsReported) {
  for (int round = 0; round < 2; ++round) {
    sensor_.state = SensorState::ok;
    watch(30s);
    sensor_.state = SensorState::silent;
    watch(4min);
  }
  EXPECT_EQ(book_.list().open.size(), 1U);
}

TEST_F(AlertDeciding, ACrowdThatHoversAtTheLimitIsOneAlert) {
  result_.count = {.people = 25, .people_low = 20.9};
  EXPECT_THAT(watch(1h), IsEmpty());
  result_.count->people_low = 21.2;
  EXPECT_THAT(watch(6min), ElementsAre(HasSubstr("at least 21 people, which is over its capacity of 20.")));
  result_.count->people_low = 19;
  EXPECT_THAT(watch(1h), IsEmpty());
  result_.count->people = 20;
  EXPECT_THAT(watch(1min), ElementsAre(HasSubstr("no longer surely over its capacity")));
}

TEST_F(AlertDeciding, EverySignOfAMisfitRaisesTheAlertAndARenamingKeepsIt) {
  misfit_ = true;
  EXPECT_THAT(watch(6min), ElementsAre(HasSubstr(R"(calibration of the area "lab" no longer fits)")));
  misfit_ = false;
  result_.doubts.add(Doubt::no_longer_fits);
  settings_.areas[0].name = "studio";
  settings_.names.first_names["studio"] = "lab";
  EXPECT_THAT(watch(10min), IsEmpty());
  result_.doubts = {};
  EXPECT_THAT(watch(1min), ElementsAre(HasSubstr(R"("studio" fits again)")));
  result_.doubts.add(Doubt::channels_moved);
  EXPECT_THAT(watch(6min), ElementsAre(HasSubstr("other channels")));
}

TEST_F(AlertDeciding, ANewReceiverHearsOfOpenAlertsAndAFailingOneNotOfItsOwnFailure) {
  sensor_.state = SensorState::silent;
  checks_ = {{"alerts", "The webhook is down."}};
  receivers_[0].problem = checks_[0].problem;
  watch(6min);
  receivers_.push_back({"desk@example.org"});
  watch(10s);
  receivers_[0].problem = checks_[0].problem = "";
  watch(2min);
  EXPECT_EQ(book_.count_waiting("webhook"), 1U);
  EXPECT_EQ(book_.count_waiting("desk@example.org"), 3U);
  receivers_.clear();
  watch(10s);
  EXPECT_THAT(book_.records().outbox, IsEmpty());
}

TEST(AlertText, ANameBecomesNoMarkupOrMentionInAChat) {
  EXPECT_EQ(inert_in_chat(R"(Room_2.1 (Čítárna), "A-B" at 10:30: fine.)"),
            R"(Room_2.1 (Čítárna), "A-B" at 10:30: fine.)");
  EXPECT_EQ(inert_in_chat("<!here> @all R&D *a* _b_ ~c~ `d` [e](f) :ok: $g$"),
            "&lt;!here&gt; ＠all R&amp;D ∗a∗ ＿b＿ ∼c∼ ˋdˋ ［e］(f) ∶ok: ＄g＄");
}

}  // namespace
}  // namespace ratecount::test
