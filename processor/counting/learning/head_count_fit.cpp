#include "processor/counting/learning/head_count_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "processor/counting/learning/changes.hpp"
#include "processor/counting/learning/steady_fit.hpp"
#include "processor/counting/learning/weighted_people.hpp"

// docs/method.md gives the reasons for these rules and constants.

namespace ratecount::counting {
namespace {

using Observations = std::span<const Observation>;

/// Whether the sensors tell signals apart, so that there is a limit to learn.
bool have_signals(Observations observations) {
  return std::ranges::any_of(
      observations, [](const Observation& each) { return each.devices.front() > each.devices.back(); });
}

/// The quiet side of a change, without those of the crowd who wait at the door or linger there.
Ladder without_lingerers(const Sides& sides) {
  constexpr float kLingering = 0.5F;
  Ladder devices;
  std::ranges::transform(sides.quiet, sides.busy, devices.begin(), [](float quiet, float busy) {
    return std::clamp(quiet - kLingering * (busy - quiet), 0.F, quiet);
  });
  return devices;
}

/// Compares each count that was made while a crowd came or went with the side that it describes.
void choose_sides(const Calibration& prior, std::span<Observation> observations) {
  std::vector<Observation> steady;
  for (Observation& observation : observations) {
    if (observation.sides && !observation.busy()) observation.devices = without_lingerers(*observation.sides);
    if (!observation.sides || !observation.busy()) steady.push_back(observation);
  }
  if (steady.size() == observations.size()) return;
  const Calibration calibration = fit_steady(prior, steady, OldCounts::fade);
  for (Observation& observation : observations) {
    if (!observation.sides || !observation.busy()) continue;
    const auto miss = [&](const Ladder& devices) {
      return std::abs(root_difference(observation.people, weighted_people(calibration, devices).value));
    };
    const Sides& sides = *observation.sides;
    observation.devices =
        std::ranges::min({observation.devices, sides.busy, sides.quiet, without_lingerers(sides)}, {}, miss);
  }
}

/// Marks the counts that are too unlikely to be believed alone, and that no other count bears out.
std::vector<bool> find_slips(const Calibration& prior, Observations observations,
                             const Circumstances& known) {
  constexpr double kCrowd = 2;
  constexpr double kMostOverCapacity = 1.5;
  std::vector<double> estimates;
  for (const Observation& each : observations)
    estimates.push_back(weighted_people(prior, each.devices).value);
  const auto surprise = [&](std::size_t index) {
    return std::log((observations[index].people + 1) / (estimates[index] + 1));
  };
  const auto is_over_capacity = [&](const Observation& each) {
    return known.capacity && each.people > kMostOverCapacity * *known.capacity + 2;
  };

  const auto bears_out = [&](std::size_t other, std::size_t index) {
    const Observation& count = observations[index];
    const Observation& witness = observations[other];
    const bool apart = std::chrono::abs(witness.time - count.time) >= std::chrono::minutes{1};
    if (count.busy())
      return apart && witness.busy() && std::abs(surprise(other) - surprise(index)) < std::numbers::ln2;
    // Any count of people keeps a wrong "empty" from doing much harm.
    return witness.busy() ? !is_over_capacity(witness) : apart;
  };
  std::vector<bool> slips(observations.size());
  for (std::size_t index = 0; index < observations.size(); ++index) {
    const Observation& count = observations[index];
    const bool far_too_few = known.has_stayers && estimates[index] >= std::max(kCrowd, 3 * count.people);
    slips[index] =
        far_too_few || (count.busy() && (is_over_capacity(count) || side_of_interval(prior, count) != 0));
    for (std::size_t other = 0; other < observations.size() && slips[index]; ++other)
      slips[index] = !bears_out(other, index);
  }
  return slips;
}

/// The counts since the last change, with what was known before the first of them.
struct Epoch {
  Calibration prior;
  Observations counts;
  std::optional<Time> start;  ///< The time of that change, if there was one.
  bool reported = false;  ///< The change overturned a calibration that had settled, so users are told of it.
  bool ending = false;    ///< See Changes::under_way.
  std::optional<PastCalibration> before;  ///< What had been learnt until the change.
};

/// What follows a change at `time`, which lies just before the count `first`.
Epoch after(const Calibration& prior, const Epoch& before, std::size_t first, Time time) {
  const Calibration learnt = fit_steady(before.prior, before.counts.first(first), OldCounts::fade);
  return {
      .prior = prior,
      .counts = before.counts.subspan(first),
      .start = time,
      .reported = true,
      .before = PastCalibration{.calibration = learnt, .from = before.start.value_or(Time{}), .until = time}};
}

Epoch after_move(const Calibration& prior, const Epoch& before, std::size_t first, Time time,
                 std::optional<double> shift) {
  Epoch epoch = after(prior, before, first, time);
  const Calibration& learnt = epoch.before.value().calibration;
  if (learnt.measured && have_signals(before.counts)) epoch.prior = prior_after_move(prior, learnt, shift);
  return epoch;
}

/// Goes through every change that the counts themselves show, and returns what follows the last.
Epoch last_epoch(const Calibration& prior, Epoch epoch) {
  for (;;) {
    const auto [change, under_way] = find_change(epoch.prior, epoch.counts);
    epoch.ending = under_way;
    if (!change) return epoch;
    const Time time = epoch.counts[change->first].time;
    const bool reported = change->had_settled || (epoch.reported && change->first < kCountsToSettle);
    epoch = change->shift ? after_move(prior, epoch, change->first, time, change->shift)
                          : after(prior, epoch, change->first, time);
    epoch.reported = reported;
  }
}

/// A move that the stayers show is ignored if the counts have found it already, or have gone on fitting.
bool counts_overrule(const Epoch& epoch, const Move& move) {
  constexpr Duration kSameMove = std::chrono::weeks{1};
  constexpr std::ptrdiff_t kFittingCounts = 4;
  const auto is_later = [&move](const Observation& each) { return each.time >= move.time && level_of(each); };
  return (epoch.start && *epoch.start > move.time - kSameMove) ||
         std::ranges::count_if(epoch.counts, is_later) >= kFittingCounts;
}

/// `former` are the counts that were made with other sensors, and `current` the rest.
Epoch current_epoch(const Calibration& prior, Observations former, Observations current,
                    const std::optional<Move>& move) {
  Epoch epoch{prior, current};
  if (!former.empty()) {
    const Epoch before = last_epoch(prior, {prior, former});
    epoch = after_move(prior, before, before.counts.size(), former.back().time, std::nullopt);
    epoch.counts = current;
    if (!current.empty() && current.front().time < former.back().time) epoch = {prior, current};
  }
  epoch = last_epoch(prior, epoch);
  if (!move || counts_overrule(epoch, *move)) return epoch;
  const auto first = std::ranges::lower_bound(epoch.counts, move->time, {}, &Observation::time);
  if (first == epoch.counts.begin() && !epoch.prior.measured) return epoch;
  const auto earlier = static_cast<std::size_t>(first - epoch.counts.begin());
  return last_epoch(prior, after_move(prior, epoch, earlier, move->time, move->shift));
}

}  // namespace

HeadCountFit fit_latest(const Calibration& prior, Observations observations,
                        const Circumstances& circumstances) {
  constexpr std::size_t kCountsToRecover = 6;
  std::vector<Observation> all(observations.begin(), observations.end());
  choose_sides(prior, all);
  const std::vector<bool> slips = find_slips(prior, all, circumstances);
  std::vector<Observation> former;
  std::vector<Observation> current;
  for (std::size_t index = 0; index < all.size(); ++index) {
    if (!slips[index]) (all[index].other_sensors ? former : current).push_back(all[index]);
  }

  const Epoch epoch = current_epoch(prior, former, current, circumstances.move);
  HeadCountFit fit{
      .calibration = fit_steady(epoch.prior, epoch.counts, OldCounts::fade),
      .changed_at = epoch.start,
      .before_change = epoch.before,
      .no_longer_fits = epoch.ending || (epoch.reported && epoch.counts.size() < kCountsToRecover)};
  fit.calibration.doubtful = fit.no_longer_fits;
  const std::size_t set_aside = current.size() - epoch.counts.size();
  std::size_t passed = 0;  // Of `current`.
  for (std::size_t index = 0; index < all.size(); ++index) {
    const bool used = !slips[index] && !all[index].other_sensors && passed++ >= set_aside;
    fit.verdicts.push_back(
        {used, !slips[index] && (!used || side_of_interval(fit.calibration, all[index]) == 0)});
  }
  return fit;
}

}  // namespace ratecount::counting
