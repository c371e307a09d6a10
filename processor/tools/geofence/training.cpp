#include "processor/tools/geofence/training.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <span>
#include <unordered_set>

#include "common/error.hpp"
#include "processor/tools/geofence/svm.hpp"
#include "processor/tools/simulation/random.hpp"

namespace ratecount::tools {
namespace {

/// More would slow training and counting, and a smooth boundary gains little from them.
constexpr std::size_t kMostTrainingBursts = 1500;
constexpr std::size_t kFewestTrainingBursts = 10;
constexpr Duration kLongestFoldMargin = std::chrono::minutes{10};

using Samples = std::span<const GeofenceSample>;
using SignalVectors = std::vector<config::SignalVector>;

int strongest_level(const config::SignalVector& signals) {
  return config::model_level(std::ranges::max(signals, {}, config::model_level));
}

/// The limit that puts the largest share of both sides right.
int best_limit(const SignalVectors& inside, const SignalVectors& outside) {
  // What is gained by counting the bursts at each level, from -1 dBm down.
  std::array<double, -config::kUnheardDbm> gain{};
  const auto add = [&](const SignalVectors& side, double sign) {
    for (const config::SignalVector& signals : side) {
      gain.at(static_cast<std::size_t>(-1 - strongest_level(signals))) +=
          sign / static_cast<double>(side.size());
    }
  };
  add(inside, 1);
  add(outside, -1);
  std::partial_sum(gain.begin(), gain.end(), gain.begin());
  return -1 - static_cast<int>(std::ranges::max_element(gain) - gain.begin());
}

config::GeofenceModel fit_balanced(SignalVectors inside, SignalVectors outside, unsigned seed) {
  const std::size_t size = std::min({inside.size(), outside.size(), kMostTrainingBursts});
  SeededRandom random(seed);
  for (SignalVectors* side : {&inside, &outside}) {
    for (std::size_t at = 0; at < size; ++at) {
      std::swap((*side)[at], (*side)[at + random.below(static_cast<unsigned>(side->size() - at))]);
    }
    side->resize(size);
  }
  return fit_svm(inside, outside, seed);
}

template <class Keep>
SignalVectors vectors_of(Samples samples, Keep keep) {
  SignalVectors vectors;
  for (const GeofenceSample& sample : samples) {
    if (keep(sample)) vectors.push_back(sample.signals);
  }
  return vectors;
}

struct Fold {
  Samples test;
  SignalVectors training;
  bool shares_devices = false;
};

Fold make_fold(Samples side, std::size_t number) {
  const std::size_t begin = side.size() * number / kGeofenceFolds;
  const std::size_t end = side.size() * (number + 1) / kGeofenceFolds;
  Fold fold{.test = side.subspan(begin, end - begin)};
  std::unordered_set<std::uint64_t> ids;
  for (const GeofenceSample& sample : fold.test) ids.insert(sample.id);

  // The margin is at most a quarter of the fold's length on each side, so that a short walk keeps enough.
  const std::size_t reach = fold.test.size() / 4;
  const auto is_apart = [&](const GeofenceSample& sample) {
    const auto at = static_cast<std::size_t>(&sample - side.data());
    if (at < begin) return at + reach < begin || side[begin].time - sample.time > kLongestFoldMargin;
    return at >= end && (at >= end + reach || sample.time - side[end - 1].time > kLongestFoldMargin);
  };
  fold.training =
      vectors_of(side, [&](const auto& sample) { return is_apart(sample) && !ids.contains(sample.id); });
  fold.shares_devices = fold.training.size() < kFewestTrainingBursts;
  if (fold.shares_devices) fold.training = vectors_of(side, is_apart);
  return fold;
}

void score_fold(Samples test, bool inside, const config::GeofencePredictor& predict, int limit,
                SideScore& score) {
  const double share = 1 / static_cast<double>(score.bursts);
  for (const GeofenceSample& sample : test) {
    const double probability = predict(sample.signals);
    score.mean_probability += share * probability;
    if ((probability >= 0.5) == inside) score.correct += share;
    if ((strongest_level(sample.signals) >= limit) == inside) score.correct_by_limit += share;
  }
}

void prepare_side(std::vector<GeofenceSample>& side, std::string_view name) {
  std::erase_if(side, [](const GeofenceSample& sample) { return std::ranges::min(sample.signals) >= 0; });
  if (side.size() < kFewestGeofenceBursts) {
    throw UserError(fmt::format("the {} captures hold {} bursts with a signal, and a geofence needs {}", name,
                                side.size(), kFewestGeofenceBursts),
                    "Capture for longer or with more phones, in a format that has signals, such as radiotap");
  }
  std::ranges::stable_sort(side, {}, &GeofenceSample::time);
}

}  // namespace

TrainedGeofence train_geofence(std::vector<std::string> sensors, std::vector<GeofenceSample> inside,
                               std::vector<GeofenceSample> outside, unsigned seed) {
  prepare_side(inside, "inside");
  prepare_side(outside, "outside");
  TrainedGeofence trained{.inside = {inside.size()}, .outside = {outside.size()}};
  for (std::size_t number = 0; number < kGeofenceFolds; ++number) {
    const Fold in = make_fold(inside, number);
    const Fold out = make_fold(outside, number);
    const config::GeofencePredictor predict(fit_balanced(in.training, out.training, seed));
    const int limit = best_limit(in.training, out.training);
    score_fold(in.test, true, predict, limit, trained.inside);
    score_fold(out.test, false, predict, limit, trained.outside);
    trained.folds_share_devices |= in.shares_devices || out.shares_devices;
  }
  const auto all = [](const GeofenceSample&) { return true; };
  trained.best_limit = best_limit(vectors_of(inside, all), vectors_of(outside, all));
  trained.model = fit_balanced(vectors_of(inside, all), vectors_of(outside, all), seed);
  trained.model.sensors = std::move(sensors);
  return trained;
}

std::string describe_training(const TrainedGeofence& trained) {
  std::string text = fmt::format("{:<9}{:>8}{:>10}{:>18}\n", "side", "bursts", "correct", "mean Pr(inside)");
  for (const auto& [name, side] : {std::pair{"inside", trained.inside}, {"outside", trained.outside}}) {
    text += fmt::format("{:<9}{:>8}{:>9.1f}%{:>18.2f}\n", name, side.bursts, 100 * side.correct,
                        side.mean_probability);
  }
  text += fmt::format("\nCross-validated accuracy: {:.1f}% ({} folds in time; chance is 50%)\n",
                      100 * trained.accuracy(), kGeofenceFolds);
  text += fmt::format("A plain signal limit:     {:.1f}% (min_signal = {})\n", 100 * trained.limit_accuracy(),
                      trained.best_limit);
  if (trained.folds_share_devices) {
    text += "One side has too few devices to keep them apart between folds, so these figures are too good.\n";
  }
  if (trained.accuracy() < 0.8) {
    text +=
        "The two sides overlap widely. Check that each capture holds only its own side, or move a sensor.\n";
  }
  if (trained.outside.mean_probability > 0.1) {
    text += "Bursts from outside still count in part. Set min_signal too, so that an empty area reads 0.\n";
  }
  if (trained.accuracy() < trained.limit_accuracy() + 0.01) {
    text += "The geofence separates these captures no better than the limit, which is simpler.\n";
  }
  return text;
}

}  // namespace ratecount::tools
