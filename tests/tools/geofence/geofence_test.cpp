#include <gmock/gmock.h>

#include <cmath>

#include "common/error.hpp"
#include "common/files.hpp"
#include "processor/config/geofence_file.hpp"
#include "processor/tools/geofence/training.hpp"
#include "processor/tools/simulation/random.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// Bursts of distinct addresses whose signals scatter by 4 dB around the given ones.
std::vector<GeofenceSample> samples_around(const SignalVector& centre, std::uint64_t count) {
  SeededRandom random(count);
  std::vector<GeofenceSample> samples;
  for (std::uint64_t number = 0; number < count; ++number) {
    samples.push_back({Time{10s * number}, number, centre});
    for (std::int8_t& dbm : samples.back().signals) {
      if (dbm != kUnknownSignal) dbm = static_cast<std::int8_t>(std::lround(random.normal(dbm, 4)));
    }
  }
  return samples;
}

TEST(Geofence, SeparatesWhatNoSignalLimitCan) {
  const TrainedGeofence trained =
      train_geofence({"a", "b c"}, samples_around({-55, -70}, 200), samples_around({-70, -55}, 300), 1);
  EXPECT_GT(trained.accuracy(), 0.97);
  EXPECT_LT(trained.limit_accuracy(), 0.6);

  const test::TempDir folder;
  write_file(folder.path() / "fence", format_geofence_model(trained.model), "geofence");
  const Geofence fence = load_geofence(folder.path() / "fence");
  EXPECT_THAT(fence.sensors, testing::ElementsAre("a", "b c"));
  EXPECT_GT(fence.inside(SignalVector{-55, -70}), 0.95);
  EXPECT_LT(fence.inside(SignalVector{-70, -55}), 0.05);
}

TEST(Geofence, ASensorThatHearsNothingIsEvidenceToo) {
  const auto inside = samples_around({-60, -75}, 60), outside = samples_around({-60, kUnknownSignal}, 70);
  EXPECT_GT(train_geofence({"a", "b"}, inside, outside, 1).accuracy(), 0.95);
}

TEST(Geofence, TheLongerCaptureDoesNotWin) {
  const TrainedGeofence trained =
      train_geofence({"a"}, samples_around({-60}, 150), samples_around({-68}, 1500), 1);
  // Means one deviation from the middle: 84% is the best possible on each side.
  EXPECT_NEAR(trained.inside.correct, 0.84, 0.08);
  EXPECT_NEAR(trained.outside.correct, 0.84, 0.08);
  EXPECT_NEAR(GeofencePredictor(trained.model)(SignalVector{-64}), 0.5, 0.15);
  EXPECT_NEAR(trained.best_limit, -64, 1);
}

TEST(Geofence, RememberingDevicesEarnsNoAccuracy) {
  // Each device keeps one of 256 signal patterns, which says nothing of its side.
  const auto devices = [](std::uint64_t seed, bool random_addresses) {
    SeededRandom random(seed);
    std::vector<GeofenceSample> samples;
    for (std::uint64_t device = 0; device < 25; ++device) {
      SignalVector signals(8);
      for (std::int8_t& dbm : signals) dbm = random.chance(0.5) ? -30 : -90;
      for (std::uint64_t burst = 0; burst < 8; ++burst) {
        // Fixed addresses come back all day; random ones are tied to their device only by time.
        samples.push_back(random_addresses
                              ? GeofenceSample{Time{1h * device + 1min * burst}, random.bits(), signals}
                              : GeofenceSample{Time{1h * burst + 1min * (device / 5)}, device, signals});
      }
    }
    return samples;
  };
  const std::vector<std::string> sensors{"a", "b", "c", "d", "e", "f", "g", "h"};
  const TrainedGeofence by_time = train_geofence(sensors, devices(1, true), devices(2, true), 1);
  EXPECT_LT(by_time.accuracy(), 0.7);
  EXPECT_FALSE(by_time.folds_share_devices);
  // Here every fold holds every device, and the report must own up to that.
  const TrainedGeofence shared = train_geofence(sensors, devices(1, false), devices(2, false), 1);
  EXPECT_GT(shared.accuracy(), 0.85);
  EXPECT_THAT(describe_training(shared), HasSubstr("too good"));
}

TEST(Geofence, ASeedGivesOneModelWhichItsFileKeeps) {
  const auto train = [](unsigned seed) {
    return train_geofence({"a"}, samples_around({-60}, 50), samples_around({-70}, 90), seed).model;
  };
  EXPECT_EQ(train(1), train(1));
  EXPECT_NE(train(1), train(2));
  EXPECT_EQ(parse_geofence_model(format_geofence_model(train(1)), "fence"), train(1));
}

TEST(Geofence, RefusesTooFewBurstsWithASignal) {
  const auto train = [] {
    train_geofence({"a"}, samples_around({-60}, 50), samples_around({kUnknownSignal}, 50), 1);
  };
  EXPECT_THAT(train, ThrowsMessage<UserError>(HasSubstr("the outside captures hold 0 bursts with a signal")));
}

TEST(Geofence, RefusesEveryDamagedFile) {
  const std::string whole =
      "ratecount-geofence 1\r\nsensor a\nkernel_width 8\nbias 0.5\nsigmoid -2 0\nvector 1 -50\nend";
  const auto reading = [](const std::string& text) {
    return [=] { return parse_geofence_model(text, "fence"); };
  };
  EXPECT_NEAR(GeofencePredictor(reading(whole)())(SignalVector{-58}),
              1 / (1 + std::exp(-2 * (std::exp(-0.5) - 0.5))), 1e-12);
  for (std::size_t size = 0; size < whole.size(); ++size)
    EXPECT_THROW(reading(whole.substr(0, size))(), UserError);
  for (const auto& [from, to, message] : std::initializer_list<std::array<std::string_view, 3>>{
           {"ratecount-", "", "fence is not a geofence"},
           {"geofence 1", "geofence 2", "has version 2"},
           {"sensor a", "sensor a\nsensor a", "fence:3"},
           {"width 8", "width 0", "fence:3"},
           {"0.5", "nan", "fence:4"},
           {"-50", "-50 -60", "fence:6"},
       }) {
    EXPECT_THAT(reading(std::string(whole).replace(whole.find(from), from.size(), to)),
                ThrowsMessage<UserError>(HasSubstr(std::string(message))));
  }
}

}  // namespace
}  // namespace ratecount
