#include "processor/counting/estimators/adaptive_estimator.hpp"

#include <algorithm>
#include <cmath>

namespace ratecount {
namespace {

/// A sweep over the channels is heard for about this long, whatever addresses it uses.
constexpr Duration kScanLength = std::chrono::seconds{1};

// In seconds.
constexpr double kUsualInterval = 60;    // Of a phone about which nothing is known.
constexpr double kFastestInterval = 5;   // No phone keeps up a faster pace.
constexpr double kLongestKindGap = 600;  // The most that one scan vouches for.
constexpr double kPaceFading = 300;
constexpr double kCrowdFading = 600;

// The two fitted constants: the interval of an idle phone as a sniffer hears it, and the number of
// kinds present at which a scan is as likely as not to come from a further phone of its kind.
constexpr double kCrowdInterval = 180;
constexpr double kCrowdKinds = 55;

double seconds_listened(Time from, Time to, const Spans& listened) {
  return to_seconds(to - from - listened.gaps_in({from, to}));
}

/// A gap's variance is taken to be that of exponential intervals, which is half their mean square.
Dwell from_gap(double gap, double share) { return {share * gap, share * gap * gap / 2}; }

/// An address that was heard before is one device, present since then.
Dwell from_known_address(const Burst& burst, const Spans& listened) {
  const double gap = seconds_listened(burst.start - *burst.gap, burst.start, listened);
  Dwell dwell = from_gap(gap, burst.inside);
  // The wait before its first burst was a guess, which the first real gap improves.
  if (burst.present_for <= *burst.gap) dwell.seconds += burst.inside * std::max(0.0, gap - kUsualInterval);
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

Dwell AdaptiveEstimator::add(const Burst& burst, const Spans& listened, Duration first_guess) {
  if (!first_burst_) first_burst_ = last_scan_ = burst.start;
  if (burst.inside <= 0) return {};
  if (burst.gap) return from_known_address(burst, listened);
  const double guess =
      std::min(to_seconds(std::max(burst.start - *first_burst_, first_guess)), kUsualInterval);
  if (burst.local) return add_new_address(burst, listened, guess);
  return {burst.inside * guess, burst.inside * guess * guess};
}

Dwell AdaptiveEstimator::add_new_address(const Burst& burst, const Spans& listened, double guess) {
  const Time now = burst.start;
  const auto levels = std::min(kLevels, static_cast<std::size_t>(std::lround(burst.inside * kLevels)));
  if (levels == 0) return {};
  Kind& kind = find_kind(burst.kind, now);

  double share = 0;  // Of a new scan, after what continues the previous one.
  Dwell first_phone;
  for (std::optional<Time>& previous : std::span(kind.last_at_level).first(levels)) {
    if (previous && now - *previous < kScanLength) continue;
    const Dwell part = from_gap(kind_gap(previous, now, listened, guess), 1.0 / kLevels);
    first_phone.seconds += part.seconds;
    first_phone.variance += part.variance;
    share += 1.0 / kLevels;
    previous = now;
  }
  if (share == 0) return {};

  if (now > kind.last) {
    const double silence = seconds_listened(kind.last, now, listened);
    const double kept = std::exp(-silence / kPaceFading);
    kind.scans = kind.scans * kept + share;
    kind.seconds = kind.seconds * kept + silence;
    kind.last = now;
  }

  double interval = guess;
  if (burst.kind == 0) {
    first_phone = {};  // Without elements all phones look alike, so gaps between them say nothing.
  } else {
    interval = std::max(crowd_interval(now, first_phone, listened),
                        kUsualInterval * share_beyond_one_phone(kind.scans, kind.seconds));
  }
  const double further_phones = interval * dead_time_factor(kind.scans, kind.seconds);
  return {first_phone.seconds + share * further_phones,
          first_phone.variance + share * further_phones * further_phones};
}

AdaptiveEstimator::Kind& AdaptiveEstimator::find_kind(std::uint64_t digest, Time now) {
  auto slot = static_cast<std::size_t>(std::ranges::find(digests_, digest) - digests_.begin());
  if (slot < kinds_.size()) {
    if (now - kinds_[slot].last <= kKindMemory) return kinds_[slot];
  } else {
    const auto stalest = std::ranges::min_element(kinds_, {}, &Kind::last);
    if (kinds_.size() == kMaxKinds || (stalest != kinds_.end() && now - stalest->last > kKindMemory)) {
      slot = static_cast<std::size_t>(stalest - kinds_.begin());
    } else {
      digests_.emplace_back();
      kinds_.emplace_back();
    }
  }
  digests_[slot] = digest;
  return kinds_[slot] = Kind{.last = now};
}

/// How long at least one phone of a kind has been present since the kind's previous scan.
double AdaptiveEstimator::kind_gap(std::optional<Time> previous, Time now, const Spans& listened,
                                   double guess) const {
  if (previous && now - *previous <= kKindMemory) {
    return std::min(seconds_listened(*previous, now, listened), kLongestKindGap);
  }
  // Soon after a cold start a new kind was probably there all along. Later it may be passing by.
  const double running = to_seconds(now - *first_burst_);
  return running < kLongestKindGap ? std::max(running, guess) : guess;
}

/// What a scan stands for beyond its kind's first phone, judged by the other kinds present. Then records it.
double AdaptiveEstimator::crowd_interval(Time now, const Dwell& first_phone, const Spans& listened) {
  // The crowd outlasts a short outage, as its kinds do.
  const bool recent = now - last_scan_ <= kKindMemory;
  const double kept = std::exp(
      -(recent ? seconds_listened(last_scan_, now, listened) : to_seconds(now - last_scan_)) / kCrowdFading);
  last_scan_ = now;
  observed_seconds_ = observed_seconds_ * kept + kCrowdFading * (1 - kept);
  const double others = std::max(0.0, kind_seconds_ * kept / (observed_seconds_ + kUsualInterval) - 1);
  kind_seconds_ = kind_seconds_ * kept + first_phone.seconds;
  kind_silence_ = kind_silence_ * kept + first_phone.variance;
  // Most kinds are rare, so their mean silence shows how often single phones scan here. It keeps a crowd
  // of busy phones from being weighed as idle ones.
  return std::min(kCrowdInterval * others / (others + kCrowdKinds), kind_silence_ / kind_seconds_);
}

}  // namespace ratecount
