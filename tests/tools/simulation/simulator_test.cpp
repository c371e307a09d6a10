#include "processor/tools/simulation/simulator.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <fstream>
#include <map>
#include <set>
#include <sstream>

#include "common/error.hpp"
#include "processor/tools/simulation/intervals.hpp"
#include "processor/tools/simulation/output.hpp"
#include "processor/tools/simulation/truth.hpp"
#include "processor/tools/tables/head_counts.hpp"
#include "sniffer/capture/file_source.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/temp_dir.hpp"
#include "tests/tools/simulation/engine.hpp"

namespace ratecount {
namespace {

using namespace std::chrono_literals;

const Time kMonday = Scenario{}.start;

std::vector<SimulatedFrame> frames_of(const Scenario& scenario) {
  std::vector<SimulatedFrame> frames;
  Simulator simulator(scenario);
  while (const auto frame = simulator.next()) frames.push_back(*frame);
  return frames;
}

/// Without the file's header.
std::string packets_of(const Scenario& scenario) {
  std::ostringstream stream;
  write_simulated_captures(scenario, std::array<std::ostream*, 1>{&stream});
  return stream.str().substr(24);
}

TEST(Simulator, ASeedGivesTheSameBytesEverywhere) {
  const auto digest = [](std::uint64_t seed) {
    std::uint64_t fnv = 0xCBF29CE484222325U;
    for (const unsigned char byte : packets_of({.seed = seed, .duration = 20min}))
      fnv = (fnv ^ byte) * 0x100000001B3U;
    return fnv;
  };
  EXPECT_EQ(digest(1), 12264701618117961923U)
      << "A change to the simulator also changes the figures in the manual.";
  EXPECT_NE(digest(2), digest(1));
}

TEST(Simulator, ConsecutiveSpansJoinFrameForFrame) {
  for (const CrowdPattern pattern :
       {CrowdPattern::library, CrowdPattern::steady, CrowdPattern::office, CrowdPattern::lecture}) {
    const Scenario whole{.start = kMonday + 9h, .duration = 2h, .pattern = pattern, .people = 8};
    const std::vector<SimulatedFrame> frames = frames_of(whole);
    Scenario first = whole, second = whole;
    second.start = frames.at(frames.size() / 2).probe.time;  // Most likely inside a scan.
    second.duration = whole.end() - second.start;
    first.duration = second.start - whole.start;
    EXPECT_TRUE(packets_of(first) + packets_of(second) == packets_of(whole));
  }
}

TEST(Simulator, ItsCaptureReadsBackAsTheSameProbes) {
  const Scenario scenario{.duration = 10min};
  const test::TempDir folder;
  {
    std::ofstream file(folder.path() / "crowd.pcap", std::ios::binary);
    write_simulated_captures(scenario, std::array<std::ostream*, 1>{&file});
  }
  const auto fields = [](const Probe& p) {
    return std::tuple(p.time, p.address, p.signal, p.mhz, p.sequence,
                      std::vector(p.elements.begin(), p.elements.end()));
  };
  FileSource source(folder.path() / "crowd.pcap");
  const std::vector<SimulatedFrame> frames = frames_of(scenario);
  ASSERT_GT(frames.size(), 100U);
  Probe read;
  for (const SimulatedFrame& frame : frames) {
    ASSERT_TRUE(source.next(read));
    ASSERT_EQ(fields(read), fields(frame.probe));
  }
  EXPECT_FALSE(source.next(read));
}

TEST(Simulator, ItsTruthReadsBackAsHeadCounts) {
  const Scenario scenario;
  std::ostringstream text;
  write_true_counts(scenario, text);
  const HeadCounts counts = parse_head_counts(text.str(), "truth");
  for (Time from = scenario.start; from < scenario.end(); from += 4h) {
    EXPECT_NEAR(counts.mean(from, from + 4h).value_or(-1), mean_true_count(scenario, from, from + 4h).people,
                1e-9);
  }
  EXPECT_EQ(counts.rows.back(), HeadCount{scenario.end()});
}

TEST(Simulator, PatternsKeepTheirHours) {
  const auto people = [](CrowdPattern pattern, Duration at) {
    return mean_true_count({.pattern = pattern, .people = 100}, kMonday + at, kMonday + at + 1s).people;
  };
  for (Duration at{}; at < 7 * 24h; at += 97min) {
    EXPECT_EQ(people(CrowdPattern::steady, at), 100);
    EXPECT_GT(people(CrowdPattern::library, at), 15);
  }
  EXPECT_GT(people(CrowdPattern::library, 15h), 2 * people(CrowdPattern::library, 4h));
  for (const CrowdPattern pattern : {CrowdPattern::office, CrowdPattern::lecture}) {
    EXPECT_GT(people(pattern, 11h), 20);
    EXPECT_EQ(people(pattern, 3h), 0);
    EXPECT_EQ(people(pattern, 5 * 24h + 11h), 0);
  }
}

TEST(Simulator, SensorsHaveTheirOwnClocksLevelsAndLosses) {
  const Scenario plain{.duration = 30min, .paper = PaperDevices{}, .sensors = {{"a"}, {"b"}}};
  Scenario changed = plain;
  changed.sensors[1] = {"b", 6, -2s};
  std::map<Time, int> expected, heard;
  for (const auto& [sensor, probe] : frames_of(plain)) {
    if (sensor == 1) expected[probe.time - 2s] = probe.signal + 6;
  }
  const std::vector<SimulatedFrame> frames = frames_of(changed);
  for (const auto& [sensor, probe] : frames) {
    if (sensor == 1) heard[probe.time] = int{probe.signal};
  }
  EXPECT_EQ(heard, expected);
  EXPECT_TRUE(
      std::ranges::is_sorted(frames, {}, [](const SimulatedFrame& frame) { return frame.probe.time; }));
  changed.loss = 0.25;
  EXPECT_NEAR(static_cast<double>(frames_of(changed).size()) / static_cast<double>(frames.size()), 0.75,
              0.03);
}

TEST(Simulator, PassersByAreFaintAndFixedDevicesStay) {
  const auto faint_share = [](const Scenario& scenario) {
    const std::vector<SimulatedFrame> frames = frames_of(scenario);
    const auto faint =
        std::ranges::count_if(frames, [](const auto& frame) { return frame.probe.signal < -72; });
    return static_cast<double>(faint) / static_cast<double>(frames.size());
  };
  EXPECT_GT(faint_share({.duration = 1h, .people = 0, .passers_by = 30, .fixed_devices = 0}), 0.9);
  EXPECT_LT(faint_share({.duration = 1h, .passers_by = 0}), 0.2);

  std::set<MacAddress> addresses;
  for (const auto& frame : frames_of({.people = 0, .fixed_devices = 3}))
    addresses.insert(frame.probe.address);
  EXPECT_EQ(addresses.size(), 3U);
}

TEST(IntervalLaw, HasTheChosenMomentsAndIsStationaryFromArrival) {
  for (const IntervalShape shape :
       {IntervalShape::exponential, IntervalShape::uniform, IntervalShape::lognormal}) {
    constexpr int kDraws = 40'000;
    const IntervalLaw law({shape, 50s, 20s});
    SeededRandom random(7);
    double mean = 0, variance = 0, first = 0, shortest = 50;
    for (int draw = 0; draw < kDraws; ++draw) {
      const double interval = law.draw(random);
      mean += interval / kDraws;
      variance += std::pow(interval - 50, 2) / kDraws;
      shortest = std::min(shortest, interval);
      first += law.draw_first(random) / kDraws;
    }
    EXPECT_NEAR(mean, 50, 0.4);
    EXPECT_NEAR(std::sqrt(variance), 20, 0.5);
    EXPECT_GE(shortest, 5);
    EXPECT_NEAR(first, (50.0 * 50 + 20 * 20) / (2 * 50), 0.4);  // A renewal process's mean residual life.
  }
}

TEST(SeededRandom, ItsLogarithmAndExponentialAreAccurate) {
  for (const double x : {1e-15, 0.3, 0.7071, 1.0, 1.4143, 77.0})
    EXPECT_NEAR(portable_log(x), std::log(x), 1e-13);
  for (const double x : {-20.0, -0.35, 0.0, 0.34, 9.0}) EXPECT_NEAR(portable_exp(x) / std::exp(x), 1, 1e-13);
}

TEST(Simulator, RefusesWhatItCannotSimulate) {
  for (const Scenario& scenario : std::initializer_list<Scenario>{
           {.start = Time{}},
           {.duration = 0s},
           {.people = -1},
           {.stay = 1s},
           {.paper = PaperDevices{.mean = 4s}},
           {.paper = PaperDevices{IntervalShape::uniform, 60s, 40s}},
           {.loss = std::nan("")},
           {.sensors = {{"a"}, {"a"}}},
       }) {
    EXPECT_THROW(Simulator{scenario}, UserError);
  }
}

}  // namespace
}  // namespace ratecount
