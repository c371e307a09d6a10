#include "processor/counting/learning/stayers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "processor/counting/learning/median.hpp"
#include "processor/counting/learning/prior.hpp"

namespace ratecount::counting {
namespace {

constexpr double kEnoughVotes = 10;
constexpr double kVotesRemembered = 1000;
constexpr double kLoudShare = 0.1;
constexpr double kEdgeBelowLoud = 9;  // dB

/// A day's level is the mean of this many loudest votes.
constexpr double kNearest = 5;
/// Devices that are all fainter than this may all be neighbours.
constexpr double kFaintestLevel = -62;

constexpr double kShiftOfAMove = 10;  // dB
constexpr std::size_t kLevelsKept = 14;

Time day_of_vote(Time time) { return floor_to(time - kDefaultRotateAt, std::chrono::days{1}); }

}  // namespace

void Stayers::Histogram::add(float signal) {
  const double step = std::clamp(std::round(signal - kFaintest), 0.0, static_cast<double>(votes.size() - 1));
  votes.at(static_cast<std::size_t>(step)) += 1;
}

double Stayers::Histogram::total() const { return std::accumulate(votes.begin(), votes.end(), 0.0); }

double Stayers::Histogram::signal_reached_by(double loudest) const {
  std::size_t step = votes.size() - 1;
  double passed = votes[step];
  while (passed < loudest && step > 0) passed += votes[--step];
  const double within_step = passed > loudest ? (passed - loudest) / votes[step] - 0.5 : 0;
  return kFaintest + static_cast<double>(step) + within_step;
}

double Stayers::Histogram::mean_of_loudest(double loudest) const {
  double sum = 0;
  double left = loudest;
  for (std::size_t step = votes.size(); step-- > 0;) {
    const double taken = std::min<double>(left, votes[step]);
    sum += taken * static_cast<double>(step);
    left -= taken;
  }
  return kFaintest + sum / loudest;
}

void Stayers::add(const Vote& vote) {
  if (day_of_vote(vote.time) != day_of_vote(today_.start)) {
    end_day();
    today_ = {vote.time};
  }
  newest_vote_ = vote.time;
  today_.votes.add(vote.signal);
  // Votes fade with newer ones and not with time, so that a holiday changes little.
  if (const double total = votes_.total(); total > kVotesRemembered) {
    for (float& each : votes_.votes) each *= static_cast<float>(kVotesRemembered / total);
  }
  votes_.add(vote.signal);
  constexpr double kMostOfADay = 0.6;
  if (odd_day_ && today_.votes.total() >= kMostOfADay * odd_day_->votes.total()) notice_move();
  review_limit();
}

bool Stayers::are_known() const { return votes_.total() >= kEnoughVotes; }

bool Stayers::move_is_recent() const {
  constexpr std::size_t kDaysToSettle = 4;
  return move_ && levels_.size() < kDaysToSettle;
}

double Stayers::edge(double caution) const {
  constexpr double kOneGroup = 16;  // dB
  constexpr double kEdgeBelowFaint = 4;
  const double tenth = kLoudShare * votes_.total();
  const double edge = votes_.signal_reached_by(tenth + caution * std::sqrt(tenth)) - kEdgeBelowLoud;
  // Stayers that lie close together have no wall between them.
  const double faint = votes_.signal_reached_by(votes_.total() - tenth);
  const bool one_group = votes_.signal_reached_by(tenth) - faint < kOneGroup;
  return one_group ? std::min(edge, faint - kEdgeBelowFaint) : edge;
}

std::optional<double> Stayers::level_of(const Day& day) const {
  const double level = day.votes.mean_of_loudest(kNearest);
  const bool in_use =
      day.votes.total() >= kEnoughVotes && level >= kFaintestLevel && level >= edge() - kShiftOfAMove / 2;
  return in_use ? std::optional(level) : std::nullopt;
}

std::optional<double> Stayers::usual_level() const {
  if (levels_.empty()) return std::nullopt;
  return median_of({levels_.begin(), levels_.end()});
}

void Stayers::notice_move() {
  const std::optional<double> level = level_of(today_);
  const std::optional<double> usual = usual_level();
  if (!level || !usual || !odd_day_) return;
  const double odd_level = odd_day_->votes.mean_of_loudest(kNearest);
  if (std::abs(*level - *usual) < kShiftOfAMove || (*level > *usual) != (odd_level > *usual)) return;
  const double shift = std::midpoint(*level, odd_level) - *usual;
  const bool back = move_ && std::abs(move_->shift + shift) < kShiftOfAMove / 2;
  move_ = back ? std::nullopt : std::optional(Move{odd_day_->start, shift});
  std::ranges::transform(odd_day_->votes.votes, today_.votes.votes, votes_.votes.begin(), std::plus{});
  levels_ = {odd_level};
  odd_day_.reset();
}

void Stayers::end_day() {
  notice_move();
  const std::optional<double> level = level_of(today_);
  if (!level) return;
  const bool odd = std::abs(*level - usual_level().value_or(*level)) >= kShiftOfAMove;
  if (odd_day_) levels_.push_back(odd_day_->votes.mean_of_loudest(kNearest));
  odd_day_ = odd ? std::optional(today_) : std::nullopt;
  if (!odd) levels_.push_back(*level);
  while (levels_.size() > kLevelsKept) levels_.pop_front();
}

double Stayers::lowest_safe_limit() const {
  constexpr std::size_t kLeastDays = 3;
  constexpr double kMostBelowLevel = 20;  // dB
  constexpr double kLowestEdge = -75;
  if (levels_.size() < kLeastDays) return kUsualLimit;
  // An edge below the lowest is the neighbours', and the further below, the less it is followed.
  return std::max(*usual_level() - kMostBelowLevel, kLowestEdge + 2 * (kLowestEdge - edge()));
}

void Stayers::review_limit() {
  constexpr double kLeastRise = 2;  // dB
  constexpr double kLeastFall = 4;
  if (!are_known()) return;
  const double raised = edge(1);
  const double lowered = std::max(edge(), lowest_safe_limit());
  std::optional<double> limit;
  if (raised >= kUsualLimit + kLeastRise) limit = raised;
  if (lowered <= kUsualLimit - kLeastFall) limit = lowered;
  // Each change makes the area fit again, and work its past out again.
  if (std::abs(limit.value_or(kUsualLimit) - limit_.value_or(kUsualLimit)) >= 1)
    limit_ = limit ? std::optional(std::round(*limit)) : std::nullopt;
}

}  // namespace ratecount::counting
