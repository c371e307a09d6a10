#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "common/files.hpp"
#include "processor/config/sections.hpp"
#include "processor/counting/learning/weighted_people.hpp"

namespace ratecount {
namespace {

void read_channels(const TomlTable& table, std::map<std::uint16_t, double>& channels) {
  for (const std::string& key : table.keys()) {
    std::uint16_t mhz = 0;
    std::from_chars(key.data(), key.data() + key.size(), mhz);
    if (std::to_string(mhz) != key) {
      table.fail(key, fmt::format("\"{}\" is not a frequency", key), "Write megahertz, such as 2437 = 1.0");
    }
    channels[mhz] = *table.number(key, {0, 1});
  }
}

/// Leaves the weights out if the file's limit or ratio no longer follows from them, as after an edit.
void read_limits(const TomlTable& table, AreaSettings& area) {
  Calibration& calibration = area.calibration;
  double total = 0;
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    const std::string key = fmt::format("{:g}", limit_of_rung(rung));
    const auto row = table.table(key, {"weight", "ratio", "ratio_error"});
    if (!row || !row->has("weight") || !row->has("ratio") || !row->has("ratio_error")) {
      table.fail(key, fmt::format("the limit {} needs a weight, a ratio and a ratio_error", key),
                 "Run ratecount calibrate again, or delete the table [limits]");
    }
    calibration.limits.push_back({*row->number("weight", {0, 1}), *row->number("ratio", kRatioRange),
                                  *row->number("ratio_error", {0, 10})});
    total += calibration.limits.back().weight;
  }
  if (std::abs(total - 1) > 0.01) {
    table.fail({}, "the weights of the limits do not add up to 1",
               "Run ratecount calibrate again, or delete the table [limits]");
  }
  const std::size_t rung = likeliest_rung(calibration);
  if (area.boundary.min_signal != limit_of_rung(rung) || area.boundary.softness > 0 ||
      calibration.ratio != calibration.limits[rung].ratio) {
    calibration.limits.clear();
  }
}

}  // namespace

EstimatorName read_calibration(const std::filesystem::path& file, AreaSettings& area) {
  const toml::table document = parse_toml(read_text_file(file, "calibration"), file);
  if (const TomlTable any(document, file, "", {}); any.integer("version", kAmountRange) != 1) {
    any.fail("version", "this is not a calibration of version 1",
             "Make one with ratecount calibrate, or upgrade RateCount if a newer one made it");
  }
  const TomlTable top(document, file, "",
                      {"version", "estimator", "ratio", "ratio_error", "min_signal", "signal_softness",
                       "spread", "occupied", "channels", "limits"});
  if (!top.has("ratio")) top.fail("ratio", "the calibration has no ratio", "Run ratecount calibrate again");
  Calibration& calibration = area.calibration;
  calibration.measured = true;
  calibration.ratio = *top.number("ratio", kRatioRange);
  calibration.ratio_error = top.number("ratio_error", {0, 10}).value_or(calibration.ratio_error);
  area.boundary.min_signal = top.number("min_signal", kSignalRange);
  area.boundary.softness = top.number("signal_softness", {0, 30}).value_or(0);
  if (const auto spread = top.table("spread", {"constant", "linear", "quadratic"})) {
    calibration.spread = {spread->number("constant", kAmountRange).value_or(0),
                          spread->number("linear", kAmountRange).value_or(0),
                          spread->number("quadratic", kAmountRange).value_or(0)};
  }
  if (const auto occupied = top.table("occupied", {"on", "off"})) {
    area.occupied.on = occupied->number("on", kAmountRange).value_or(area.occupied.on);
    area.occupied.off = occupied->number("off", {0, area.occupied.on}).value_or(area.occupied.off);
  }
  if (const auto channels = top.table("channels", {})) read_channels(*channels, calibration.channels);
  if (const auto limits = top.table("limits", {})) read_limits(*limits, area);

  EstimatorName estimator = EstimatorName::adaptive;
  if (const auto name = top.text("estimator"))
    top.at("estimator", [&] { estimator = parse_estimator(*name); });
  return estimator;
}

}  // namespace ratecount
