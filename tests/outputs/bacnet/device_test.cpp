#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/outputs/bacnet/example_device.hpp"

namespace ratecount::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;
using testing::StartsWith;

auto is(std::string_view apdu) { return ElementsAre(hex(apdu)); }
auto goes(const std::string& to, std::string_view datagram) { return ElementsAre(to + " " + hex(datagram)); }

const std::string kIAm = "1000 c4020003e9 2205c4 9103 22022b";

class BacnetRequests : public testing::Test, protected ExampleDevice {};

TEST_F(BacnetRequests, WhoIsGetsAnAnswerOnlyWithinItsRange) {
  EXPECT_THAT(send(0x0b, "0120ffff00ff 1008"), goes("127.0.0.3:47808", "810a0015 0100" + kIAm));
  EXPECT_THAT(ask("1008 0a03e9 1a03e9"), is(kIAm));
  EXPECT_THAT(ask("1008 0900 1a03e8"), IsEmpty());
  EXPECT_THAT(ask("1008 0a03ea 1b3fffff"), IsEmpty());
  EXPECT_THAT(described(device.announce()), goes("127.255.255.255:47808", "810b0019 0120ffff00ff" + kIAm));
}

TEST_F(BacnetRequests, WhoHasFindsAnObjectByNumberOrName) {
  const std::string name = "0b00 6c61622f70656f706c65";  // lab/people
  EXPECT_THAT(ask("1007 2c00000001"), is("1001 c4020003e9 c400000001 75" + name));
  EXPECT_THAT(ask("1007 0900 1a03e9 3d" + name), is("1001 c4020003e9 c400000001 75" + name));
  EXPECT_THAT(ask("1007 0900 1901 3d" + name), IsEmpty());
  EXPECT_THAT(ask("1007 2c00000009"), IsEmpty());
  EXPECT_THAT(ask("1007 3a0078"), IsEmpty());
}

TEST_F(BacnetRequests, ReadPropertyGivesValuesAndTheStandardErrors) {
  count(12.5);
  EXPECT_THAT(ask("0275 01 0c 0c00000001 1955"), is("30 01 0c 0c00000001 1955 3e 4441480000 3f"));
  EXPECT_THAT(ask("0275 01 0c 0c023fffff 194b"), is("30 01 0c 0c020003e9 194b 3e c4020003e9 3f"));
  EXPECT_THAT(ask("0275 01 0c 0c03400064 196e 2900"), is("30 01 0c 0c03400064 196e 2900 3e 2103 3f"));
  EXPECT_THAT(ask("0275 01 0c 0c03400064 196e 2902"), is("30 01 0c 0c03400064 196e 2902 3e 74006c6f77 3f"));
  EXPECT_THAT(ask("0275 01 0c 0c03400064 196e 2904"), is("50 01 0c 9102 912a"));
  EXPECT_THAT(ask("0275 01 0c 0c00000001 1955 2901"), is("50 01 0c 9102 9132"));
  EXPECT_THAT(ask("0275 01 0c 0c00000001 1908"), is("50 01 0c 9102 9120"));
  EXPECT_THAT(ask("0275 01 0c 0c00000009 1955"), is("50 01 0c 9101 911f"));
}

TEST_F(BacnetRequests, ReadPropertyMultipleGivesAnErrorForEachPropertyThatFails) {
  EXPECT_THAT(ask("0275 02 0e 0c00000001 1e 096f 0967 0904 1f 0c00000009 1e 0908 1f"),
              is("30 02 0e 0c00000001 1e 296f 4e 820440 4f 2967 4e 910c 4f 2904 5e 9102 9120 5f 1f"
                 "0c00000009 1e 2908 5e 9101 911f 5f 1f"));
}

TEST_F(BacnetRequests, AnAnswerThatTheClientCannotTakeIsAborted) {
  EXPECT_THAT(ask("0205 03 0e 0c00000001 1e 0908 1f"), ElementsAre(StartsWith("30030e")));
  EXPECT_THAT(ask("0200 03 0e 0c00000001 1e 0908 1f"), is("71 03 04"));
  EXPECT_THAT(ask("0200 03 0c 0c020003e9 194c"), is("71 03 04"));
  EXPECT_THAT(ask("0e75 03 0001 0e 0c00000001"), is("71 03 04"));  // The request itself is segmented.
}

TEST_F(BacnetRequests, WritesAndOtherServicesAreRefused) {
  count(12.5);
  EXPECT_THAT(ask("0275 04 0f 0c00000001 1955 3e 4400000000 3f"), is("50 04 0f 9102 9128"));
  EXPECT_THAT(ask("0275 04 10 0c00000001 1e 0955 2e 4400000000 2f 1f"),
              is("50 04 10 0e 9102 9128 0f 1e 0c00000001 1955 1f"));
  EXPECT_THAT(ask("0275 04 14 0900"), is("60 04 09"));  // ReinitializeDevice
  EXPECT_THAT(ask("0275 01 0c 0c00000001 1955"), ElementsAre(HasSubstr("4441480000")));
  EXPECT_EQ(device.counters().refused, 3U);
}

TEST_F(BacnetRequests, AnAnswerGoesBackThroughTheRouterWithItsPriority) {
  EXPECT_THAT(send(0x0a, "010d 0005 01 2a 0275 01 0c 0c00000001 194f"),
              goes("127.0.0.3:47808", "810a0019 0121 0005 01 2a ff 30 01 0c 0c00000001 194f 3e 9100 3f"));
  EXPECT_THAT(send(0x0b, "0128 ffff00 0005 01 2a fe 1008"),
              goes("127.0.0.3:47808", "810a001a 0120 0005 01 2a ff" + kIAm));
}

TEST_F(BacnetRequests, AForwardedRequestIsAnsweredAtItsOrigin) {
  EXPECT_THAT(send(0x04, "7f000009bac1 0100 1008"), goes("127.0.0.9:47809", "810a0015 0100" + kIAm));
}

TEST_F(BacnetRequests, OnLoopbackItAddressesOnlyOtherSingleLoopbackSockets) {
  for (const std::string origin : {"c0000201bac0", "ffffffffbac0", "7fffffffbac0", "e0000001bac0",
                                   "00000000bac0", "7f0000090000", "7f000002bac0"}) {
    EXPECT_THAT(send(0x04, origin + "0100 1008"), IsEmpty()) << origin;
    EXPECT_THAT(send(0x04, origin + "0104 0075 01 05 0907 1c00000001 2900"), IsEmpty()) << origin;
  }
  EXPECT_EQ(device.subscriptions().size(), 0U);
  EXPECT_EQ(device.counters().ignored, 14U);
}

TEST_F(BacnetRequests, WhatIsMeantForOthersIsIgnored) {
  EXPECT_THAT(send(0x0b, "0180 00"), IsEmpty());                          // Who-Is-Router-To-Network
  EXPECT_THAT(send(0x0b, "0120 0007 00 ff 1008"), IsEmpty());             // For network 7.
  EXPECT_THAT(send(0x0b, "0104 0275 01 0c 0c00000001 1955"), IsEmpty());  // A read by broadcast.
  EXPECT_THAT(ask(kIAm), IsEmpty());
  EXPECT_EQ(device.counters().ignored, 4U);
}

TEST_F(BacnetRequests, ItRefusesToActAsABbmd) {
  EXPECT_THAT(send(0x05, "003c"), goes("127.0.0.3:47808", "81000006 0030"));
  EXPECT_THAT(send(0x09, "0100 1008"), goes("127.0.0.3:47808", "81000006 0060"));
}

TEST_F(BacnetRequests, ABadDatagramCostsOnlyACounter) {
  const std::vector<std::string> bad{"",
                                     "81",
                                     "820a0008 0100 1008",
                                     "810a0009 0100 1008",
                                     "81ff0008 0100 1008",
                                     "81040008 7f000009",
                                     "810a0008 0200 1008",
                                     "810a0006 0100",
                                     "810a000b 0108 0005 00 1008",
                                     "810a000a 0100 1008 0901",
                                     "810a0008 0100 1007",
                                     "810a0008 0100 0275",
                                     "810a0008 0100 f000"};
  for (const std::string& datagram : bad)
    EXPECT_THAT(device.receive(kClient, from_hex(datagram), now), IsEmpty());
  EXPECT_THAT(ask("0275 01 0c 0c00000001"), is("60 01 05"));
  EXPECT_THAT(ask("0275 01 0c 0b000001 1955"), is("60 01 04"));
  EXPECT_THAT(ask("0275 01 0c 0c00000001 1955 3901"), is("60 01 07"));
  EXPECT_THAT(ask("0275 01 0e 0c00000001 1e 0955"), is("60 01 05"));
  EXPECT_EQ(device.counters().malformed, bad.size() + 4);
  EXPECT_THAT(ask("1008"), is(kIAm));
}

/// The changes of Analog Input 1 for the process 7.
class BacnetCov : public BacnetRequests {
 protected:
  static std::string news(std::string_view left, std::string_view value, std::string_view flags = "00") {
    return hex(fmt::format("0907 1c020003e9 2c00000001 {} 4e 0955 2e 44{} 2f 096f 2e 8204{} 2f 4f", left,
                           value, flags));
  }
};

TEST_F(BacnetCov, ASubscriberHearsAtOnceAndThenOfEachChange) {
  count(12.5);
  EXPECT_THAT(ask("0075 01 05 0907 1c00000001 2900 3a012c"),
              ElementsAre("200105", "1002" + news("3a012c", "41480000")));
  count(12.75);
  EXPECT_THAT(wait(1s), IsEmpty());
  count(13);  // Small changes add up.
  EXPECT_THAT(wait(1s), is("1002" + news("3a012a", "41500000")));
  count(20);
  EXPECT_THAT(wait(0s), SizeIs(1));
  present.places.clear();  // The safe value is the same 20, so only the flag changes.
  device.update(present.source());
  EXPECT_THAT(wait(0s), is("1002" + news("3a012a", "41a00000", "40")));
}

TEST_F(BacnetCov, ASubscriptionIsRenewedCancelledOrRunsOut) {
  ask("0075 01 05 0907 1c00000001 2900 393c");
  wait(50s);
  EXPECT_THAT(ask("0075 01 05 0907 1c00000001 2900 393c"), SizeIs(2));
  wait(50s);
  EXPECT_THAT(ask("0075 02 0c 0c020003e9 1998"),
              is("30 02 0c 0c020003e9 1998 3e 0e 0e 1e 2100 65067f000003bac0 1f 0f 1907 0f"
                 "1e 0c00000001 1955 1f 2900 390a 3f"));
  count(1);
  EXPECT_THAT(wait(10s), IsEmpty());
  EXPECT_EQ(device.subscriptions().size(), 0U);

  ask("0075 01 05 0907 1c00000001 2900 3900");
  wait(1000h);
  EXPECT_EQ(device.subscriptions().size(), 1U);
  for (int time = 0; time < 2; ++time) EXPECT_THAT(ask("0075 01 05 0907 1c00000001"), is("200105"));
  EXPECT_EQ(device.subscriptions().size(), 0U);
}

TEST_F(BacnetCov, OnlyPointsCanBeSubscribedTo) {
  EXPECT_THAT(ask("0075 01 05 0907 1c020003e9 2900 3900"), is("50 01 05 9101 912d"));
  EXPECT_THAT(ask("0075 01 05 0907 1c00000009 2900 3900"), is("50 01 05 9101 911f"));
  EXPECT_THAT(ask("0075 01 05 0907 1c00000001 393c"), is("60 01 05"));
}

TEST_F(BacnetCov, AConfirmedNotificationIsRepeatedUntilItIsConfirmed) {
  count(12.5);
  const std::string first = "00050101" + news("3900", "41480000");
  EXPECT_THAT(send(0x0a, "0104 0075 01 05 0907 1c00000001 2901 3900").at(1),
              testing::EndsWith("0104" + first));
  count(13);
  EXPECT_THAT(wait(2s), IsEmpty());
  EXPECT_THAT(ask("20 63 01"), IsEmpty());                                   // For another request.
  EXPECT_THAT(send(0x0a, "0100 20 01 01", {0x7F000004, 47808}), IsEmpty());  // From another device.
  EXPECT_THAT(wait(1s), is(first));
  EXPECT_THAT(ask("20 01 01"), is("00050201" + news("3900", "41500000")));
  ask("20 02 01");
  EXPECT_THAT(wait(10s), IsEmpty());
}

TEST_F(BacnetCov, ASilentSubscriberIsTriedAgainAndDroppedAfterAnHour) {
  ask("0075 01 05 0907 1c00000001 2901 3900");
  for (int repeat = 0; repeat < 3; ++repeat) EXPECT_THAT(wait(3s), SizeIs(1));
  EXPECT_THAT(wait(3s), IsEmpty());
  EXPECT_EQ(device.counters().unconfirmed, 1U);
  EXPECT_THAT(wait(59s), IsEmpty());
  EXPECT_THAT(wait(1s), SizeIs(1));
  for (Duration time{}; time < 58min; time += 3s) wait(3s);
  EXPECT_EQ(device.subscriptions().size(), 1U);
  wait(1min);
  EXPECT_EQ(device.subscriptions().size(), 0U);
}

TEST_F(BacnetCov, TheTableAndEachBurstAreBounded) {
  constexpr std::size_t kMost = bacnet::CovSubscriptions::kMaxSubscriptions;
  const auto subscribe = [&](std::size_t number) {
    const bacnet::UdpAddress client{kClient.host, static_cast<std::uint16_t>(1 + number / 128)};
    return apdus(
               send(0x0a, fmt::format("0104 0075 01 05 09{:02x} 1c00000001 2900 3900", number % 128), client))
        .at(0);
  };
  for (std::size_t number = 0; number < kMost; ++number) ASSERT_EQ(subscribe(number), "200105");
  EXPECT_EQ(subscribe(0), "200105");
  EXPECT_EQ(device.counters().displaced, 0U);
  EXPECT_THAT(ask("0075 02 0c 0c020003e9 1998"), is("71 02 04"));
  count(3);
  EXPECT_THAT(wait(1s), SizeIs(kMost / 128 * 100));
  EXPECT_THAT(wait(199ms), IsEmpty());
  EXPECT_THAT(wait(1ms), SizeIs(kMost / 128 * 28));
  EXPECT_THAT(wait(1s), IsEmpty());
}

TEST_F(BacnetCov, InAFullTableTheStalestGivesWay) {
  constexpr std::uint32_t kMost = bacnet::CovSubscriptions::kMaxSubscriptions;
  const auto subscribe = [&](std::uint32_t process, int confirmed = 0) {
    now += 1ms;
    return ask(fmt::format("0075 01 05 0a{:04x} 1c00000001 290{} 3900", process, confirmed)).at(0);
  };
  const auto has = [&](std::uint32_t process) {
    return std::ranges::count(device.subscriptions().kept(now), process,
                              &bacnet::KeptSubscription::process) == 1;
  };
  for (std::uint32_t process = 1; process < kMost; ++process) subscribe(process);
  EXPECT_EQ(device.subscriptions().problem(), "");
  subscribe(kMost, 1);
  EXPECT_THAT(device.subscriptions().problem(), HasSubstr("all 4096 subscriptions are taken"));

  subscribe(1);
  EXPECT_EQ(subscribe(5000), "200105");
  EXPECT_TRUE(has(1) && !has(2) && has(5000));
  // One that does not confirm goes first, however new it is.
  for (int repeat = 0; repeat <= bacnet::kApduRetries; ++repeat) wait(bacnet::kApduTimeout);
  EXPECT_EQ(subscribe(5001), "200105");
  EXPECT_TRUE(has(3) && !has(kMost) && has(5001));
  EXPECT_EQ(device.counters().displaced, 2U);
  EXPECT_EQ(device.subscriptions().size(), kMost);

  ask("0075 01 05 0903 1c00000001");
  EXPECT_EQ(device.subscriptions().problem(), "");
}

TEST_F(BacnetCov, OnlySoManyWaitForConfirmation) {
  std::size_t notifications = 0;
  for (int process = 0; process < 40; ++process) {
    notifications += ask(fmt::format("0075 01 05 09{:02x} 1c00000001 2901 3900", process)).size() - 1;
  }
  EXPECT_EQ(notifications, bacnet::CovSubscriptions::kMaxWaiting);
  EXPECT_THAT(ask("20 05 01"), ElementsAre(StartsWith("00052101")));
}

TEST_F(BacnetCov, AStopLeavesSubscribersWithTheSafeValue) {
  count(0);
  ask("0075 01 05 0907 1c00000001 2900 3900");
  EXPECT_THAT(apdus(described(device.stop(now))), is("1002" + news("3900", "41a00000", "40")));
}

TEST(BacnetBbmd, TheDeviceRegistersRenewsAndSaysWhatIsWrong) {
  ExampleDevice site("bbmd = \"127.0.0.7\"\nbbmd_lifetime = \"60s\"\n");
  const bacnet::UdpAddress bbmd{0x7F000007, 47808};
  const auto after = [&](Duration time) {
    return ExampleDevice::described(site.device.poll(site.now += time));
  };
  const auto request = goes("127.0.0.7:47808", "81050006 003c");
  EXPECT_THAT(site.device.announce(), IsEmpty());
  EXPECT_THAT(after(0s), request);
  EXPECT_THAT(after(9s), IsEmpty());
  EXPECT_EQ(site.device.bbmd_problem(), "");
  EXPECT_THAT(site.send(0x00, "0000"), IsEmpty());  // Not from the BBMD.
  EXPECT_THAT(after(1s), request);
  EXPECT_THAT(site.device.bbmd_problem(), HasSubstr("does not answer"));
  site.send(0x00, "0030", bbmd);
  EXPECT_THAT(site.device.bbmd_problem(), HasSubstr("refuses"));

  EXPECT_THAT(after(10s), request);
  EXPECT_THAT(site.send(0x00, "0000", bbmd), goes("127.0.0.7:47808", "81090019 0120ffff00ff" + kIAm));
  EXPECT_THAT(after(29s), IsEmpty());
  EXPECT_THAT(after(1s), request);
  EXPECT_THAT(site.send(0x00, "0000", bbmd), IsEmpty());
  for (int attempt = 0; attempt < 5; ++attempt) after(10s);
  EXPECT_EQ(site.device.bbmd_problem(), "");
  after(10s);
  EXPECT_THAT(site.device.bbmd_problem(), HasSubstr("does not answer"));
}

}  // namespace
}  // namespace ratecount::test
