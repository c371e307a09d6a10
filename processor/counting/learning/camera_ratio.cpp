#include "processor/counting/learning/camera_ratio.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ratecount::counting {
namespace {

constexpr Duration kEvidenceSlot = std::chrono::hours{1};

}  // namespace

void CameraRatio::see(Time time, double people) {
  constexpr std::size_t kMaxSteps = 100'000;
  if (!steps_.empty() && steps_.back().people == people) return;  // Retained, or repeated.
  while (!steps_.empty() && steps_.back().since >= time) steps_.pop_back();
  steps_.push_back({time, people});
  if (steps_.size() > kMaxSteps) steps_.pop_front();
}

void CameraRatio::resume(Time time) {
  if (steps_.empty()) return;
  Step latest = steps_.back();
  const bool dead = latest.people > 0 && time - latest.since > kLongestHold;
  if (dead) return;
  latest.since = std::max(latest.since, time);
  steps_ = {latest};
}

std::optional<double> CameraRatio::mean_people(Span span) const {
  if (steps_.empty() || steps_.front().since > span.start) return std::nullopt;
  double person_seconds = 0;
  for (auto step = steps_.begin(); step != steps_.end() && step->since < span.end; ++step) {
    const auto next = std::next(step);
    const Time until = next == steps_.end() ? span.end : std::min(next->since, span.end);
    if (until <= span.start) continue;
    if (step->people > 0 && until - step->since > kLongestHold) return std::nullopt;
    person_seconds += step->people * to_seconds(until - std::max(step->since, span.start));
  }
  return person_seconds / to_seconds(span.length());
}

bool CameraRatio::contradicts(double people, double devices) const {
  if (total_.person_seconds < kLeastPersonSeconds) return devices < people * kLeastPlausibleRatio / 2;
  const double expected = people * total_.devices.device_seconds / total_.person_seconds;
  return devices < expected / 2 || devices > 2 * expected;
}

void CameraRatio::review_hold(const Result& result, const AreaSettings& settings) {
  constexpr Duration kLongestContradiction = std::chrono::hours{1};
  const auto next = std::ranges::lower_bound(steps_, result.time, {}, &Step::since);
  if (next == steps_.begin()) return;
  const Step& hold = *std::prev(next);
  if (std::exchange(held_since_, hold.since) != hold.since) {
    if (held_.person_seconds > 0) history_.add(result.time, kEvidenceSlot, std::exchange(held_, {}));
    contradicted_for_ = {};
    stuck_ = false;
  }
  if (hold.people <= 0 || hold.since > result.time - result.window) return;
  contradicted_for_ =
      contradicts(hold.people, result.count->devices) ? contradicted_for_ + settings.step : Duration{};
  stuck_ = stuck_ || contradicted_for_ >= kLongestContradiction || result.time - hold.since > kLongestHold;
  if (stuck_) held_ = {};
}

void CameraRatio::learn(const Result& result, const AreaSettings& settings) {
  if (result.status != Status::ok) return;
  const bool was_stuck = stuck_;
  review_hold(result, settings);
  // What a camera said before it came unstuck is no evidence.
  while (was_stuck && !stuck_ && steps_.front().since < held_since_) steps_.pop_front();
  const std::optional<double> people = mean_people({result.time - result.window, result.time});
  while (steps_.size() > 1 && steps_[1].since <= result.time - settings.window) steps_.pop_front();

  // An empty region tells of its neighbours' devices, not of what people carry.
  if (people && *people >= 1 && !stuck_ && contradicted_for_ == Duration::zero()) {
    // Windows overlap, so each stands for one step, and only window/step of them are independent.
    const double step = to_seconds(settings.step);
    const double variance =
        std::pow(result.count->devices_sd, 2) * step * std::max(step, to_seconds(result.window));
    held_ += {{.device_seconds = result.count->devices * step, .variance = variance}, *people * step};
    history_.forget_before(result.time - settings.camera->history);
  }
  total_ = history_.sum_from(Time::min());
  total_ += held_;
}

Calibration CameraRatio::apply(Calibration calibration, const CameraSettings& camera,
                               EstimatorName estimator) const {
  const Tally& devices = total_.devices;
  if (total_.person_seconds < kLeastPersonSeconds || devices.device_seconds <= 0) return calibration;
  calibration.ratio = devices.device_seconds / total_.person_seconds;
  // Two of the paper's three errors. add_people() joins the third, that of the area's own devices.
  calibration.ratio_error = std::hypot(camera.error, std::sqrt(devices.variance) / devices.device_seconds);
  calibration.measured = true;
  calibration.limits.clear();
  calibration.background = 0;
  if (estimator == EstimatorName::paper || is_plausible_ratio(calibration.ratio)) return calibration;

  // The camera may see part of the region, or the sensors hear far beyond it. Either ratio could be right,
  // so the interval is made to reach what the measured one would give.
  const double bounded = std::clamp(calibration.ratio, kLeastPlausibleRatio, kMostPlausibleRatio);
  calibration.ratio_error =
      std::hypot(calibration.ratio_error, (bounded / calibration.ratio - 1) / kDeviationsFor95);
  calibration.ratio = bounded;
  calibration.doubtful = true;
  return calibration;
}

}  // namespace ratecount::counting
