#include <gmock/gmock.h>

#include <boost/json/serialize.hpp>

#include "common/time_text.hpp"
#include "tests/service/head_counts/live_room.hpp"

namespace ratecount::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const std::string kCafeTopic = "ratecount/shop/headcount/Café";

TEST_F(LiveRoom, AHeadCountNarrowsTheRangeAndIsCountedOnce) {
  const auto width = [this] {
    const auto people = area().at_pointer("/learning/people");
    return people.at("high").to_number<double>() - people.at("low").to_number<double>();
  };
  const double before = width();
  EXPECT_EQ(area().at_pointer("/result/calibration"), "none");
  EXPECT_THAT(http_get(page_, "/metrics").body, HasSubstr(R"(kind="area",calibration="none"} 1)"));

  send({{kCafeTopic, "11"}, {kCafeTopic, " 11.0\n"}});
  EXPECT_THAT(listed_people(page_), ElementsAre(11));
  EXPECT_EQ(metric(page_, "headcounts_repeated_total"), 1);
  EXPECT_LT(width(), before);
  EXPECT_EQ(area().at_pointer("/learning/accuracy/counts"), 1);

  hear_until(45min);
  EXPECT_NE(area().at_pointer("/result/calibration"), "none");
  send({{kCafeTopic, "11"}});
  EXPECT_THAT(listed_people(page_), ElementsAre(11, 11));

  send({{kCafeTopic, "many"},
        {kCafeTopic, R"({"people":3,"area":"attic"})"},
        {kCafeTopic, ""},
        {"ratecount/shop/headcount/attic", "3"},
        {kCafeTopic, R"({"people":3,"time":"2026-03-03T10:00:00Z"})"}});
  EXPECT_EQ(listed_people(page_).size(), 2U);
  EXPECT_EQ(metric(page_, "messages_refused_total"), 2);
  EXPECT_EQ(metric(page_, "headcounts_refused_total"), 2);
  EXPECT_THAT(log_.text(),
              HasSubstr("a head count for \"attic\" was not used. There is no area of that name."));
}

TEST_F(LiveRoom, ACountThatAmendsReplacesOnlyThoseOfTheLastSeconds) {
  const auto amending = [](int people) {
    return MqttMessage{kCafeTopic, R"({"amends":true,"people":)" + std::to_string(people) + "}"};
  };
  send({amending(9), amending(10), amending(11), amending(10), amending(10)});
  EXPECT_THAT(listed_people(page_), ElementsAre(10));

  hear_until(45min);
  send({amending(12), amending(13), {kCafeTopic, "14"}});
  EXPECT_THAT(listed_people(page_), ElementsAre(10, 13, 14));
  stop();
  start();
  EXPECT_THAT(listed_people(page_), ElementsAre(10, 13, 14));
}

TEST_F(LiveRoom, ARetainedCountIsNotCountedAgainEvenAfterItIsUndone) {
  const auto restart_at = [this](Duration time) {
    hear_until(time);
    stop();
    start();
    ASSERT_TRUE(wait_until([this] { return metric(page_, "messages_total") >= 1; }));
    settle();
  };
  send({{kCafeTopic, "11", true}});
  restart_at(45min);
  EXPECT_THAT(listed_people(page_), ElementsAre(11));

  send({{kCafeTopic, R"({"people":13,"time":"2026-03-02T10:40:00Z"})", true}});
  restart_at(48min);
  ASSERT_THAT(listed_people(page_), ElementsAre(11, 13));

  const std::string target = "/api/v1/headcounts/" + serialize(listed_head_counts(page_).back().at("id"));
  ASSERT_EQ(http_delete(page_, target, {{"Authorization", "Bearer " + kRoomToken}}).status, 200);
  restart_at(51min);
  EXPECT_THAT(listed_people(page_), ElementsAre(11));
}

TEST_F(LiveRoom, ACountThatHasWaitedLongAtTheBrokerNeedsItsTime) {
  stop();
  publish(broker_.settings(), {kCafeTopic, "10"});
  elapsed_ = elapsed_.load() + 1min;
  start();
  EXPECT_THAT(listed_people(page_), ElementsAre(10));

  stop();
  publish_all(broker_.settings(),
              {{kCafeTopic, "11"}, {kCafeTopic, R"({"people":12,"time":"2026-03-02T10:20:00Z"})"}});
  elapsed_ = elapsed_.load() + 1h;
  start();
  EXPECT_THAT(listed_people(page_), ElementsAre(12, 10));
  EXPECT_THAT(log_.text(), HasSubstr("its time is unknown"));
}

TEST_F(LiveRoom, CountsThatNoLongerFitAreLogged) {
  for (Duration end = 1h; end <= 5h; end += 1h) hear_until(end);
  std::vector<MqttMessage> counts;
  for (int i = 1; i <= 9; ++i) {
    counts.push_back({kCafeTopic, fmt::format(R"({{"people":{},"time":"{}"}})", i <= 6 ? 11 : 45,
                                              format_time(kOpening + i * 30min))});
  }
  send({counts.begin(), counts.begin() + 6});
  EXPECT_THAT(log_.text(), testing::Not(HasSubstr("no longer fit")));
  send({counts.begin() + 6, counts.end()});
  EXPECT_THAT(log_.text(), HasSubstr("the area \"Café\" no longer fits its calibration"));
  EXPECT_THAT(http_get(page_, "/metrics").body,
              HasSubstr(R"(no_longer_fit{site="shop",area="Café",kind="area"} 1)"));
}

}  // namespace
}  // namespace ratecount::test
