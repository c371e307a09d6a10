#include "processor/tools/evaluation/link_score.hpp"

#include <libsvm/svm.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <memory>
#include <unordered_map>
#include <utility>

#include "processor/tools/simulation/random.hpp"

namespace ratecount::tools {
namespace {

constexpr std::size_t kFewestExamples = 20;
constexpr std::size_t kMostExamples = 1000;
constexpr unsigned kSequenceRange = 4096;

/// How two bursts differ. Each feature is a level from 0, for alike, up to its top level.
struct Difference {
  static constexpr unsigned kTopGap = 7;
  static constexpr unsigned kTopStep = 12;
  static constexpr unsigned kTopSignal = 10;
  static constexpr unsigned kUnknownKind = 2;
  static constexpr unsigned kUnknownStep = kTopStep + 1;
  static constexpr unsigned kUnknownLevel = kTopSignal + 1;
  static constexpr unsigned kCells =
      (kUnknownKind + 1) * (kTopGap + 1) * (kUnknownStep + 1) * (kUnknownLevel + 1);

  unsigned kind = kUnknownKind;     ///< 0 for the same kind, and 1 for another.
  unsigned gap = 0;                 ///< Doublings of the silence, from 8 s.
  unsigned step = kUnknownStep;     ///< Doublings of the advance in sequence number.
  unsigned signal = kUnknownLevel;  ///< In steps of 2 dB.

  unsigned cell() const {
    return ((kind * (kTopGap + 1) + gap) * (kUnknownStep + 1) + step) * (kUnknownLevel + 1) + signal;
  }

  static Difference of_cell(unsigned cell) {
    const auto take = [&](unsigned levels) { return std::exchange(cell, cell / levels) % levels; };
    const unsigned signal = take(kUnknownLevel + 1);
    const unsigned step = take(kUnknownStep + 1);
    const unsigned gap = take(kTopGap + 1);
    return {cell, gap, step, signal};
  }
};

unsigned doublings(unsigned value) { return static_cast<unsigned>(std::bit_width(value)); }

/// By the mean difference at the sensors that measured both.
unsigned signal_difference(const Signals& earlier, const Signals& later) {
  unsigned total = 0;
  unsigned sensors = 0;
  for (const Signals::Entry& one : earlier.entries()) {
    for (const Signals::Entry& other : later.entries()) {
      if (one.sensor != other.sensor || one.dbm == kUnknownSignal || other.dbm == kUnknownSignal) continue;
      total += static_cast<unsigned>(std::abs(one.dbm - other.dbm));
      ++sensors;
    }
  }
  return sensors == 0 ? Difference::kUnknownLevel : std::min(total / (2 * sensors), Difference::kTopSignal);
}

Difference difference_of(const HeardBurst& earlier, const HeardBurst& later) {
  const Duration silence = std::clamp(later.start - earlier.last, Duration::zero(), kLongestLink);
  Difference difference{.gap = doublings(static_cast<unsigned>(silence / std::chrono::seconds{8})),
                        .signal = signal_difference(earlier.signals, later.signals)};
  if (earlier.kind != 0 && later.kind != 0) difference.kind = earlier.kind == later.kind ? 0 : 1;
  if (earlier.last_sequence != kUnknownSequence && later.first_sequence != kUnknownSequence) {
    difference.step =
        doublings(static_cast<unsigned>(later.first_sequence - earlier.last_sequence) % kSequenceRange);
  }
  return difference;
}

using FeatureRow = std::array<svm_node, 8>;

/// For each feature that can be unknown, whether it is; and each level scaled to lie between 0 and 1.
FeatureRow feature_row(const Difference& difference) {
  const auto scaled = [](unsigned level, unsigned top) { return level > top ? 0.5 : 1.0 * level / top; };
  const auto unknown = [](unsigned level, unsigned top) { return level > top ? 1.0 : 0.0; };
  return {{{1, scaled(difference.gap, Difference::kTopGap)},
           {2, scaled(difference.kind, 1)},
           {3, unknown(difference.kind, 1)},
           {4, scaled(difference.step, Difference::kTopStep)},
           {5, unknown(difference.step, Difference::kTopStep)},
           {6, scaled(difference.signal, Difference::kTopSignal)},
           {7, unknown(difference.signal, Difference::kTopSignal)},
           {-1, 0}}};
}

/// A sample of the repeats in which every address has the same chance, so that a few chatty devices do not
/// stand for all.
std::vector<BurstPair> sample_repeats(std::span<const HeardBurst> bursts, std::span<const BurstPair> repeats,
                                      SeededRandom& random) {
  std::unordered_map<std::uint64_t, std::size_t> positions;
  std::vector<std::vector<BurstPair>> by_address;
  for (const BurstPair& pair : repeats) {
    const auto [position, is_new] = positions.try_emplace(bursts[pair.later].id, by_address.size());
    if (is_new) by_address.emplace_back();
    by_address[position->second].push_back(pair);
  }
  std::vector<BurstPair> sample(std::min(repeats.size(), kMostExamples));
  for (BurstPair& pair : sample) {
    const std::vector<BurstPair>& own = by_address[random.bits() % by_address.size()];
    pair = own[random.bits() % own.size()];
  }
  return sample;
}

/// A burst of another address from shortly before this one, if a few draws find one.
const HeardBurst* draw_stranger(std::span<const HeardBurst> bursts, std::size_t later, SeededRandom& random) {
  const std::span before = bursts.first(later);
  const std::span recent(
      std::ranges::lower_bound(before, bursts[later].start - kLongestLink, {}, &HeardBurst::start),
      before.end());
  for (int draw = 0; draw < 8 && !recent.empty(); ++draw) {
    const HeardBurst& drawn = recent[random.bits() % recent.size()];
    if (drawn.id != bursts[later].id) return &drawn;
  }
  return nullptr;
}

/// Rows of one device and of two in turn.
std::vector<FeatureRow> training_rows(std::span<const HeardBurst> bursts,
                                      std::span<const BurstPair> repeats) {
  SeededRandom random(1);
  std::vector<FeatureRow> rows;
  for (const BurstPair& pair : sample_repeats(bursts, repeats, random)) {
    const HeardBurst* stranger = draw_stranger(bursts, pair.later, random);
    if (stranger == nullptr) continue;
    Difference same = difference_of(bursts[pair.earlier], bursts[pair.later]);
    // Many devices draw a new sequence number with a new address, which no repeat can show. Half of the
    // examples do so, or the score would refuse every such link.
    if (same.step != Difference::kUnknownStep && random.chance(0.5))
      same.step = doublings(random.below(kSequenceRange));
    rows.push_back(feature_row(same));
    rows.push_back(feature_row(difference_of(*stranger, bursts[pair.later])));
  }
  return rows;
}

}  // namespace

std::optional<LinkScore> LinkScore::learn(std::span<const HeardBurst> bursts,
                                          std::span<const BurstPair> repeats) {
  std::vector<FeatureRow> rows = training_rows(bursts, repeats);
  if (rows.size() < 2 * kFewestExamples) return std::nullopt;
  std::vector<svm_node*> inputs;
  std::vector<double> labels;
  for (FeatureRow& row : rows) {
    inputs.push_back(row.data());
    labels.push_back(labels.size() % 2 == 0 ? 1 : -1);
  }
  const svm_problem problem{static_cast<int>(inputs.size()), labels.data(), inputs.data()};
  // Without probabilities, libsvm draws no random numbers.
  const svm_parameter parameters{.svm_type = C_SVC,
                                 .kernel_type = RBF,
                                 .gamma = 1,
                                 .cache_size = 32,
                                 .eps = 1e-3,
                                 .C = 1,
                                 .shrinking = 1};
  svm_set_print_string_function([](const char*) {});
  const auto destroy = [](svm_model* model) { svm_free_and_destroy_model(&model); };
  const std::unique_ptr<svm_model, decltype(destroy)> model(svm_train(&problem, &parameters), destroy);
  LinkScore score;
  score.scores_.resize(Difference::kCells);
  for (unsigned cell = 0; cell < Difference::kCells; ++cell)
    svm_predict_values(model.get(), feature_row(Difference::of_cell(cell)).data(), &score.scores_[cell]);
  return score;
}

double LinkScore::operator()(const HeardBurst& earlier, const HeardBurst& later) const {
  return scores_[difference_of(earlier, later).cell()];
}

}  // namespace ratecount::tools
