#pragma once

#include <optional>
#include <vector>

#include "processor/counting/stored/stored.hpp"
#include "schemas/time.hpp"

namespace ratecount::counting {

/// The time from `start` up to, but not including, `end`.
struct Span {
  Time start;
  Time end;

  Duration length() const { return end - start; }
};

/// A union of spans. Beyond 4096 separate ones, the oldest is forgotten.
class Spans {
 public:
  /// An empty or reversed span changes nothing.
  void add(Span span);
  void forget_before(Time time);
  /// Unlike forget_before(), these two cut the span that holds `time`.
  void start_at(Time time);
  void forget_after(Time time);

  Duration overlap(Span span) const;
  bool touches(Span span) const { return overlap(span) > Duration::zero(); }
  /// Whether the union holds the last moment before `end`.
  bool reaches(Time end) const { return touches({end - Duration{1}, end}); }
  /// How much of `span` lies in gaps between two spans. Only gaps that end by the end of `span` count.
  Duration gaps_in(Span span) const;
  /// The earliest moment in the union that is not before `time`.
  std::optional<Time> first_from(Time time) const;
  /// The moment at which the time in the union since `from` adds up to `amount`; Time::max() if it never
  /// does. Each separate span counts for at least `least`.
  Time after_amount(Time from, Duration amount, Duration least) const;
  /// Time::min() if empty.
  Time end() const { return spans_.empty() ? Time::min() : spans_.back().end; }

 private:
  friend struct Stored<Spans>;

  std::vector<Span>::const_iterator first_ending_after(Time time) const;

  std::vector<Span> spans_;  ///< In order, with gaps between them.
};

}  // namespace ratecount::counting
