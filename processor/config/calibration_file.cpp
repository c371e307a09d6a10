#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "common/error.hpp"
#include "common/files.hpp"
#include "processor/config/calibration_marks.hpp"
#include "processor/config/sections.hpp"
#include "processor/config/toml_text.hpp"
#include "processor/counting/learning/weighted_people.hpp"

namespace ratecount::config {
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
    const auto row = table.table(key, {"weight", "ratio", "ratio_error", "background"});
    if (!row || !row->has("weight") || !row->has("ratio") || !row->has("ratio_error")) {
      table.fail(key, fmt::format("the limit {} needs a weight, a ratio and a ratio_error", key),
                 "Run ratecount calibrate again, or delete the table [limits]");
    }
    calibration.limits.push_back({*row->number("weight", {0, 1}), *row->number("ratio", kRatioRange),
                                  *row->number("ratio_error", kRatioErrorRange),
                                  row->number("background", kAmountRange).value_or(0)});
    total += calibration.limits.back().weight;
  }
  if (std::abs(total - 1) > 0.01) {
    table.fail({}, "the weights of the limits do not add up to 1",
               "Run ratecount calibrate again, or delete the table [limits]");
  }
  const std::size_t rung = counting::likeliest_rung(calibration);
  if (area.boundary.min_signal != limit_of_rung(rung) || area.boundary.softness > 0 ||
      calibration.ratio != calibration.limits[rung].ratio ||
      calibration.background != calibration.limits[rung].background) {
    calibration.limits.clear();
  }
}

bool mentions(std::string_view text, std::string_view words) {
  return text.find(words) != std::string_view::npos;
}

/// Whether a file that ratecount calibrate wrote still has its end, which is all that a cut can take.
/// Without an end line, its last table must be one that can end a file, and must be complete.
bool reaches_its_end(std::string_view text, const toml::table& document) {
  if (document.contains("limits")) return true;  // read_limits() wants every row.
  if (mentions(text, kCalibrationEndPromise)) return mentions(text, kCalibrationEnd);
  constexpr double kRounding = 0.001;
  if (const toml::table* channels = document["channels"].as_table()) {
    // A day's shares add up to 1, so the largest shares of all days add up to at least that.
    double total = 0;
    for (const auto& [mhz, share] : *channels) total += share.value_or(1.0) + kRounding;
    return total >= 1;
  }
  const auto on = document["occupied"]["on"].value<double>();
  const auto off = document["occupied"]["off"].value<double>();
  if (!on || !off) return false;
  // A number at the very end may have lost digits, unless it is the one that goes with `on`.
  const std::string_view last_line = text.substr(text.find_last_of("\r\n") + 1);
  return !last_line.starts_with("off") || mentions(last_line, "#") ||
         std::abs(*off - with_occupied_on({}, *on).off) < kRounding;
}

/// Refuses a file of another version, or one that was cut off.
toml::table parse_whole_calibration(std::string_view text, const std::filesystem::path& file) {
  const bool made_by_calibrate = mentions(text, kCalibrationOrigin);
  const std::string copy_again = "Copy the file again, or run ratecount calibrate again";
  toml::table document;
  try {
    document = parse_toml(text, file);
  } catch (const UserError& error) {
    if (!made_by_calibrate) throw;
    throw UserError(fmt::format("{} Or the calibration was cut off there", error.what()), copy_again);
  }
  const TomlTable any(document, file, "", {});
  const std::optional<int> version = any.integer("version", kAmountRange);
  if (made_by_calibrate && version.value_or(1) == 1 && !reaches_its_end(text, document)) {
    throw UserError(
        fmt::format("{}: the calibration is cut off, since its last values are missing", file.string()),
        fmt::format("{}. If you shortened it yourself, delete its line \"{} ...\"", copy_again,
                    kCalibrationOrigin));
  }
  if (version != 1) {
    any.fail("version", "this is not a calibration of version 1",
             "Make one with ratecount calibrate, or upgrade RateCount if a newer one made it");
  }
  return document;
}

}  // namespace

EstimatorName read_calibration(const std::filesystem::path& file, AreaSettings& area) {
  const toml::table document = parse_whole_calibration(read_text_file(file, "calibration"), file);
  const TomlTable top(document, file, "",
                      {"version", "estimator", "ratio", "ratio_error", "background", "min_signal",
                       "signal_softness", "spread", "occupied", "channels", "limits"});
  if (!top.has("ratio")) top.fail("ratio", "the calibration has no ratio", "Run ratecount calibrate again");
  Calibration& calibration = area.calibration;
  calibration.measured = true;
  calibration.ratio = *top.number("ratio", kRatioRange);
  calibration.ratio_error = top.number("ratio_error", kRatioErrorRange).value_or(calibration.ratio_error);
  calibration.background = top.number("background", kAmountRange).value_or(0);
  area.boundary.min_signal = top.number("min_signal", kSignalRange);
  if (area.boundary.min_signal > kHighestPlausibleLimit) {
    top.fail("min_signal", fmt::format("almost no device is heard above {:g} dBm", *area.boundary.min_signal),
             "If the file was cut off, copy it again. Otherwise write a limit such as -70");
  }
  area.boundary.softness = top.number("signal_softness", kSoftnessRange).value_or(0);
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

}  // namespace ratecount::config
