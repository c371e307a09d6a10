#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/counting/grade.hpp"
#include "processor/counting/settings.hpp"

namespace ratecount::outputs {

/// How a result relates to the current state of its area or group. Results of all three kinds are stored and
/// charted.
enum class Tense : std::uint8_t {
  present,    ///< The current result. Equipment may be switched by it.
  backlog,    ///< Late. It updates the triggers' state, but switches no equipment.
  unrelated,  ///< Replayed, or from the future. Triggers ignore it.
};

/// Decides which result is the current one, called the present, of each place (an area or a group). Every
/// output that reports the current state or switches equipment takes its result from here. It does no I/O and
/// reads no clock.
class Present {
 public:
  /// What review() has found.
  struct Changes {
    std::vector<Result> present;  ///< Late results that become the present, since no newer one followed.
    std::vector<Result> overdue;  ///< A no_data result for each place whose present has just expired.
  };

  /// No present is reported as overdue within `max_wait` of `start`, so that a backlog can be read first.
  Present(const SiteSettings& settings, Time start);

  /// Classifies a result. Pass every result, in the order in which the engine gave them.
  Tense take(const Result& result, Time now);
  /// Call it once the journal has been applied. A late result that nothing in it overtook becomes the
  /// present, and `start` is reset, since recovery may have taken long.
  void resume(Time now);
  /// Finds late results that have become the present, and presents that have expired. Call it about once a
  /// second.
  Changes review(Time now);

  /// The place's present; null if it has none, or that is overdue. If its grade is absent, it is no_data.
  const Result* current(std::string_view place, Time now) const;
  /// The grade of the place's present.
  Grade grade(std::string_view place, Time now) const;
  /// The result that was last the present, however old it is; null if there is none.
  const Result* last(std::string_view place, Time now) const;

  /// Continues from a stored result of last().
  void restore(const Result& result);

 private:
  struct Place {
    Duration window{};
    Duration next_due{};  ///< From the end of a window until the next one is usually counted.
    Duration lifetime{};  ///< From the end of a window until it is too old to be the present.
    std::optional<Result> last;
    std::optional<Result> waiting;  ///< A late result, held back in case newer ones follow.
    std::optional<Time> waiting_at_review;
    bool group = false;
    bool has_had_one = false;  ///< Whether it has ever had a present.
    bool reported_overdue = false;
  };

  static void make_present(Place& place, const Result& result);
  /// Drops a waiting result that has expired, and any result that the clock has been put back behind.
  static void drop_invalid(Place& place, Time now);

  std::map<std::string, Place, std::less<>> places_;
  Duration max_wait_;
  Time start_;
};

}  // namespace ratecount::outputs
