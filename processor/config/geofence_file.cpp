#include "processor/config/geofence_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "common/error.hpp"
#include "common/files.hpp"
#include "common/names.hpp"

namespace ratecount::config {
namespace {

constexpr int kModelVersion = 1;
/// Keeps every sum finite.
constexpr double kLargestCoefficient = 1e9;

/// Reads lines that each hold a keyword and its values, in a fixed order.
class ModelLines {
 public:
  ModelLines(std::string_view text, std::string_view name) : rest_(text), name_(name) { advance(); }

  /// Whether the current line has this keyword, which is then consumed.
  bool take(std::string_view keyword) {
    if (line_.substr(0, line_.find(' ')) != keyword) return false;
    line_.remove_prefix(std::min(line_.size(), keyword.size() + 1));
    return true;
  }

  void expect(std::string_view keyword) {
    if (!take(keyword)) damaged(fmt::format("\"{}\" is missing", keyword));
  }

  template <class Number>
  Number number(Number lowest, Number highest) {
    const std::string_view word = line_.substr(0, line_.find(' '));
    Number value{};
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (error != std::errc{} || end != word.data() + word.size() || !(value >= lowest && value <= highest)) {
      damaged("a number is missing or out of range");
    }
    line_.remove_prefix(std::min(line_.size(), word.size() + 1));
    return value;
  }

  double coefficient() { return number(-kLargestCoefficient, kLargestCoefficient); }
  std::string_view rest_of_line() { return std::exchange(line_, {}); }

  /// Moves to the next line that is not blank.
  void advance() {
    if (!line_.empty()) damaged("the line has too many values");
    while (line_.empty() && !rest_.empty()) {
      line_ = rest_.substr(0, rest_.find_first_of("\r\n"));
      rest_.remove_prefix(line_.size());
      rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, rest_.size()));
      line_ = line_.substr(0, line_.find_last_not_of(" \t") + 1);
      ++number_;
    }
  }

  [[noreturn]] void damaged(std::string_view what) const {
    throw UserError(fmt::format("{}:{}: the geofence is damaged or cut short: {}", name_, number_, what),
                    "Copy the file again, or make a new one with `ratecount geofence`");
  }

 private:
  std::string_view rest_;
  std::string_view name_;
  std::string_view line_;
  std::size_t number_ = 0;
};

void read_model_version(ModelLines& lines, std::string_view name) {
  if (!lines.take(kGeofenceMark)) {
    throw UserError(fmt::format("{} is not a geofence", name),
                    "Give the file that `ratecount geofence` wrote");
  }
  if (const int version = lines.number(1, 1'000'000); version != kModelVersion) {
    throw UserError(fmt::format("the geofence {} has version {}, and this program reads version {}", name,
                                version, kModelVersion),
                    "Upgrade RateCount, or train the geofence again");
  }
  lines.advance();
}

std::vector<std::string> read_model_sensors(ModelLines& lines) {
  std::vector<std::string> sensors;
  lines.expect("sensor");
  do {
    const std::string_view sensor = lines.rest_of_line();
    if (!is_valid_name(sensor) || std::ranges::count(sensors, sensor) > 0) {
      lines.damaged("a sensor's name is invalid or repeated");
    }
    constexpr std::size_t kMostModelSensors = 1000;
    if (sensors.size() == kMostModelSensors) lines.damaged("it has more than the limit of 1,000 sensors");
    sensors.emplace_back(sensor);
    lines.advance();
  } while (lines.take("sensor"));
  return sensors;
}

}  // namespace

Geofence load_geofence(const std::filesystem::path& path) {
  const GeofenceModel model = parse_geofence_model(read_text_file(path, "geofence"), path.string());
  return {model.sensors, GeofencePredictor(model)};
}

std::string format_geofence_model(const GeofenceModel& model) {
  std::string text = fmt::format("{} {}\n", kGeofenceMark, kModelVersion);
  for (const std::string& sensor : model.sensors) text += fmt::format("sensor {}\n", sensor);
  text += fmt::format("kernel_width {}\nbias {}\nsigmoid {} {}\n", model.kernel_width, model.bias,
                      model.slope, model.intercept);
  for (const auto& [weight, signals] : model.vectors) {
    text += fmt::format("vector {}", weight);
    for (const std::int8_t dbm : signals) text += fmt::format(" {}", int{dbm});
    text += '\n';
  }
  return text + "end\n";
}

GeofenceModel parse_geofence_model(std::string_view text, std::string_view name) {
  ModelLines lines(text, name);
  read_model_version(lines, name);
  GeofenceModel model{.sensors = read_model_sensors(lines)};
  lines.expect("kernel_width");
  model.kernel_width = lines.number(0.1, 1000.0);
  lines.advance();
  lines.expect("bias");
  model.bias = lines.coefficient();
  lines.advance();
  lines.expect("sigmoid");
  model.slope = lines.coefficient();
  model.intercept = lines.coefficient();
  lines.advance();
  lines.expect("vector");
  do {
    auto& vector = model.vectors.emplace_back(GeofenceModel::SupportVector{lines.coefficient()});
    vector.signals.resize(model.sensors.size());
    for (std::int8_t& dbm : vector.signals) dbm = lines.number<std::int8_t>(-127, 0);
    lines.advance();
  } while (lines.take("vector"));
  lines.expect("end");
  return model;
}

}  // namespace ratecount::config
