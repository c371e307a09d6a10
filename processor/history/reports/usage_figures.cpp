#include "processor/history/reports/usage_figures.hpp"

#include <algorithm>
#include <cmath>

namespace ratecount::history {
namespace {

constexpr double kNotableShare = 0.05;

std::optional<double> quotient(double amount, double seconds) {
  return seconds > 0 ? std::optional(amount / seconds) : std::nullopt;
}

bool can_be_compared(const UsageFigures& figures) {
  const Doubts doubts = figures.doubts();
  return figures.open_share_with_data() >= 0.5 && !doubts.has(Doubt::no_longer_fits) &&
         !doubts.has(Doubt::channels_moved);
}

}  // namespace

UsageFigures& UsageFigures::operator+=(const UsageFigures& later) {
  for (const auto sum :
       {&UsageFigures::seconds, &UsageFigures::counted_seconds, &UsageFigures::covered_seconds,
        &UsageFigures::occupied_seconds, &UsageFigures::occupied_people_seconds}) {
    this->*sum += later.*sum;
  }
  if (later.peak >= peak && later.counted_seconds > 0) {
    peak = later.peak;
    peak_doubts = later.peak_doubts;
  }
  if (later.seconds_above) seconds_above = seconds_above.value_or(0) + *later.seconds_above;
  capacity = later.capacity;
  calibration = std::min(calibration, later.calibration);
  corrected = corrected || later.corrected;
  for (const auto& [area, time] : later.missing) missing[area] += time;

  for (const auto sum : {&Open::seconds, &Open::counted_seconds, &Open::covered_seconds,
                         &Open::occupied_seconds, &Open::capacity_seconds, &Open::counted_capacity_seconds}) {
    open.*sum += later.open.*sum;
  }
  open.people += later.open.people;
  open.lacks_capacity = open.lacks_capacity || later.open.lacks_capacity;
  open.lacks_range = open.lacks_range || later.open.lacks_range;
  for (std::size_t doubt = 0; doubt < open.doubted_seconds.size(); ++doubt)
    open.doubted_seconds[doubt] += later.open.doubted_seconds[doubt];
  return *this;
}

double UsageFigures::share_with_data() const {
  return std::min(1.0, quotient(covered_seconds, seconds).value_or(0));
}

std::optional<double> UsageFigures::mean_while_occupied() const {
  return quotient(occupied_people_seconds, occupied_seconds);
}

std::optional<double> UsageFigures::open_share_with_data() const {
  return quotient(std::min(open.covered_seconds, open.seconds), open.seconds);
}

std::optional<double> UsageFigures::share_in_use() const {
  return quotient(open.occupied_seconds, open.counted_seconds);
}

std::optional<Estimate> UsageFigures::mean_people() const {
  const double time = open.counted_seconds;
  if (time <= 0) return std::nullopt;
  const Estimate sum = open.people.sum();
  return Estimate{sum.value / time, sum.low / time, sum.high / time};
}

std::optional<Estimate> UsageFigures::utilisation() const {
  if (open.counted_capacity_seconds <= 0 || open.lacks_capacity) return std::nullopt;
  const Estimate sum = open.people.sum();
  const double value = sum.value / open.counted_capacity_seconds;
  return Estimate{value, sum.low / open.capacity_seconds, std::max(value, sum.high / open.capacity_seconds)};
}

Doubts UsageFigures::doubts() const {
  Doubts doubts;
  for (std::size_t doubt = 0; doubt < open.doubted_seconds.size(); ++doubt) {
    if (open.doubted_seconds[doubt] > kNotableShare * open.counted_seconds)
      doubts.add(static_cast<Doubt>(doubt));
  }
  return doubts;
}

bool UsageFigures::has_gaps() const { return open.counted_seconds < (1 - kNotableShare) * open.seconds; }

UsageChange change_from(const UsageFigures& compared, const UsageFigures& figures) {
  UsageChange change{.of_utilisation = compared.utilisation() && figures.utilisation()};
  const auto measure = change.of_utilisation ? &UsageFigures::utilisation : &UsageFigures::mean_people;
  const std::optional<Estimate> before = (compared.*measure)();
  const std::optional<Estimate> after = (figures.*measure)();
  if (!before || !after || compared.open.lacks_range || figures.open.lacks_range) return change;
  const double difference = after->value - before->value;
  change.difference = {difference,
                       difference - std::hypot(after->value - after->low, before->high - before->value),
                       difference + std::hypot(after->high - after->value, before->value - before->low)};
  if (!can_be_compared(compared) || !can_be_compared(figures)) return change;
  using enum UsageChange::Verdict;
  change.verdict = change.difference->low > 0 ? higher : change.difference->high < 0 ? lower : within_error;
  return change;
}

}  // namespace ratecount::history
