#include <gtest/gtest.h>

#include <cmath>

#include "processor/counting/estimators/adaptive_estimator.hpp"
#include "schemas/kind.hpp"
#include "tests/tools/accuracy/phones.hpp"

namespace ratecount::test {
namespace {

std::vector<Result> results_of(const Recording& recording, const AreaSettings& area = {}) {
  Site site({.areas = {area}});
  return count_recording(site, recording);
}

/// Over the whole windows that start at `from` or later.
double mean_devices(const Recording& recording, const AreaSettings& area = {}, Duration from = {}) {
  double sum = 0;
  int windows = 0;
  for (const Result& result : results_of(recording, area)) {
    if (result.status != Status::ok || result.time - result.window < kNoon + from) continue;
    sum += result.count->devices;
    ++windows;
  }
  return sum / windows;
}

Burst new_address(Duration at, std::uint64_t kind = 1, double inside = 1) {
  return {.start = kNoon + at, .kind = kind, .local = true, .inside = inside};
}

TEST(AdaptiveEstimator, OnePhoneIsOneDeviceWhateverItsPaceAndAddresses) {
  for (const Duration interval : {6s, 20s, 60s, 300s}) {
    for (const int addresses : {0, 1, 4}) {
      const Air air = Air().add({.interval = interval, .addresses = addresses});
      EXPECT_NEAR(mean_devices(air.recording()), 1, 0.05) << interval.count() << " us, " << addresses;
    }
  }
}

TEST(AdaptiveEstimator, MeanDoesNotDependOnTheWindow) {
  Air air;
  air.add_assorted(12, {.interval = 90s, .exponential = true, .addresses = 2});
  air.add(5, {.interval = 30s, .exponential = true, .addresses = 0});
  const double usual = mean_devices(air.recording(), {}, 15min);
  for (const Duration window : {1min, 5min, 60min}) {
    EXPECT_NEAR(mean_devices(air.recording(), {.window = window, .step = 1min}, 15min) / usual, 1, 0.03);
  }
}

TEST(AdaptiveEstimator, IsUnbiasedOnHundredsOfFixedAddressesOfOneKind) {
  for (const Duration interval : {30s, 120s}) {
    for (const std::uint64_t kind : {0U, 1U}) {
      const Air air = Air().add(
          200, {.interval = interval, .exponential = true, .addresses = 0, .kind = kind, .until = 1h});
      EXPECT_NEAR(mean_devices(air.recording(1h), {}, 15min) / 200, 1, 0.05)
          << interval.count() << " us, " << kind;
    }
  }
}

/// Estimate over truth for a crowd of a few common models and many rare ones.
double mixed_crowd_reading(Duration interval) {
  Air air;
  int phones = 0;
  for (int rank = 1; rank <= 100; ++rank) {
    const int copies = std::max(1, 40 / rank);
    air.add(
        copies,
        {.interval = interval, .exponential = true, .kind = static_cast<std::uint64_t>(rank), .until = 1h});
    phones += copies;
  }
  return mean_devices(air.recording(1h), {}, 30min) / phones;
}

TEST(AdaptiveEstimator, ACrowdOfIdlePhonesOfManyKindsIsCounted) {
  EXPECT_NEAR(mixed_crowd_reading(180s), 1.1, 0.2);
}

// It reads a third too high, a limit that docs/accuracy.md states. Weighed as idle, it would read double.
TEST(AdaptiveEstimator, ACrowdOfBusyPhonesIsNotWeighedAsIdle) {
  EXPECT_NEAR(mixed_crowd_reading(45s), 1.2, 0.2);
}

TEST(AdaptiveEstimator, AChattyPhoneAmongQuietOnesAddsAboutOneDevice) {
  Air air;
  air.add_assorted(3, {.interval = 120s});
  const double before = mean_devices(air.recording());
  air.add({.interval = 20s, .kind = 99});
  EXPECT_NEAR(before, 3, 0.3);
  EXPECT_NEAR(mean_devices(air.recording()) - before, 1.25, 0.35);  // Six by a common interval.
}

TEST(AdaptiveEstimator, ACrowdOfOneKindIsCountedByItsPaceThoughScansOverlap) {
  for (const std::uint64_t kind : {0U, 1U}) {
    const Air air = Air().add(150, {.exponential = true, .kind = kind, .until = 1h});
    EXPECT_NEAR(mean_devices(air.recording(1h), {}, 15min) / 150, 1, 0.15) << kind;
  }
}

TEST(AdaptiveEstimator, WithoutElementsEachScanIsAMinute) {
  EXPECT_NEAR(mean_devices(Air().add(10, {.addresses = 3, .kind = 0}).recording()), 10, 1);
}

TEST(AdaptiveEstimator, ACountFallsToZeroOneWindowAfterTheLastBurst) {
  const auto results = results_of(Air().add_assorted(8, {.until = 1h}).recording());
  for (const Result& result : results) {
    EXPECT_EQ(result.count->devices == 0, result.time >= kNoon + 75min);
  }
  EXPECT_EQ(results.back().time, kNoon + 2h);
}

TEST(AdaptiveEstimator, APrinterIsLeftOutAfterTwelveHoursAndItsAbsenceTakesNothingAway) {
  Air air;
  air.add({.addresses = 0, .kind = 7, .until = 13h + 30min}).add({.from = 12h, .until = 14h + 30min});
  EXPECT_NEAR(mean_devices(air.recording(14h + 30min), {}, 12h + 30min), 1, 0.05);
}

TEST(AdaptiveEstimator, ASoftLimitCountsAPhoneByItsProbabilityHoweverOftenItScans) {
  const AreaSettings area{.boundary = {.min_signal = -70, .softness = 3}};
  for (const int addresses : {0, 1}) {
    const auto devices_at = [&](std::int8_t signal) {
      return mean_devices(Air().add({.interval = 10s, .addresses = addresses, .signal = signal}).recording(),
                          area);
    };
    EXPECT_NEAR(devices_at(-50), 1, 0.05);
    EXPECT_NEAR(devices_at(-70), 0.5, 0.05);
    EXPECT_NEAR(devices_at(-82), 0, 0.05);
  }
}

TEST(AdaptiveEstimator, APhoneOutsideDoesNotHideOneOfItsKindInside) {
  const Air air = Air().add({.interval = 120s}).add({.interval = 8s, .signal = -85});
  EXPECT_NEAR(mean_devices(air.recording(), {.boundary = {.min_signal = -70}}), 1, 0.05);
}

TEST(AdaptiveEstimator, AKindVouchesForTenMinutesAtMostAndIsForgottenAfterThirty) {
  AdaptiveEstimator estimator;
  EXPECT_DOUBLE_EQ(estimator.add(new_address(0s)).seconds, 60);
  EXPECT_DOUBLE_EQ(estimator.add(new_address(500ms)).seconds, 0);
  EXPECT_DOUBLE_EQ(estimator.add(new_address(100s)).seconds, 100);
  EXPECT_DOUBLE_EQ(estimator.add(new_address(100s + 20min)).seconds, 600);
  EXPECT_DOUBLE_EQ(estimator.add(new_address(100s + 51min)).seconds, 60);
}

TEST(AdaptiveEstimator, AKindFirstHeardSoonAfterTheStartWasThereAllAlong) {
  AdaptiveEstimator estimator;
  estimator.add(new_address(0s, 1, 0));
  EXPECT_DOUBLE_EQ(estimator.add(new_address(5min, 2)).seconds, 300);
  EXPECT_DOUBLE_EQ(estimator.add(new_address(11min, 3)).seconds, 60);
}

TEST(AdaptiveEstimator, ALongOutageEndsInAColdStartButALongSilenceDoesNot) {
  for (const bool outage : {true, false}) {
    Spans listened;
    listened.add({kNoon, kNoon + (outage ? 1min : 2h)});
    listened.add({kNoon + 2h, kNoon + 3h});
    AdaptiveEstimator estimator;
    for (const Duration at : {0h, 2h}) estimator.add(new_address(at, 1, 0), listened);
    EXPECT_DOUBLE_EQ(estimator.add(new_address(2h + 5min, 2), listened).seconds, outage ? 300 : 60);
  }
}

TEST(AdaptiveEstimator, AColdStartCreditsAWindowWithNoMoreThanItsLength) {
  AdaptiveEstimator estimator;
  estimator.add(new_address(0s, 1, 0));
  EXPECT_DOUBLE_EQ(estimator.add(new_address(5min, 2), {}, 2min).seconds, 120);
}

/// The devices of five phones whose scans have the kinds that `kind_of(phone, scan)` gives.
double five_phones(const auto& kind_of) {
  Recording recording = Air().add_assorted(5, {.interval = 30s}).recording();
  std::map<std::uint64_t, std::uint64_t> scans;
  for (Record& record : recording.batches.at(0).batch.records)
    record.kind = kind_of(record.kind, scans[record.kind]++);
  return mean_devices(recording, {}, 15min);
}

TEST(AdaptiveEstimator, EverySendersKindsAreCountedAlike) {
  using Word = std::uint64_t;
  const double ours = five_phones([](Word phone, Word) { return sniffer_kind(phone); });
  EXPECT_DOUBLE_EQ(five_phones([](Word phone, Word scan) { return sniffer_kind(phone) + scan % 2; }), ours);
  EXPECT_DOUBLE_EQ(five_phones([](Word phone, Word) { return phone * 0x9E3779B97F4A7C15; }), ours);
  EXPECT_DOUBLE_EQ(five_phones([](Word phone, Word) { return phone; }), ours) << "a short digest";
  EXPECT_GT(five_phones([](Word phone, Word scan) { return sniffer_kind(2 * phone + scan % 2); }),
            1.8 * ours);
}

TEST(AdaptiveEstimator, OneRecordOfAnotherSenderDoesNotChangeTheDay) {
  AdaptiveEstimator calm;
  AdaptiveEstimator disturbed;
  disturbed.add(new_address(0s, 0x8d02a6c4e1f7b953));
  double seconds_calm = 0;
  double seconds_disturbed = 0;
  for (std::uint64_t burst = 1; burst < 5000; ++burst) {
    const Burst next = new_address(burst * 3s, sniffer_kind(burst % 20) + burst % 3);
    const double weight = burst * 3s > 2h ? 1 : 0;
    seconds_calm += weight * calm.add(next).seconds;
    seconds_disturbed += weight * disturbed.add(next).seconds;
  }
  EXPECT_NEAR(seconds_disturbed / seconds_calm, 1, 0.0001);
}

TEST(AdaptiveEstimator, AFloodOfKindsLeavesStateBoundedAndCountsFinite) {
  AdaptiveEstimator estimator;
  for (std::uint64_t burst = 0; burst < 3000; ++burst) {
    const Dwell dwell = estimator.add(new_address(burst * 1ms, burst % 2 == 0 ? 1 : burst));
    ASSERT_TRUE(std::isfinite(dwell.variance) && dwell.seconds >= 0);
  }
  EXPECT_EQ(estimator.kinds(), AdaptiveEstimator::kMaxKinds);
}

TEST(AdaptiveEstimator, TheValuesOfDigestsDoNotMatterEvenWhenKindsAreEvicted) {
  AdaptiveEstimator one;
  AdaptiveEstimator other;
  std::mt19937_64 random(1);
  for (int burst = 0; burst < 3000; ++burst) {
    const std::uint64_t kind = 1 + random() % 400;
    const Duration at = burst / 3 * 1s;
    ASSERT_EQ(one.add(new_address(at, kind)).seconds,
              other.add(new_address(at, kind * 0x9E3779B97F4A7C15)).seconds);
  }
}

}  // namespace
}  // namespace ratecount::test
