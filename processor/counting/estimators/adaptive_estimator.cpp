#include "processor/counting/estimators/adaptive_estimator.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "schemas/kind.hpp"

namespace ratecount::counting {
namespace {

// In seconds.
constexpr double kUsualInterval = 60;    // Of a phone about which nothing is known.
constexpr double kFastestInterval = 5;   // No phone keeps up a faster pace.
constexpr double kLongestKindGap = 600;  // The most that one scan vouches for.
constexpr double kPaceFading = 300;
constexpr double kCrowdFading = 600;

// The fitted constants. Among K other kinds, a scan stands for kAllowanceSeconds * K / (K + kAllowanceKinds)
// of further phones of its own kind.
constexpr double kAllowanceSeconds = 600;
constexpr double kAllowanceKinds = 190;

double seconds_listened(Time from, Time to, const Spans& listened) {
  return to_seconds(to - from - listened.gaps_in({from, to}));
}

/// A gap's variance is taken to be that of exponential intervals, which is half their mean square.
Dwell from_gap(double gap) { return {gap, gap * gap / 2}; }

/// An address that was heard before is one device, present since then. `first_credit` is what its first burst
/// stood for.
Dwell from_known_address(const Burst& burst, const Spans& listened, double first_credit) {
  const double gap = seconds_listened(burst.start - *burst.gap, burst.start, listened);
  Dwell dwell = from_gap(gap);
  // The wait before its first burst was a guess, which the first real gap improves.
  if (burst.present_for <= *burst.gap) dwell.seconds += std::max(gap, kUsualInterval) - first_credit;
  return dwell;
}

/// The share of a kind's scans that its pace alone shows to come from further phones.
double share_beyond_one_phone(double scans, double seconds) {
  // Half an interval is added so that two quick scans do not make a pace.
  const double pace = kFastestInterval * scans / (seconds + kUsualInterval / 2);
  return pace > 1 ? 1 - 1 / (pace * pace) : 0;
}

/// Scans made per scan seen. One that starts during another of its kind is merged into it, as a
/// Geiger counter misses events in its dead time, and the remedy is the same.
double dead_time_factor(double scans, double seconds) {
  constexpr double kLivePrior = 2;  // Seconds; keeps the factor finite.
  return (seconds + kLivePrior) / (std::max(0.0, seconds - scans * to_seconds(kScanLength)) + kLivePrior);
}

}  // namespace

/// The silence since an earlier scan, and what is left of a sum after it. Neighbouring levels mostly share
/// that scan, so the last answer is kept.
class AdaptiveEstimator::Fading {
 public:
  struct Step {
    double silence = 0;
    double kept = 1;
  };

  Fading(Time now, const Spans& listened, double lifetime)
      : now_(now), listened_(listened), lifetime_(lifetime), since_(now) {}

  Step since(Time time) {
    if (time == since_) return step_;
    since_ = time;
    // Sums outlast a short outage, as kinds do.
    step_.silence =
        now_ - time <= kKindMemory ? seconds_listened(time, now_, listened_) : to_seconds(now_ - time);
    step_.kept = std::exp(-step_.silence / lifetime_);
    return step_;
  }

 private:
  Time now_;
  const Spans& listened_;
  double lifetime_;
  Time since_;
  Step step_;
};

Dwell AdaptiveEstimator::add(const Burst& burst, const Spans& listened, Duration window) {
  // A soft boundary is counted as the mean of this many hard ones. Otherwise a chatty phone that is
  // probably outside would fill its kind's whole timeline.
  constexpr std::size_t kSoftLevels = 8;
  std::array<Dwell, kSoftLevels> dwells;
  const bool hard = burst.inside >= 1 && crowds_.further.empty();
  if (hard || burst.gap || !burst.local) {
    add(burst, listened, window, std::span(dwells).first(1));
    return {burst.inside * dwells[0].seconds, burst.inside * dwells[0].variance};
  }
  const auto levels = static_cast<std::size_t>(std::lround(std::clamp(burst.inside, 0.0, 1.0) * kSoftLevels));
  add(burst, listened, window, std::span(dwells).first(levels));
  Dwell mean;
  for (const Dwell& dwell : std::span(dwells).first(levels))
    mean += {dwell.seconds / kSoftLevels, dwell.variance / kSoftLevels};
  return mean;
}

void AdaptiveEstimator::add(const Burst& burst, const Spans& listened, Duration window,
                            std::span<Dwell> dwells) {
  // After a long time without listening nothing is known, just as at the first start.
  const Span silence{std::exchange(last_burst_, burst.start), burst.start};
  if (!first_burst_ || (silence.length() > kKindMemory && listened.overlap(silence) < kKindMemory / 3)) {
    first_burst_ = burst.start;
    crowds_ = {.first = {.last = burst.start}};
  }
  if (dwells.empty()) return;
  const double guess =
      std::min(to_seconds(std::max(burst.start - *first_burst_, least_coverage(window))), kUsualInterval);
  // Some phones use random addresses that look like a manufacturer's, so such an address has to come twice.
  const bool on_trial = !burst.local && marks_random_addresses(burst);
  if (burst.gap) {
    std::ranges::fill(dwells, from_known_address(burst, listened, on_trial ? 0 : kUsualInterval));
  } else if (burst.local) {
    add_new_address(burst, listened, guess, window, dwells);
  } else if (on_trial && burst.present_for == Duration::zero()) {
    std::ranges::fill(dwells, Dwell{});
  } else {
    std::ranges::fill(dwells, Dwell{guess, guess * guess});
  }
}

void AdaptiveEstimator::add_new_address(const Burst& burst, const Spans& listened, double guess,
                                        Duration window, std::span<Dwell> dwells) {
  const Time now = burst.start;
  Kind& kind = find_kind(burst);
  kind.reach(dwells.size());
  if (dwells.size() > crowds_.further.size() + 1) {
    crowds_.further.resize(dwells.size() - 1, {.last = *first_burst_});
  }

  // Soon after a cold start a new kind was probably there all along. Later it may be passing by.
  const double running = to_seconds(now - *first_burst_);
  const double first_gap = running < kLongestKindGap ? std::max(running, guess) : guess;
  // One window cannot take more of that time than its own length.
  const double first_credit = std::min(first_gap, std::max(guess, to_seconds(window)));

  Fading pace_fading(now, listened, kPaceFading);
  Fading crowd_fading(now, listened, kCrowdFading);
  for (std::size_t level = 0; level < dwells.size(); ++level) {
    Pace& pace = kind[level];
    dwells[level] = {};
    if (now - pace.last < kScanLength) continue;
    double gap = first_gap;
    Dwell first_phone = from_gap(first_credit);
    if (now - pace.last <= kKindMemory) {
      const auto [silence, kept] = pace_fading.since(pace.last);
      pace = {now, pace.scans * kept + 1, pace.seconds * kept + silence};
      gap = std::min(silence, kLongestKindGap);
      first_phone = from_gap(gap);
    } else {
      pace = {now};
    }

    double interval = guess;
    if (burst.kind == 0) {
      first_phone = {};  // Without elements all phones look alike, so gaps between them say nothing.
    } else {
      interval = std::max(crowd_interval(crowds_[level], now, gap, crowd_fading),
                          kUsualInterval * share_beyond_one_phone(pace.scans, pace.seconds));
    }
    const double further_phones = interval * dead_time_factor(pace.scans, pace.seconds);
    dwells[level] = {first_phone.seconds + further_phones,
                     first_phone.variance + further_phones * further_phones};
  }
}

bool AdaptiveEstimator::marks_random_addresses(const Burst& burst) const {
  return is_sniffer_kind(burst.kind) || !kinds_.empty();
}

AdaptiveEstimator::Kind* AdaptiveEstimator::kind_on_lower_bands(const Burst& burst) {
  constexpr std::uint16_t kSixGigahertzBand = 5925;  // MHz
  if (burst.mhz < kSixGigahertzBand || family_of(burst.kind) == 0) return nullptr;
  Kind* latest = nullptr;
  for (std::size_t slot = 0; slot < kinds_.size(); ++slot) {
    if (families_[slot] != family_of(burst.kind) || keys_[slot] == model_of(burst.kind)) continue;
    if (latest == nullptr || kinds_[slot].first.last > latest->first.last) latest = &kinds_[slot];
  }
  return latest != nullptr && burst.start - latest->first.last <= kKindMemory ? latest : nullptr;
}

AdaptiveEstimator::Kind& AdaptiveEstimator::find_kind(const Burst& burst) {
  if (Kind* kind = kind_on_lower_bands(burst)) return *kind;
  const std::uint64_t key = model_of(burst.kind);
  const Time now = burst.start;
  auto slot = static_cast<std::size_t>(std::ranges::find(keys_, key) - keys_.begin());
  if (slot < kinds_.size()) {
    families_[slot] = family_of(burst.kind);
    return kinds_[slot];
  }
  const auto stalest = std::ranges::min_element(kinds_, {}, [](const Kind& kind) { return kind.first.last; });
  if (kinds_.size() == kMaxKinds || (stalest != kinds_.end() && now - stalest->first.last > kKindMemory)) {
    slot = static_cast<std::size_t>(stalest - kinds_.begin());
  } else {
    keys_.emplace_back();
    families_.emplace_back();
    kinds_.emplace_back();
  }
  keys_[slot] = key;
  families_[slot] = family_of(burst.kind);
  return kinds_[slot] = {};
}

/// What a scan stands for beyond its kind's first phone, judged by the other kinds present. Then records it.
double AdaptiveEstimator::crowd_interval(Crowd& crowd, Time now, double kind_gap, Fading& fading) {
  const double kept = fading.since(crowd.last).kept;
  crowd.last = now;
  crowd.observed_seconds = crowd.observed_seconds * kept + kCrowdFading * (1 - kept);
  const double others =
      std::max(0.0, crowd.kind_seconds * kept / (crowd.observed_seconds + kUsualInterval) - 1);
  crowd.kind_seconds = crowd.kind_seconds * kept + kind_gap;
  crowd.kind_silence = crowd.kind_silence * kept + from_gap(kind_gap).variance;
  // Most kinds are rare, so their mean silence shows how often single phones scan here. It keeps a crowd
  // of busy phones from being weighed as idle ones.
  return std::min(kAllowanceSeconds * others / (others + kAllowanceKinds),
                  crowd.kind_silence / crowd.kind_seconds);
}

}  // namespace ratecount::counting
