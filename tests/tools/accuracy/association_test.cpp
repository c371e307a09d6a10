#include "processor/tools/evaluation/association.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <set>

#include "processor/tools/evaluation/assignment.hpp"
#include "processor/tools/evaluation/comparison.hpp"
#include "processor/tools/simulation/output.hpp"
#include "processor/tools/simulation/random.hpp"
#include "tests/support/temp_dir.hpp"
#include "tests/tools/accuracy/phones.hpp"

namespace ratecount::test {
namespace {

using testing::ElementsAre;

TEST(BestLinks, GiveUpTheBestSingleLinkForABetterTotal) {
  const std::vector<Link> candidates{{0, 2, 10}, {0, 3, 8}, {1, 2, 7}};
  EXPECT_THAT(best_links(candidates), ElementsAre(candidates[1], candidates[2]));
}

TEST(BestLinks, PreferOneStrongLinkToTwoWeakOnes) {
  const std::vector<Link> candidates{{0, 2, 10}, {0, 3, 4}, {1, 2, 5}};
  EXPECT_THAT(best_links(candidates), ElementsAre(candidates[0]));
}

/// The one feature that tells simulated devices apart. The others are noise, or the same for all.
enum class Clue : std::uint8_t { kind, sequence, signal };

/// Six simulated devices that scan for an hour, each under a new address every third scan.
struct LabelledAir {
  static constexpr unsigned kDevices = 6;

  explicit LabelledAir(Clue clue) {
    SeededRandom random(7);
    for (unsigned device = 0; device < kDevices; ++device) {
      unsigned scan = 0;
      for (Time time = kNoon + from_seconds(random.uniform(0, 60)); time < kNoon + 1h;
           time += from_seconds(random.uniform(20, 100)), ++scan) {
        const auto sequence =
            static_cast<std::int16_t>(clue == Clue::sequence ? 600 * device + 5 * scan : random.below(4096));
        const unsigned loss = clue == Clue::signal ? 10 * device + random.below(3) : random.below(50);
        Burst burst{.start = time,
                    .last = time,
                    .id = 1000 * (device + 1) + scan / 3,
                    .kind = clue == Clue::kind ? device + 1 : 1,
                    .local = true,
                    .first_sequence = sequence,
                    .last_sequence = sequence};
        burst.signals.add(0, static_cast<std::int8_t>(-30 - static_cast<int>(loss)));
        bursts.push_back(burst);
      }
    }
    std::ranges::sort(bursts, {}, &Burst::start);
  }

  std::vector<HeardBurst> heard() const {
    std::vector<HeardBurst> all(bursts.size());
    std::ranges::transform(bursts, all.begin(), HeardBurst::of);
    return all;
  }

  /// The share of the changes of address that are linked to the right device.
  double share_followed() const {
    const auto changes = std::ranges::count_if(associate(heard()), [&](const BurstPair& link) {
      return bursts[link.later].id == bursts[link.earlier].id + 1;
    });
    std::set<std::uint64_t> addresses;
    for (const Burst& burst : bursts) addresses.insert(burst.id);
    return static_cast<double>(changes) / static_cast<double>(addresses.size() - kDevices);
  }

  Rivals rivals() const {
    Rivals rivals;
    for (const Burst& burst : bursts) rivals.add(burst);
    rivals.learn();
    return rivals;
  }

  std::vector<Burst> bursts;
};

TEST(Association, FollowsDevicesByWhicheverFeatureTellsThemApart) {
  for (const Clue clue : {Clue::kind, Clue::sequence, Clue::signal}) {
    const LabelledAir air(clue);
    EXPECT_GT(air.share_followed(), 0.9) << static_cast<int>(clue);
    EXPECT_NEAR(air.rivals().linked_devices(kNoon + 45min, 30min), LabelledAir::kDevices, 0.5);
  }
}

TEST(Association, LearnsWhatNoFixedRuleWouldExpect) {
  // Here a device never shows the same kind twice running, and only its signal gives it away.
  LabelledAir air(Clue::signal);
  std::map<std::uint64_t, std::uint64_t> scans;
  for (Burst& burst : air.bursts) burst.kind = 1 + ++scans[burst.id / 1000] % 2;
  EXPECT_GT(air.share_followed(), 0.9);
}

TEST(Association, NeedsNoSequenceNumbersOrKinds) {
  LabelledAir air(Clue::signal);
  for (Burst& burst : air.bursts) {
    burst.kind = 0;
    burst.first_sequence = burst.last_sequence = kUnknownSequence;
  }
  EXPECT_GT(air.share_followed(), 0.9);
}

TEST(Association, NeverLinksTwoManufacturersAddresses) {
  LabelledAir air(Clue::kind);
  for (Burst& burst : air.bursts) burst.local = false;
  EXPECT_EQ(air.share_followed(), 0);
}

TEST(Association, DoesNotDependOnThePseudonyms) {
  std::vector<HeardBurst> bursts = LabelledAir(Clue::kind).heard();
  const std::vector<BurstPair> links = associate(bursts);
  for (HeardBurst& burst : bursts) {
    burst.id = SeededRandom(burst.id).bits();
    burst.kind = SeededRandom(burst.kind).bits();
  }
  EXPECT_EQ(associate(bursts), links);
}

TEST(Association, LearnsNothingWhereNoAddressRepeats) {
  LabelledAir air(Clue::kind);
  std::uint64_t id = 0;
  for (Burst& burst : air.bursts) burst.id = ++id;
  EXPECT_FALSE(air.rivals().has_learned());
  EXPECT_TRUE(associate({}).empty());
}

TEST(Association, CountsNobodyThroughALongSilence) {
  LabelledAir air(Clue::kind);
  std::erase_if(air.bursts, [](const Burst& burst) {
    return burst.start > kNoon + 20min && burst.start < kNoon + 31min;
  });
  const Rivals rivals = air.rivals();
  EXPECT_DOUBLE_EQ(rivals.linked_devices(kNoon + 15min, 3min), LabelledAir::kDevices);
  EXPECT_EQ(rivals.linked_devices(kNoon + 30min, 10min), 0);
}

TEST(Association, JoinsTheAddressesOfOneScan) {
  const auto part = [](Duration after, std::uint64_t id, std::uint64_t kind, std::int16_t sequence) {
    return HeardBurst{kNoon + after, kNoon + after, id, kind, true, sequence, sequence};
  };
  const std::vector<HeardBurst> scans =
      join_scans(std::vector{part(0ms, 1, 1, 10), part(100ms, 2, 2, 500), part(200ms, 3, 1, 12),
                             part(300ms, 4, 1, 900), part(5s, 5, 1, 40), part(9s, 4, 1, 910)});
  ASSERT_EQ(scans.size(), 5);
  EXPECT_EQ(scans[0].first_sequence, 10);
  EXPECT_EQ(scans[0].last_sequence, 12);
}

TEST(Association, GetsSequenceNumbersFromACapture) {
  const TempDir folder;
  std::ofstream file(folder / "room.pcap", std::ios::binary);
  write_simulated_captures({.duration = 5min, .people = 5}, std::array<std::ostream*, 1>{&file});
  file.close();
  Site site({.areas = {AreaSettings{}}});
  std::vector<int> sequences;
  site.observe_bursts(
      [&](const std::string&, const Burst& burst) { sequences.push_back(burst.last_sequence); });
  count_recording(site, load_recording({{"sensor", folder / "room.pcap"}}, {}));
  EXPECT_THAT(sequences, testing::AllOf(testing::Not(testing::IsEmpty()), testing::Each(testing::Ge(0))));
}

}  // namespace
}  // namespace ratecount::test
