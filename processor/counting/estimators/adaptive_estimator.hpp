#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "processor/counting/burst.hpp"
#include "processor/counting/spans.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// A sweep over the channels is heard for about this long, whatever addresses it uses.
inline constexpr Duration kScanLength = std::chrono::seconds{1};

/// The time in the area that one burst stands for. Over a window of length w,
/// devices = sum(seconds) / w, with variance sum(variance) / w^2.
struct Dwell {
  double seconds = 0;
  double variance = 0;

  Dwell& operator+=(const Dwell& other) {
    seconds += other.seconds;
    variance += other.variance;
    return *this;
  }
};

/// The shortest listening time within a window from which a rate can be estimated.
constexpr Duration least_coverage(Duration window) {
  return std::min<Duration>(std::chrono::minutes{1}, window / 4);
}

/// The default estimator: a rate model in which each burst has an interval of its own. It can count within
/// several nested boundaries at once, called levels; level 0 is the widest.
/// docs/method.md gives the reasons for each rule and constant.
class AdaptiveEstimator {
 public:
  /// Beyond this many kinds, the one that was silent longest is forgotten.
  static constexpr std::size_t kMaxKinds = 256;

  /// A kind that was silent this long has left.
  static constexpr Duration kKindMemory = std::chrono::minutes{30};

  /// Takes one area's bursts in order of their start, including those from outside, and returns the time that
  /// the burst stands for. Gaps in `listened` are left out of that time, as they are left out of a window's
  /// average. After a cold start, a guessed time is limited according to `window`.
  Dwell add(const Burst& burst, const Spans& listened = {}, Duration window = std::chrono::minutes{15});

  /// The same for a burst that lies inside the first `dwells.size()` levels and outside the others;
  /// `burst.inside` is ignored. Fills `dwells` with the time that it stands for at each level.
  void add(const Burst& burst, const Spans& listened, Duration window, std::span<Dwell> dwells);

  std::size_t kinds() const { return kinds_.size(); }

 private:
  /// A T for each level that has been reached.
  template <class T>
  struct Levels {
    T first;
    std::vector<T> further;

    void reach(std::size_t levels) {
      if (further.size() + 1 >= levels) return;
      further.reserve(levels - 1);
      further.resize(levels - 1);
    }
    T& operator[](std::size_t level) { return level == 0 ? first : further[level - 1]; }
  };

  /// A time so long before any record that everything from then counts as forgotten.
  static constexpr Time kNever = Time{} - std::chrono::days{7};

  /// The scans that phones of one kind made from new addresses.
  struct Pace {
    Time last = kNever;
    double scans = 0;    ///< Recent scans, with older ones fading.
    double seconds = 0;  ///< The time that they took, fading alike.

    bool operator==(const Pace&) const = default;
  };
  using Kind = Levels<Pace>;

  /// The scans of all kinds.
  struct Crowd {
    Time last = kNever;
    double kind_seconds = 0;  ///< Fading sum of the gaps between two scans of one kind.
    /// Fading sum of half their squares: the integral of the time since a kind's last scan.
    double kind_silence = 0;
    double observed_seconds = 0;  ///< The time that they cover, fading alike.
  };

  class Fading;

  friend struct Stored<AdaptiveEstimator>;
  friend struct Stored<Kind>;
  friend struct Stored<std::vector<Pace>>;
  friend struct Stored<Crowd>;

  void add_new_address(const Burst& burst, const Spans& listened, double guess, Duration window,
                       std::span<Dwell> dwells);
  Kind& find_kind(const Burst& burst);
  /// The kind that the sender of a burst on 6 GHz has on the lower bands; null if none was heard lately.
  Kind* kind_on_lower_bands(const Burst& burst);
  /// Whether the source tells random addresses from manufacturers'. Another sender's may leave that out.
  bool marks_random_addresses(const Burst& burst) const;
  static double crowd_interval(Crowd& crowd, Time now, double kind_gap, Fading& fading);

  std::vector<std::uint64_t> keys_;      ///< Of kinds_, kept apart for a quick search.
  std::vector<std::uint32_t> families_;  ///< The same.
  std::vector<Kind> kinds_;
  std::optional<Time> first_burst_;  ///< Since the last cold start.
  Time last_burst_ = kNever;
  Levels<Crowd> crowds_;
};

}  // namespace ratecount::counting
