#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "common/error.hpp"
#include "common/names.hpp"
#include "common/time_text.hpp"
#include "processor/config/geofence_file.hpp"
#include "processor/config/sections.hpp"

namespace ratecount::config {
namespace {

using namespace std::chrono_literals;

/// Reads the text of a command-line option, unless it is empty.
void read_option(std::string_view name, const std::string& text,
                 const std::function<void(const std::string&)>& read) {
  try {
    if (!text.empty()) read(text);
  } catch (const UserError& error) {
    throw UserError(fmt::format("--{}", name), error);
  }
}

/// Reads a key, and then the command-line option that replaces it.
void read_overridable(const TomlTable& table, std::string_view key, const std::string& option,
                      const std::function<void(const std::string&)>& read) {
  if (const auto written = table.payload(key)) table.at(key, [&] { read(*written); });
  read_option(key, option, read);
}

void read_window(const TomlTable& table, const ConfigOverrides& overrides, AreaSettings& area) {
  bool automatic = false;
  read_overridable(table, "window", overrides.window, [&](const std::string& text) {
    automatic = text == "auto";
    if (!automatic) area.window = parse_length("window", text);
  });
  if (!automatic) area.step = std::min(area.step, area.window);
  read_overridable(table, "step", overrides.step,
                   [&](const std::string& text) { area.step = parse_length("step", text); });

  const double target_error = table.number("target_error", {0.001, 1}).value_or(0.15);
  const Duration longest = table.duration("max_window", 1s, std::chrono::days{7}).value_or(30min);
  if (automatic) {
    area.target_error = target_error;
    if (longest < area.step) {
      table.fail("max_window",
                 fmt::format("the step of {} is longer than max_window", format_duration(area.step)),
                 "Shorten the step, or raise max_window");
    }
    area.window = longest - longest % area.step;
  }
  for (const std::string_view key : {"target_error", "max_window"}) {
    if (table.has(key) && table.payload("window") != "auto") {
      table.fail(key, fmt::format("{} has no effect on a fixed window", key),
                 "Set window = \"auto\", or remove it");
    }
  }
}

void read_method(const TomlTable& table, AreaSettings& area) {
  BurstSettings& bursts = area.bursts;
  bursts.span = table.duration("burst_span", 1ms, 1min).value_or(bursts.span);
  bursts.clock_tolerance = table.duration("clock_tolerance", 0s, 1min).value_or(bursts.clock_tolerance);
  bursts.longest_interval = table.duration("longest_interval", 1s, 1h).value_or(bursts.longest_interval);
  PaperSettings& paper = area.paper;
  paper.history = table.duration("interval_history", 1min, std::chrono::days{30}).value_or(paper.history);
  paper.min_intervals = table.integer("min_intervals", {2, 1e9}).value_or(paper.min_intervals);
  paper.prior_interval = table.duration("prior_interval", 1s, 1h).value_or(paper.prior_interval);
  paper.prior_deviation = table.duration("prior_deviation", 0s, 1h).value_or(paper.prior_deviation);
  area.exclude_fixed = table.flag("exclude_fixed");
  area.fixed_after = table.duration("fixed_after", 10min, std::chrono::days{30}).value_or(area.fixed_after);
  if (table.has("fixed_after") && !area.exclude_fixed) area.exclude_fixed = true;
}

void parse_min_signal(const std::string& text, BoundarySettings& boundary) {
  boundary.unlimited = text == "none";
  if (boundary.unlimited) {
    boundary.min_signal.reset();
    boundary.softness = 0;
    return;
  }
  std::istringstream digits(text);
  double limit = 0;
  if (!(digits >> limit) || !digits.eof() || limit < kSignalRange.least || limit > kSignalRange.most) {
    throw UserError(
        fmt::format("\"{}\" is not a signal limit", text),
        fmt::format("Give dBm from {:g} to {:g}, such as -70, or \"none\" for all that the sensors hear",
                    kSignalRange.least, kSignalRange.most));
  }
  boundary.min_signal = limit;
}

void read_boundary(const TomlTable& table, const ConfigOverrides& overrides, AreaSettings& area) {
  BoundarySettings& boundary = area.boundary;
  if (table.payload("min_signal") == "none") {
    parse_min_signal("none", boundary);
  } else if (const auto limit = table.number("min_signal", kSignalRange)) {
    boundary.min_signal = limit;
  }
  read_option("min-signal", overrides.min_signal,
              [&](const std::string& text) { parse_min_signal(text, boundary); });
  if (overrides.min_signal != "none")
    boundary.softness = table.number("signal_softness", kSoftnessRange).value_or(boundary.softness);
  if (boundary.softness > 0 && !boundary.min_signal) {
    table.fail("signal_softness", "signal_softness has no limit to soften", "Set min_signal too");
  }
  boundary.adjoins = table.texts("adjoins");
  const auto model = table.path("geofence");
  if (!model) return;
  table.at("geofence", [&] { boundary.geofence = load_geofence(*model); });
  // The model knows its sensors by name, and takes the silence of one as evidence.
  if (area.sensors.empty()) area.sensors = boundary.geofence->sensors;
  for (const std::string& sensor : boundary.geofence->sensors) {
    if (std::ranges::find(area.sensors, sensor) != area.sensors.end()) continue;
    table.fail("geofence", fmt::format("the geofence needs the sensor \"{}\", which this area lacks", sensor),
               "Add it to sensors, or train the geofence again");
  }
}

void read_people(const TomlTable& table, AreaSettings& area) {
  Calibration& calibration = area.calibration;
  calibration.ratio = table.number("ratio", kRatioRange).value_or(calibration.ratio);
  calibration.ratio_error = table.number("ratio_error", kRatioErrorRange).value_or(calibration.ratio_error);
  calibration.measured = calibration.measured || table.has("ratio");
  OccupiedSettings& occupied = area.occupied;
  occupied.configured = table.has("occupied_on") || table.has("occupied_off");
  occupied.on = table.number("occupied_on", kAmountRange).value_or(occupied.on);
  occupied.off = table.number("occupied_off", {0, occupied.on}).value_or(std::min(occupied.off, occupied.on));
  occupied.hold = table.duration("occupied_hold", 0s, 24h).value_or(occupied.hold);

  area.ratio_from = table.text("ratio_from").value_or("");
  const auto camera = table.table("camera", {"topic", "error", "history"});
  if (!camera) return;
  CameraSettings& settings = area.camera.emplace();
  settings.topic = camera->text("topic").value_or("");
  if (settings.topic.empty() || settings.topic.find_first_of("+#") != std::string::npos) {
    camera->fail("topic", "the camera needs one exact topic",
                 "Give the one that carries its count, such as topic = \"frigate/atrium/person\"");
  }
  settings.error = camera->number("error", {0, 1}).value_or(settings.error);
  settings.history = camera->duration("history", 3h, std::chrono::days{90}).value_or(settings.history);
}

/// Comes last, since it depends on what else the area sets.
void read_learning(const TomlTable& table, const ConfigOverrides& overrides, AreaSettings& area) {
  const auto has_any = [&](TomlTable::Keys keys) {
    return std::ranges::any_of(keys, [&](std::string_view key) { return table.has(key); });
  };
  const bool adaptive = area.estimator == EstimatorName::adaptive;
  area.learn =
      table.flag("learn").value_or(adaptive && !has_any({"calibration", "ratio", "ratio_from", "camera"}));

  // A calibration's weights take the place of its single limit and ratio, unless the area has its own.
  if (!adaptive || !overrides.min_signal.empty() ||
      has_any(
          {"min_signal", "signal_softness", "geofence", "ratio", "ratio_error", "ratio_from", "camera"})) {
    area.calibration.limits.clear();
  }
  if (!area.calibration.limits.empty()) area.boundary.min_signal.reset();
}

void read_space(const TomlTable& table, SpaceSettings& space) {
  space = {table.number("capacity", kCapacityRange), table.number("floor_area", kAmountRange),
           table.number("litres_per_person", kAmountRange),
           table.number("litres_per_square_metre", kAmountRange)};
  if (space.litres_per_square_metre && !space.floor_area) {
    table.fail("litres_per_square_metre", "a rate per square metre needs the area's size", "Set floor_area");
  }
}

}  // namespace

Duration parse_length(std::string_view what, std::string_view text) {
  const Duration length = parse_duration(text);
  if (length < 1s || length > std::chrono::days{7} || length % 1s != 0s) {
    throw UserError(fmt::format("a {} of {} cannot be used", what, text), "Use whole seconds, from 1s to 7d");
  }
  return length;
}

EstimatorName parse_estimator(std::string_view name) {
  if (name == "adaptive" || name == "default") return EstimatorName::adaptive;
  if (name == "paper") return EstimatorName::paper;
  throw UserError(fmt::format("there is no estimator \"{}\"", name), "Use adaptive (the default) or paper");
}

AreaSettings read_area(const TomlTable& table, const ConfigOverrides& overrides,
                       std::vector<std::string>& warnings) {
  AreaSettings area;
  area.name = table.name("name", "area");
  area.sensors = table.texts("sensors");
  for (const std::string& sensor : area.sensors) table.at("sensors", [&] { check_name("sensor", sensor); });
  if (table.has("sensors") && area.sensors.empty()) {
    table.fail("sensors", "the list of sensors is empty", "Name some, or remove the line to use them all");
  }
  read_window(table, overrides, area);
  read_overridable(table, "estimator", overrides.estimator,
                   [&](const std::string& name) { area.estimator = parse_estimator(name); });
  if (area.estimator == EstimatorName::paper) area.calibration = {};

  // First, so that the area's own keys win.
  if (const auto file = table.path("calibration"); file && !overrides.uncalibrated) {
    table.at("calibration", [&] {
      if (read_calibration(*file, area) == area.estimator) return;
      warnings.push_back(table.place("calibration") +
                         ": this calibration was made for another estimator, so people will be off. Run "
                         "ratecount calibrate with the same --estimator.");
    });
  }
  read_method(table, area);
  const std::optional<double> calibrated_limit = area.boundary.min_signal;
  read_boundary(table, overrides, area);
  // A background that was heard within another boundary could hide people.
  if (area.boundary.min_signal != calibrated_limit) area.calibration.background = 0;
  if (area.boundary.min_signal > kHighestPlausibleLimit) {
    warnings.push_back(
        fmt::format("{}: almost no device is heard above {:g} dBm, so the area will read as empty. "
                    "Use a min_signal such as -70.",
                    table.place("min_signal"), *area.boundary.min_signal));
  }
  read_people(table, area);
  read_space(table, area.space);
  read_learning(table, overrides, area);
  return area;
}

}  // namespace ratecount::config
