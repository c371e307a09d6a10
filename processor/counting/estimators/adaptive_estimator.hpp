#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "processor/counting/burst.hpp"
#include "processor/counting/spans.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount {

/// The time in the area that one burst stands for. Over a window of length w,
/// devices = sum(seconds) / w, with variance sum(variance) / w^2.
struct Dwell {
  double seconds = 0;
  double variance = 0;
};

/// The default estimator: a rate model in which each burst has an interval of its own.
/// docs/method.md gives the reasons for each rule and constant.
class AdaptiveEstimator {
 public:
  /// Beyond this many kinds, the one that was silent longest is forgotten.
  static constexpr std::size_t kMaxKinds = 256;

  /// A kind that was silent this long has left.
  static constexpr Duration kKindMemory = std::chrono::minutes{30};

  /// Takes one area's bursts in order of their start, including those from outside. A burst does not stand
  /// for the gaps in `listened`, since no window is averaged over those. At a cold start, the guess for a
  /// new device rises from `first_guess` to a minute, so that it cannot swamp a shorter window.
  Dwell add(const Burst& burst, const Spans& listened = {}, Duration first_guess = std::chrono::minutes{1});

  std::size_t kinds() const { return kinds_.size(); }

 private:
  friend struct Stored<AdaptiveEstimator>;

  /// A soft boundary is counted as the mean of this many hard ones. Otherwise a chatty phone that is
  /// probably outside would fill its kind's whole timeline.
  static constexpr std::size_t kLevels = 8;

  /// The scans that phones of one kind made from new addresses.
  struct Kind {
    std::array<std::optional<Time>, kLevels> last_at_level;
    Time last;
    double scans = 0;    ///< Recent scans, with older ones fading.
    double seconds = 0;  ///< The time that they took, fading alike.
  };

  Dwell add_new_address(const Burst& burst, const Spans& listened, double guess);
  Kind& find_kind(std::uint64_t digest, Time now);
  double kind_gap(std::optional<Time> previous, Time now, const Spans& listened, double guess) const;
  double crowd_interval(Time now, const Dwell& first_phone, const Spans& listened);

  std::vector<std::uint64_t> digests_;  ///< Of kinds_, kept apart for a quick search.
  std::vector<Kind> kinds_;
  std::optional<Time> first_burst_;
  Time last_scan_;
  double kind_seconds_ = 0;  ///< Fading sum of kind gaps.
  double kind_silence_ = 0;  ///< Of half their squares: the integral of the time since a kind's last scan.
  double observed_seconds_ = 0;  ///< The time that they cover, fading alike.
};

}  // namespace ratecount
