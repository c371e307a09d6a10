#include "sniffer/batching/send_queue.hpp"
#include "tests/support/groups.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

namespace ratecount::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;

class Resending : public testing::Test {
 protected:
  void push(std::size_t records = 1) { queue_.push({.records = std::vector<Record>(records)}); }

  /// The numbers of all that the queue sends in that time to a broker that acknowledges at once.
  std::vector<std::uint64_t> drain(Duration length) {
    std::vector<std::uint64_t> numbers;
    for (const Duration end = now_.uptime + length; now_.uptime < end; now_ = now_ + 10ms) {
      while (const auto batch = queue_.next(now_)) {
        numbers.push_back(batch->number);
        queue_.acknowledged();
      }
    }
    return numbers;
  }

  void send_every(Duration gap, int count) {
    for (; count > 0; --count) {
      push();
      drain(gap);
    }
  }

  Instant now_;
  ReplaySendQueue queue_{Sender{1, 1}, 100'000};
};

TEST_F(Resending, TheLastMinuteGoesOutAgainBeforeAnythingNewer) {
  send_every(31s, 3);
  push();
  queue_.service_returned(now_);
  EXPECT_THAT(drain(kResendDelay), IsEmpty());
  EXPECT_THAT(drain(1s), ElementsAre(2, 3, 4));
  // Sending a batch again does not keep it for longer.
  queue_.interrupted();
  EXPECT_FALSE(queue_.settled());
  EXPECT_THAT(drain(1s), ElementsAre(3, 4));
  EXPECT_TRUE(queue_.settled());
}

TEST_F(Resending, AStoredOnlineCountsOnlyIfTheServiceWasAway) {
  send_every(1s, 1);
  queue_.service_is_online(now_);
  EXPECT_THAT(drain(5s), IsEmpty());
  queue_.service_left();
  queue_.interrupted();
  EXPECT_THAT(drain(5s), IsEmpty());
  queue_.service_is_online(now_);
  EXPECT_THAT(drain(5s), ElementsAre(1));
}

TEST_F(Resending, AllOfAnAbsenceIsKeptUntilAMinuteAfterIt) {
  queue_.service_left();
  send_every(100s, 3);
  queue_.service_returned(now_);
  push();
  EXPECT_THAT(drain(5s), ElementsAre(1, 2, 3, 4));
  queue_.service_left();  // A repeated "offline" changes nothing.
  queue_.service_left();
  queue_.service_returned(now_);
  EXPECT_THAT(drain(61s), ElementsAre(1, 2, 3, 4));
  send_every(1s, 1);
  queue_.service_returned(now_);
  EXPECT_THAT(drain(5s), ElementsAre(5));
}

TEST_F(Resending, WaitsForTheBatchesThatAreOut) {
  for (int batch = 0; batch < 3; ++batch) push();
  ASSERT_TRUE(queue_.next(now_));
  ASSERT_TRUE(queue_.next(now_));
  queue_.service_returned(now_);
  EXPECT_THAT(drain(5s), IsEmpty());
  queue_.acknowledged();
  queue_.lost();
  EXPECT_THAT(drain(1s), ElementsAre(1, 2, 3));
}

TEST_F(Resending, IsSpreadOutButEndsInTime) {
  send_every(10ms, 100);
  queue_.service_returned(now_);
  EXPECT_EQ(drain(kResendDelay + 1s).size(), 20U);
  EXPECT_EQ(drain(4s).size(), 80U);
  send_every(10ms, 200);
  queue_.service_returned(now_);
  EXPECT_EQ(drain(kResendDelay + SendQueue::kLongestCatchUp).size(), 300U);
}

TEST_F(Resending, ALongReplayWaitsForAnAbsentServiceBeforeItFillsTheBrokersQueue) {
  queue_.service_left();
  for (int batch = 0; batch < 600; ++batch) push();
  EXPECT_EQ(drain(1min).size(), 500U);
  queue_.service_returned(now_);
  EXPECT_EQ(drain(1min).back(), 600U);
  EXPECT_LE(queue_.kept_bytes(), 100'000U);
}

}  // namespace
}  // namespace ratecount::test
