#include "sniffer/batching/send_queue.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

namespace ratecount::test {
namespace {

using namespace std::chrono_literals;

class Resending : public testing::Test {
 protected:
  void push(std::size_t records = 1) { queue_.push({.records = std::vector<Record>(records)}); }

  /// The numbers of all that the queue sends at that time to a broker that acknowledges at once.
  std::vector<std::uint64_t> drain(Duration uptime) {
    std::vector<std::uint64_t> numbers;
    while (const auto batch = queue_.next({Time{uptime}, uptime})) {
      numbers.push_back(batch->number);
      queue_.acknowledged();
    }
    return numbers;
  }

  ReplaySendQueue queue_{Sender{1, 1}};
};

TEST_F(Resending, NothingIsKeptUnlessAskedFor) {
  push();
  drain(0s);
  queue_.resend_recent();
  EXPECT_TRUE(queue_.settled());
  EXPECT_THAT(drain(1s), testing::IsEmpty());
}

TEST_F(Resending, TheLastMinuteGoesOutAgainBeforeAnythingNewer) {
  queue_.keep_recent();
  for (const Duration time : {0s, 30s, 61s}) {
    push();
    drain(time);
  }
  push();
  queue_.resend_recent();
  EXPECT_THAT(drain(100s), testing::ElementsAre(2, 3, 4));
  // Sending a batch again does not keep it for longer.
  queue_.resend_recent();
  EXPECT_FALSE(queue_.settled());
  EXPECT_THAT(drain(101s), testing::ElementsAre(3, 4));
  EXPECT_TRUE(queue_.settled());
}

TEST_F(Resending, WaitsForTheBatchesThatAreOut) {
  queue_.keep_recent();
  for (int batch = 0; batch < 3; ++batch) push();
  ASSERT_TRUE(queue_.next({}));
  ASSERT_TRUE(queue_.next({}));
  queue_.resend_recent();
  EXPECT_FALSE(queue_.next({}));
  queue_.acknowledged();
  queue_.lost();
  EXPECT_THAT(drain(1s), testing::ElementsAre(1, 2, 3));
}

TEST_F(Resending, KeepsABoundedNumberOfRecords) {
  queue_.keep_recent();
  for (int batch = 0; batch < 3; ++batch) push(SendQueue::kMaxRecentRecords / 2);
  drain(0s);
  queue_.resend_recent();
  EXPECT_THAT(drain(1s), testing::ElementsAre(2, 3));
}

}  // namespace
}  // namespace ratecount::test
