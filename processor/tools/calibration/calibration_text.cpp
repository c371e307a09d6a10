#include "processor/tools/calibration/calibration_text.hpp"

#include <fmt/format.h>

#include "processor/config/calibration_marks.hpp"

namespace ratecount::tools {
namespace {

std::string describe_evidence(const CalibrationResult& result) {
  return fmt::format("windows with people: {}; empty windows: {}; days with people: {}",
                     result.figures.busy_windows, result.figures.empty_windows, result.days);
}

std::string limits_table(const CalibrationResult& result) {
  if (result.limits.empty()) return {};
  std::string text = "signal limit   ratio   NRMSE   people when empty\n";
  for (const LimitOutcome& outcome : result.limits) {
    text += fmt::format("{:>8g} dBm {:>7.2f} {:>7.3f} {:>19}{}\n", outcome.limit, outcome.ratio,
                        outcome.nrmse, outcome.when_empty ? fmt::format("{:.2f}", *outcome.when_empty) : "-",
                        outcome.limit == result.proposed_limit ? "   <- proposed" : "");
  }
  return text + "\n";
}

std::string figures_row(std::string_view label, const Figures& figures) {
  return fmt::format("{:<14} {:>6.3f} {:>9.3f} {:>9.3f} {:>12.3f} {:>12.1f}% {:>15}\n", label, figures.nrmse,
                     figures.nrmse_of_constant, figures.coverage, figures.width_over_truth,
                     100 * figures.false_vacant,
                     figures.false_occupied ? fmt::format("{:.1f}%", 100 * *figures.false_occupied) : "-");
}

std::string weights_toml(const Calibration& calibration) {
  if (calibration.limits.empty()) return {};
  std::string text =
      "\n# How likely each signal limit is, and the ratio that goes with it. If you change ratio or "
      "min_signal\n# above, your values are used and this table is not.\n[limits]\n";
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    const LimitWeight& limit = calibration.limits[rung];
    text += fmt::format("\"{:g}\" = {{ weight = {:.6f}, ratio = {:.4f}, ratio_error = {:.4f}{} }}\n",
                        limit_of_rung(rung), limit.weight, limit.ratio, limit.ratio_error,
                        limit.background > 0 ? fmt::format(", background = {:.4f}", limit.background) : "");
  }
  return text;
}

}  // namespace

std::string calibration_toml(const CalibrationResult& result) {
  const AreaSettings& area = result.area;
  const Calibration& calibration = area.calibration;
  std::string text = fmt::format(
      "{} ({}).\n{}\nversion = 1\nestimator = \"{}\"\n"
      "ratio = {:.4f}  # Devices per person.\nratio_error = {:.4f}  # Its relative standard error.\n",
      config::kCalibrationOrigin, describe_evidence(result), config::kCalibrationEndPromise,
      name_of(area.estimator), calibration.ratio, calibration.ratio_error);
  if (calibration.background > 0)
    text += fmt::format("background = {:.4f}  # Devices that are heard in the empty area.\n",
                        calibration.background);
  if (const BoundarySettings& boundary = area.boundary; boundary.min_signal) {
    text += fmt::format("min_signal = {:g}  # dBm\n", *boundary.min_signal);
    if (boundary.softness > 0) text += fmt::format("signal_softness = {:g}\n", boundary.softness);
  }
  text += fmt::format(
      "\n[spread]  # Further variance of a count of n people: constant + linear * n + quadratic * n^2.\n"
      "constant = {:.4f}\nlinear = {:.4f}\nquadratic = {:.4f}\n"
      "\n[occupied]  # People.\non = {:g}\noff = {:g}\n",
      calibration.spread.constant, calibration.spread.linear, calibration.spread.quadratic, area.occupied.on,
      area.occupied.off);
  if (!calibration.channels.empty())
    text += "\n[channels]  # Each frequency in MHz, with its largest share of a day's bursts.\n";
  for (const auto& [mhz, share] : calibration.channels) text += fmt::format("{} = {:.3f}\n", mhz, share);
  return fmt::format("{}\n{}\n{}", text, config::kCalibrationEnd, weights_toml(calibration));
}

std::string calibration_report(const CalibrationResult& result) {
  const AreaSettings& area = result.area;
  const std::optional<double>& limit = area.boundary.min_signal;
  std::string text = limits_table(result);
  text += fmt::format("evidence       {}\n", describe_evidence(result));
  text += fmt::format("signal limit   {}{}\n", limit ? fmt::format("{:g} dBm", *limit) : "none",
                      limit == result.proposed_limit ? "" : ", kept as it was");
  text += fmt::format("ratio          {:.2f} devices per person, standard error {:.0f}%\n",
                      area.calibration.ratio, 100 * area.calibration.ratio_error);
  if (area.calibration.background >= 0.05)
    text += fmt::format("background     {:.1f} devices in the empty area\n", area.calibration.background);
  text += fmt::format("calibration    {}\n", name_of(grade_of(area.calibration)));
  text += fmt::format("occupied       on at {:g} people, off below {:g}\n\n", area.occupied.on,
                      area.occupied.off);
  text += "                NRMSE  constant  coverage  width/truth  false vacant  false occupied\n";
  text += figures_row("these counts", result.figures);
  if (result.held_out) text += figures_row("held-out days", *result.held_out);
  return text;
}

}  // namespace ratecount::tools
