// When a timeline's sensors listened, and what that means for its windows.

#include <algorithm>

#include "processor/counting/timeline.hpp"

namespace ratecount::counting {
namespace {

/// Sensors do not start or stop on the same second.
constexpr Duration kOutOfStep = std::chrono::seconds{10};

/// A longer gap in a sensor's listening is an outage. A shorter one, as when a sniffer restarts, hardly
/// changes a window's mean.
Duration longest_harmless_gap(const AreaSettings& settings) {
  return std::max(least_coverage(settings.window), kOutOfStep);
}

}  // namespace

void Timeline::add_coverage(const SensorRole& role, const Report& report, const Context& context) {
  Feed& feed = feeds_[role.sensor];
  const Span covered{std::max(report.covered.start, processed_), report.covered.end};
  const bool listened = covered.start < covered.end;
  const Time away_since = std::max(feed.covered.end(), role.listed ? origin_ : feed.joined);
  if (listened && context.source == Source::live &&
      away_since < covered.start - longest_harmless_gap(context.settings))
    returns_.insert(covered.start);

  feed.covered.add(covered);
  impaired_.add(report.lost);
  if (report.progress != Time::min())
    feed.joined = std::min(feed.joined, listened ? covered.start : report.progress);
  if (role.own && listened) {
    covered_.add(covered);
    origin_ = std::min(origin_, covered.start);
  }
}

void Timeline::pass_outages(Time time) {
  for (; !returns_.empty() && *returns_.begin() <= time; returns_.erase(returns_.begin())) {
    origin_ = *returns_.begin();
    covered_.start_at(origin_);
    counter_.edit().forget_bursts();
  }
}

void Timeline::judge_coverage(Result& result, const Context& context) const {
  static const Spans kNothing;
  const Span window{result.time - result.window, result.time};
  const auto part_from = [&](Time time) {
    return Span{std::clamp(time, window.start, window.end), window.end};
  };
  const auto owed_from = [&](Time time) {
    return context.source == Source::file ? covered_.overlap(part_from(time)) : part_from(time).length();
  };
  const auto worsen = [&result](Status status) { result.status = std::max(result.status, status); };
  const auto ends_in_outage = [&](const Spans& heard) {
    if (context.source != Source::live || heard.reaches(window.end)) return false;
    const std::optional<Time> next = heard.first_from(window.end);
    return !next || returns_.contains(*next);
  };

  const bool cut_short = ends_in_outage(covered_);
  if (cut_short) result.doubts.add(Doubt::cut_short);
  const bool partial = owed_from(origin_) < window.length();
  if (partial) result.doubts.add(Doubt::partial);
  if (covered_.overlap(window) < window.length()) worsen(Status::partial);
  // An adjoining area's sensors count too: without them, their bursts are taken for ours.
  for (const SensorRole& role : context.boundary.roles()) {
    const auto feed = feeds_.find(role.sensor);
    const bool known = feed != feeds_.end();
    const Time joined = role.listed ? origin_ : known ? std::max(feed->second.joined, origin_) : Time::max();
    const Spans& heard = known ? feed->second.covered : kNothing;
    if (owed_from(joined) - heard.overlap(part_from(origin_)) <= (partial ? kOutOfStep : Duration{}))
      continue;
    worsen(Status::degraded);
    const bool just_gone = !cut_short && ends_in_outage(heard);
    if (!just_gone && !is_missing(heard, part_from(joined), context.settings)) continue;
    if (role.own) result.doubts.add(Doubt::part_missing);
    if (role.rival) result.doubts.add(Doubt::neighbour_missing);
  }
  if (impaired_.touches(part_from(origin_))) {
    worsen(Status::degraded);
    result.doubts.add(Doubt::records_lost);
  }
}

bool Timeline::is_missing(const Spans& heard, Span owed, const AreaSettings& settings) const {
  const Span last{std::max(owed.start, owed.end - kOutOfStep), owed.end};
  const bool gone = covered_.overlap(last) == kOutOfStep && !heard.touches(last);
  return gone || covered_.overlap(owed) - heard.overlap(owed) > least_coverage(settings.window);
}

}  // namespace ratecount::counting
