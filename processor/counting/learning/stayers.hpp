#pragma once

#include <array>
#include <deque>
#include <optional>

#include "processor/counting/bursts/stayer_watch.hpp"
#include "processor/counting/learning.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// What the devices that stay show without any head count: where the area ends, and that its signals have
/// shifted. docs/method.md gives the reasons for the rules and constants.
class Stayers {
 public:
  /// Votes come in order of time.
  void add(const Vote& vote);

  /// Whether enough devices have voted to say anything.
  bool are_known() const;
  /// In dBm. Nothing where the usual limit is as good a guess.
  std::optional<double> limit() const { return limit_; }
  /// The last move, unless the signals have since come back.
  const std::optional<Move>& move() const { return move_; }
  /// Whether the area has been in use on only a few days since that move.
  bool move_is_recent() const;
  Time newest_vote() const { return newest_vote_; }
  double votes() const { return votes_.total(); }

 private:
  /// Votes by signal, in steps of 1 dB.
  struct Histogram {
    static constexpr double kFaintest = -100;

    std::array<float, 91> votes{};

    void add(float signal);
    double total() const;
    /// The signal that this many votes reach.
    double signal_reached_by(double loudest) const;
    double mean_of_loudest(double loudest) const;
  };

  struct Day {
    Time start;  ///< Of its first vote.
    Histogram votes;
  };

  friend struct Stored<Stayers>;
  friend struct Stored<Histogram>;
  friend struct Stored<Day>;

  /// The limit that the votes alone suggest. `caution` lowers it by that many standard errors.
  double edge(double caution = 0) const;
  /// How far the limit may fall. Most stayers may be neighbours, so it needs more evidence than to rise.
  double lowest_safe_limit() const;
  /// How loud the day's nearest devices were; nothing unless the area was in use.
  std::optional<double> level_of(const Day& day) const;
  std::optional<double> usual_level() const;
  /// Takes today for the second day after a move, if its level bears out the odd day's.
  void notice_move();
  void end_day();
  void review_limit();

  Histogram votes_;
  Day today_;
  std::optional<Day> odd_day_;  ///< The last day in use, if its level was unusual.
  std::deque<double> levels_;   ///< Of the other days in use since the last move, the newest last.
  std::optional<Move> move_;
  std::optional<double> limit_;
  Time newest_vote_;
};

}  // namespace ratecount::counting
