#include "processor/tools/inspection/survey.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "processor/counting/learning/median.hpp"

namespace ratecount::tools {
namespace {

using namespace std::chrono_literals;

/// The grain at which empty hours are told from occupied ones.
constexpr Duration kSurveyStretch = 15min;

}  // namespace

void Survey::add(const Burst& burst) {
  if (totals_.bursts++ == 0) totals_.first = totals_.last = burst.start;
  totals_.last = std::max(totals_.last, burst.last);
  totals_.frames += burst.frames;
  totals_.bursts_inside += burst.inside;
  if (burst.local) ++totals_.random_bursts;
  if (burst.signals.entries().size() > 1) ++totals_.shared_bursts;
  ++totals_.channels[burst.mhz];
  totals_.traffic.observe(burst);
  if (burst.signal) {
    const auto bin = static_cast<int>(std::floor(*burst.signal / Findings::kSignalBin));
    ++totals_.signals[bin * Findings::kSignalBin];
  }

  const auto [entry, is_new] = addresses_.try_emplace(burst.id, Address{addresses_.size()});
  if (is_new && burst.local) ++totals_.random_addresses;
  if (!is_new && !std::exchange(entry->second.repeated, true)) ++totals_.repeated_addresses;
  if (burst.inside >= 0.5 && burst.inside_gap) {
    intervals_.push_back({entry->second.number, to_seconds(*burst.inside_gap), burst.local});
  }

  Load& load = stretches_[totals_.first + (burst.start - totals_.first) / kSurveyStretch * kSurveyStretch];
  load.bursts += burst.inside;
  load.dwell += estimator_.add(burst);
}

Findings Survey::findings() const {
  Findings findings = totals_;
  findings.addresses = addresses_.size();
  findings.intervals = interval_findings();
  add_errors(findings);
  return findings;
}

IntervalFindings Survey::interval_findings() const {
  IntervalFindings found{.count = intervals_.size()};
  if (found.count < 2) return found;
  std::vector<double> earlier, later, random, fixed;
  for (const Interval& interval : intervals_) {
    (earlier.size() < found.count / 2 ? earlier : later).push_back(interval.seconds);
    (interval.random ? random : fixed).push_back(interval.seconds);
    const auto& edges = IntervalFindings::kBinEdges;
    const auto bin = std::upper_bound(edges.begin(), edges.end(), interval.seconds) - edges.begin();
    ++found.bins.at(static_cast<std::size_t>(bin));
    found.mean += interval.seconds / static_cast<double>(found.count);
  }
  found.same_in_time = kolmogorov_smirnov(std::move(earlier), std::move(later));
  found.same_by_address = kolmogorov_smirnov(std::move(random), std::move(fixed));

  // In order of time alone, neighbours would belong to different devices, which hides any dependence.
  std::vector<Interval> by_address = intervals_;
  std::ranges::stable_sort(by_address, {}, &Interval::address);
  std::vector<double> values;
  double squares = 0;
  for (const Interval& interval : by_address) {
    values.push_back(interval.seconds);
    squares += std::pow(interval.seconds - found.mean, 2);
  }
  found.independent = ljung_box(values, IntervalFindings::kLags);
  found.deviation = std::sqrt(squares / static_cast<double>(found.count - 1));
  found.median = counting::median_of(std::move(values));
  return found;
}

/// Both error models give a variance that falls as 1 / window, so the occupied stretches, pooled, tell the
/// error at any window length.
void Survey::add_errors(Findings& findings) const {
  Load load;
  double seconds = 0;
  for (const auto& [start, stretch] : stretches_) {
    const double length = to_seconds(std::min(kSurveyStretch, totals_.last - start));
    if (stretch.dwell.seconds < settings_.occupied.on * settings_.calibration.ratio * length) continue;
    seconds += length;
    load.bursts += stretch.bursts;
    load.dwell += stretch.dwell;
  }
  if (seconds < 60 || load.dwell.seconds <= 0) return;

  const IntervalFindings& intervals = findings.intervals;
  const bool measured = std::cmp_greater_equal(intervals.count, std::max(settings_.paper.min_intervals, 2));
  const double mean = measured ? intervals.mean : to_seconds(settings_.paper.prior_interval);
  const double deviation = measured ? intervals.deviation : to_seconds(settings_.paper.prior_deviation);
  for (const Duration window :
       std::set<Duration>{1min, 3min, 5min, 10min, 15min, 30min, 1h, settings_.window}) {
    const double length = to_seconds(window);
    const double bursts = load.bursts * length / seconds;
    const Count paper{bursts * mean / length, deviation * std::sqrt(bursts) / length};
    const Count adaptive{load.dwell.seconds / seconds, std::sqrt(load.dwell.variance / seconds / length)};
    Count count = settings_.estimator == EstimatorName::paper ? paper : adaptive;
    add_people(count, settings_.calibration);
    findings.typical_people = count.people;
    findings.errors.push_back(
        {.window = window,
         .bursts = bursts,
         .paper = measured ? std::optional(paper.devices_sd / paper.devices) : std::nullopt,
         .adaptive = adaptive.devices_sd / adaptive.devices,
         .people_margin = count.people_high - count.people});
  }
}

}  // namespace ratecount::tools
