#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/counting/result.hpp"
#include "processor/counting/settings.hpp"

namespace ratecount {

/// What is known stays valid when the clock is put back by up to this much.
inline constexpr Duration kLongestAhead = std::chrono::minutes{1};

/// What a result is to its area or group. All three are stored and charted.
enum class Tense : std::uint8_t {
  present,    ///< The building may act on it.
  backlog,    ///< The place's own past. Triggers follow it, and switch nothing.
  unrelated,  ///< From the future, or replayed beside live sensors. Nothing follows it.
};

/// Decides which result is the present of each area and group. Every output that says how things are now, or
/// that switches something, takes its result from here. It is free of I/O, and is told the time.
class Present {
 public:
  /// What review() has found.
  struct Changes {
    std::vector<Result> present;  ///< Backlog that has turned out to be the newest there is.
    std::vector<Result> overdue;  ///< A no_data result for each place whose present has just run out.
  };

  /// No present is reported as overdue within `max_wait` of `start`, so that a backlog can be read first.
  Present(const SiteSettings& settings, Time start);

  /// The one rule. Takes every result, in the order in which the engine gave them.
  Tense take(const Result& result, Time now);
  /// Gives the time of start anew, after a long recovery.
  void restart(Time start) { start_ = start; }
  /// Call it about once a second.
  Changes review(Time now);

  /// The place's present, which may be no_data or a lower bound. Null if it has none, or that is overdue.
  const Result* current(std::string_view place, Time now) const;
  /// The result that was last the present, however old it is; null if there is none.
  const Result* last(std::string_view place, Time now) const;
  /// Whether the place's triggers may stand as they are: it has a present, or a replay has set them.
  bool holds(std::string_view place, Time now) const;

  /// Continues from a stored result of last().
  void restore(const Result& result);

 private:
  struct Place {
    Duration window{};
    Duration next_due{};  ///< From the end of a window until the next one is usually counted.
    Duration lifetime{};  ///< From the end of a window until it is too old to be the present.
    std::optional<Result> last;
    std::optional<Result> waiting;  ///< Recent, but a backlog may be about to overtake it.
    std::optional<Time> waiting_at_review;
    bool group = false;
    bool has_had_one = false;  ///< Whether it has ever had a present.
    bool replayed = false;     ///< A replay has given the latest result.
    bool reported_overdue = false;
  };

  static void make_present(Place& place, const Result& result);

  std::map<std::string, Place, std::less<>> places_;
  Duration max_wait_;
  Time start_;
};

}  // namespace ratecount
