#include "sniffer/decode/frame_filter.hpp"

#include <gtest/gtest.h>

#include <random>

#include "tests/sniffer/frames.hpp"

namespace ratecount::test {
namespace {

class FilteredSource : public testing::Test {
 protected:
  /// How many of `count` copies of the packet are used.
  int feed(const std::string& packet, int count = 1, Duration gap = 100ms) {
    int used = 0;
    for (; count > 0; --count) {
      Probe probe{.time = now += gap};
      const Verdict verdict = decode_packet(LinkType::radiotap, bytes_of(packet), packet.size(), probe);
      if (!filter.accept(verdict, probe)) continue;
      ++used;
      elements.assign(probe.elements.begin(), probe.elements.end());
    }
    return used;
  }

  const std::string sound = radiotap(-52, 0x10) + with_checksum(probe_frame());
  const std::string absent_checksum = radiotap(-52, 0x10) + probe_frame();
  const std::string stale_checksum = absent_checksum + hex("01020304");
  const std::string truncated = radiotap() + probe_frame().substr(0, 20);
  const std::string scrambled = radiotap(-52, 0x10) + probe_frame(kPhone, hex("77f0 1234 5678 9abc"));
  const std::string beacon = radiotap() + beacon_frame();
  FrameFilter filter;
  Time now = kNoon;
  std::string elements;
};

TEST_F(FilteredSource, UsesProbesWhoseChecksumsAllFail) {
  for (const std::string& packet : {absent_checksum, stale_checksum, radiotap(-52, 0x40) + probe_frame()}) {
    filter = FrameFilter();
    EXPECT_EQ(feed(packet, 100), 93);
    EXPECT_EQ(filter.reception(), Reception::wrong_checksums);
    EXPECT_EQ(filter.counts(), (FrameCounts{.probes = 93, .bad_checksum = 7, .unverified = 93}));
    EXPECT_EQ(elements, usual_elements());
    EXPECT_EQ(feed(scrambled), 0);
  }
}

TEST_F(FilteredSource, DoesNotTakeTrailingZerosForAChecksum) {
  const std::string ending_in_zeros = usual_elements() + hex("7f05 0400000000");
  feed(radiotap(-52, 0x10) + probe_frame(kPhone, ending_in_zeros), 10);
  EXPECT_EQ(filter.reception(), Reception::wrong_checksums);
  EXPECT_EQ(elements, ending_in_zeros);
}

TEST_F(FilteredSource, DropsTheUsualShareOfDamagedProbes) {
  for (int round = 0; round < 100; ++round) {
    ASSERT_EQ(feed(sound, 4), 4);
    ASSERT_EQ(feed(stale_checksum, 3) + feed(scrambled, 3) + feed(radiotap(-52, 0x40) + beacon_frame(), 50),
              0);
    ASSERT_EQ(filter.reception(), Reception::sound);
  }
}

TEST_F(FilteredSource, IsNeverSoundWhereverOneSoundProbeFalls) {
  for (const std::string& unreadable : {truncated, scrambled, hex("ff") + sound}) {
    for (int place = 0; place < 50; ++place) {
      filter = FrameFilter();
      for (int number = 0; number < 50; ++number) {
        feed(beacon, 10);
        feed(number == place ? sound : unreadable);
        ASSERT_EQ(filter.reception() == Reception::sound, number == 0 && place == 0) << place;
      }
      EXPECT_EQ(filter.reception(), Reception::unreadable);
      EXPECT_EQ(filter.counts().frames(), 550U);
    }
  }
}

TEST_F(FilteredSource, NoticesAFaultThatBeginsLateAndItsEnd) {
  feed(sound, 1000);
  feed(truncated, 28);
  EXPECT_EQ(filter.reception(), Reception::unreadable);
  EXPECT_EQ(feed(sound), 0);
  EXPECT_GT(feed(sound, 30), 0);
  EXPECT_EQ(filter.reception(), Reception::sound);
  feed(scrambled, 8, 20s);
  EXPECT_EQ(filter.reception(), Reception::unreadable);
  EXPECT_EQ(filter.unreadable_spells(), 2U);
}

TEST_F(FilteredSource, FindsRandomBytesUnreadable) {
  std::mt19937 random(1);
  for (int number = 0; number < 5000; ++number) {
    std::string frame(60, 0);
    for (char& byte : frame) byte = static_cast<char>(random());
    feed(radiotap() + frame);
    ASSERT_TRUE(number < 64 || filter.reception() == Reception::unreadable) << number;
  }
}

}  // namespace
}  // namespace ratecount::test
