#include "sniffer/batching/live_batcher.hpp"

#include <gtest/gtest.h>

#include <random>

#include "tests/sniffer/frames.hpp"

namespace ratecount::test {
namespace {

/// A sniffer in simulated time, and what its broker has acknowledged.
class LiveSniffer : public testing::Test {
 protected:
  void start(LiveSettings settings = {}) {
    batcher.emplace(Sender{.session = 7, .key_id = 9}, now, settings);
  }
  void SetUp() override { start(); }

  void run(Duration length, unsigned records_per_tick = 0) {
    for (const Duration end = now.uptime + length; now.uptime < end;) {
      now = now + 250ms;
      std::vector<Record> records;
      while (records.size() < records_per_tick) records.push_back({.time = now.wall - 100ms, .id = ++heard});
      batcher->advance(now, records, hearing, totals);
      if (online) deliver();
    }
  }

  void deliver() {
    while (auto batch = batcher->next(now)) {
      delivered.push_back(std::move(*batch));
      batcher->acknowledged();
    }
  }

  /// Checks the contract of Batch on all that was delivered, and returns the number of records.
  std::size_t checked_records() const {
    std::size_t count = 0;
    Time until = Time::min();
    for (const Batch& batch : delivered) {
      EXPECT_EQ(batch.number, static_cast<std::uint64_t>(&batch - delivered.data() + 1));
      EXPECT_TRUE(batch.session == 7 && batch.key_id == 9 && !batch.replay);
      EXPECT_TRUE(batch.since <= batch.until && batch.until >= until);
      for (const Record& record : batch.records) EXPECT_GE(record.time, until);
      until = *batch.until;
      count += batch.records.size();
    }
    return count;
  }

  Instant now{kNoon, 100s};
  std::optional<LiveBatcher> batcher;
  bool hearing = true;
  bool online = true;
  SnifferTotals totals;
  std::uint64_t heard = 0;
  std::vector<Batch> delivered;
};

TEST_F(LiveSniffer, SendsHeartbeatsInAnEmptyRoom) {
  run(60s);
  Time last = kNoon;
  for (const Batch& batch : delivered) {
    EXPECT_LE(*batch.sent - std::exchange(last, *batch.sent), 5s);
    EXPECT_LE(*batch.sent - *batch.until, 1s);
    EXPECT_EQ(*batch.sent - *batch.uptime, kNoon - 100s);
    EXPECT_TRUE(batch.hearing && batch.since == kNoon);
  }
  EXPECT_EQ(delivered.size(), 15U);
}

TEST_F(LiveSniffer, SendsRecordsEverySecondAndTheRestAtTheEnd) {
  run(10s, 2);
  EXPECT_EQ(delivered.size(), 10U);
  batcher->finish(now);
  deliver();
  EXPECT_EQ(checked_records(), heard);
  EXPECT_GT(delivered.back().until, now.wall);
  EXPECT_TRUE(batcher->settled());
}

TEST_F(LiveSniffer, NeverClaimsTheTimeInWhichItWasDeaf) {
  hearing = false;
  run(10s);
  for (const Batch& batch : delivered) EXPECT_FALSE(batch.hearing);
  online = false;
  for (const bool state : {true, false, true}) {
    hearing = state;
    run(100s);
  }
  delivered.clear();
  deliver();
  ASSERT_EQ(delivered.size(), 4U);
  EXPECT_TRUE(!delivered[0].hearing && delivered[1].hearing && !delivered[2].hearing && delivered[3].hearing);
  EXPECT_EQ(delivered[1].since, kNoon + 9s);
  EXPECT_EQ(delivered[1].until, kNoon + 109s);
  EXPECT_EQ(delivered[3].since, kNoon + 209s);
}

TEST_F(LiveSniffer, StartsANewStretchWhenTheKernelDroppedFrames) {
  run(10s, 1);
  totals.missed = 3;
  run(10s, 1);
  EXPECT_EQ(delivered.back().since, kNoon + 9250ms);
  EXPECT_EQ(delivered.back().totals.missed, 3U);
  checked_records();
}

TEST_F(LiveSniffer, MergesTheHeartbeatsOfAnOutage) {
  online = false;
  run(1h);
  deliver();
  ASSERT_EQ(delivered.size(), 1U);
  EXPECT_GE(delivered[0].until, now.wall - 5s);
}

TEST_F(LiveSniffer, CatchesUpAfterAnHour) {
  online = false;
  run(1h, 2);
  batcher->finish(now);
  deliver();
  EXPECT_EQ(checked_records(), heard);
  EXPECT_EQ(delivered.back().since, kNoon);
  EXPECT_EQ(delivered.front().sent, now.wall);
}

TEST_F(LiveSniffer, DropsTheOldestFromAFullBufferAndDoesNotClaimTheirTime) {
  start({.buffer_bytes = 20'000});
  run(5s, 1);
  const std::size_t before = delivered.size();
  online = false;
  run(10s, 600);
  EXPECT_LE(batcher->buffer().bytes(), 20'000U);
  run(5s, 1);
  batcher->finish(now);
  deliver();
  EXPECT_GT(delivered.back().totals.overflow, 20'000U);
  EXPECT_EQ(checked_records() + delivered.back().totals.overflow, heard);
  EXPECT_EQ(delivered.back().records.back().id, heard);
  // The newest record that was dropped is no older than the tick before the first that was kept.
  EXPECT_GT(delivered.back().since, delivered[before].records.front().time - 250ms);
  for (std::size_t at = before; at < delivered.size(); ++at) {
    EXPECT_EQ(delivered[at].since, std::min(delivered.back().since, delivered[at].until));
  }
}

TEST_F(LiveSniffer, SendsLostBatchesAgainUnchangedAfterHoldingBack) {
  online = false;
  run(10s, 100);
  std::vector<Batch> first_try;
  while (const auto batch = batcher->next(now)) first_try.push_back(*batch);
  ASSERT_EQ(first_try.size(), SendQueue::kMaxInFlight);
  batcher->acknowledged();
  for (std::size_t left = first_try.size() - 1; left > 0; --left) batcher->lost();
  batcher->interrupted();
  run(10s, 100);

  batcher->connected(now);
  online = true;
  run(SendQueue::kHoldBack - 250ms);
  EXPECT_TRUE(delivered.empty());
  run(SendQueue::kLongestCatchUp);
  EXPECT_EQ(checked_records(), heard);
  for (std::size_t at = 0; at < first_try.size(); ++at) {
    first_try[at].uptime = delivered[at].uptime;
    first_try[at].sent = kNoon - 100s + delivered[at].uptime.value();
    EXPECT_GE(delivered[at].sent, kNoon + 20s + SendQueue::kHoldBack);
    EXPECT_EQ(delivered[at], first_try[at]);
  }
}

TEST_F(LiveSniffer, SendsFewBatchesWhileTheServiceIsAwayAndAllOfThemAgain) {
  run(45s, 1);  // The broker has not yet noticed that the service's link is dead.
  batcher->service_left();
  run(10min, 1);
  EXPECT_EQ(delivered.size(), 45U + 30U);
  delivered.clear();
  batcher->service_returned(now);
  run(7s);
  EXPECT_EQ(checked_records(), heard);
}

TEST_F(LiveSniffer, KeepsTheNewestOfALongAbsenceWithinItsBufferAndCountsTheRest) {
  start({.buffer_bytes = 20'000});
  batcher->service_left();
  run(1h, 1);
  batcher->finish(now);
  deliver();
  EXPECT_EQ(checked_records(), heard);  // A broker with a long queue has them all.
  EXPECT_LE(batcher->kept_bytes() + batcher->buffer().bytes(), 20'000U);

  delivered.clear();
  batcher->service_returned(now);
  deliver();
  std::size_t resent = 0;
  for (const Batch& batch : delivered) resent += batch.records.size();
  ASSERT_GT(resent, 1000U);
  EXPECT_EQ(resent + batcher->not_kept(), heard);
  EXPECT_EQ(delivered.back().records.back().id, heard);
}

TEST_F(LiveSniffer, DoesNotHoldBackOnAFirstConnect) {
  batcher->connected(now);
  run(250ms);
  EXPECT_EQ(delivered.size(), 1U);
}

TEST_F(LiveSniffer, MovesAllItHoldsWhenTheClockSteps) {
  for (const Time wrong : {Time{30s}, kNoon + 5h}) {
    now = {wrong, 100s};
    delivered.clear();
    start();
    online = false;
    run(3s, 1);
    ASSERT_TRUE(batcher->next(now));
    batcher->lost();
    run(7s, 1);
    now.wall = kNoon + 10s;
    online = true;
    run(2s, 1);
    batcher->finish(now);
    deliver();
    ASSERT_EQ(checked_records(), 48U);
    Time expected = kNoon - 100ms;
    for (const Batch& batch : delivered) {
      EXPECT_EQ(batch.since, kNoon);
      for (const Record& record : batch.records) EXPECT_EQ(record.time, expected += 250ms);
    }
  }
}

TEST_F(LiveSniffer, RepairsAFrameStampedJustBeforeAStep) {
  run(2s);
  const std::vector<Record> records{{.time = Time{5s}}, {.time = now.wall + 5h}};
  batcher->advance(now, records);
  run(1s);
  ASSERT_EQ(checked_records(), 2U);
  for (const Record& record : delivered.back().records)
    EXPECT_LE(std::chrono::abs(record.time - kNoon - 2s), 1s);
}

TEST(OutageBuffer, HoldsFiftyThousandUnrelatedRecordsByDefault) {
  OutageBuffer buffer(LiveSettings{}.buffer_bytes);
  for (std::uint16_t number = 1; number <= 50'000; ++number) {
    const Record record{kNoon + number * 1s,
                        number,
                        0,
                        number,
                        number,
                        static_cast<std::int16_t>(number),
                        static_cast<std::int8_t>(number)};
    buffer.push({.since = kNoon, .until = record.time}, {&record, 1});
  }
  EXPECT_EQ(buffer.overflow(), 0U);
}

TEST(PackedRecords, GiveBackWhatWentIn) {
  std::mt19937_64 random(1);
  const auto few = [&] { return random() % 3 * 0x0123456789ABCDEFU; };
  std::vector<Record> records;
  PackedRecords packed;
  while (records.size() < 1000) {
    records.push_back({kNoon + Duration{random() % 5'000'000}, few(), few(), few(),
                       static_cast<std::uint16_t>(few()), static_cast<std::int16_t>(few()),
                       static_cast<std::int8_t>(few()), few() == 0});
    packed.push_back(records.back());
  }
  EXPECT_EQ(packed.unpack(), records);
}

}  // namespace
}  // namespace ratecount::test
