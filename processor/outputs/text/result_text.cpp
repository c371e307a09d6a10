#include "processor/outputs/text/result_text.hpp"

#include <fmt/format.h>

#include <boost/json/serialize.hpp>
#include <cmath>
#include <utility>
#include <vector>

#include "common/time_text.hpp"

namespace ratecount {
namespace {

using Fields = std::vector<std::pair<std::string_view, double>>;

Fields measured_fields(const Count& count) {
  return {{"devices", rounded(count.devices)},
          {"devices_sd", rounded(count.devices_sd)},
          {"people", rounded(count.people)},
          {"people_low", rounded(count.people_low)},
          {"people_high", rounded(count.people_high)}};
}

/// The numbers that JSON and InfluxDB have beyond the columns.
Fields further_fields(const Result& result) {
  Fields fields{{"window", to_seconds(result.window)}};
  if (!result.count) return fields;
  const Count& count = *result.count;
  if (count.interval > 0) fields.emplace_back("interval", rounded(count.interval));
  fields.emplace_back("ratio", rounded(count.ratio));
  fields.emplace_back("ratio_error", rounded(count.ratio_error));
  if (count.capacity_use) fields.emplace_back("capacity_use", rounded(*count.capacity_use));
  if (count.ventilation) fields.emplace_back("ventilation", rounded(*count.ventilation));
  return fields;
}

}  // namespace

double rounded(double value) { return std::round(value * 1000) / 1000; }

std::string result_csv(const Result& result) {
  std::string row = format_time(result.time) + "," + csv_cell(result.area) + ",";
  if (!result.count) return row + fmt::format(",,,,,,,{}\n", name_of(result.status));
  for (const auto& [name, value] : measured_fields(*result.count)) row += fmt::format("{},", value);
  return row +
         fmt::format("{:d},{},{}\n", result.count->occupied, result.count->bursts, name_of(result.status));
}

std::string result_json(std::string_view site, const Result& result) {
  std::string json = fmt::format(R"({{"v":1,"site":{},"time":"{}","area":{})", json_string(site),
                                 format_time(result.time), json_string(result.area));
  const Count count = result.count.value_or(Count{});
  const auto add = [&](std::string_view name, auto value) {
    json += result.count ? fmt::format(R"(,"{}":{})", name, value) : fmt::format(R"(,"{}":null)", name);
  };
  for (const auto& [name, value] : measured_fields(count)) add(name, value);
  add("occupied", count.occupied ? 1 : 0);
  add("bursts", count.bursts);
  json += fmt::format(R"(,"status":"{}")", name_of(result.status));
  json += fmt::format(R"(,"calibration":"{}")", name_of(result.calibration));
  for (const auto& [name, value] : further_fields(result)) json += fmt::format(R"(,"{}":{})", name, value);
  if (result.lower_bound) json += R"(,"lower_bound":true)";
  return json + (result.group ? R"(,"group":true})" : "}");
}

std::string result_line(std::string_view site, const Result& result, Precision precision) {
  if (!result.count) return {};
  InfluxLine line("occupancy");
  line.tag("area", result.area).tag("site", site);
  for (const auto& [name, value] : measured_fields(*result.count)) line.number(name, value);
  line.integer("occupied", result.count->occupied ? 1 : 0).integer("bursts", result.count->bursts);
  line.text("status", name_of(result.status)).text("calibration", name_of(result.calibration));
  for (const auto& [name, value] : further_fields(result)) line.number(name, value);
  // Written as 0 too, because a completed row is merged into the one that it replaces.
  if (result.group) line.integer("lower_bound", result.lower_bound ? 1 : 0);
  return line.integer("group", result.group ? 1 : 0).at(result.time, precision);
}

std::string csv_cell(std::string_view text) {
  // A floor called "-1" is a number to a spreadsheet, not a formula.
  const bool number = text.find_first_not_of("-0123456789.") == std::string_view::npos;
  std::string cell = !number && text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  if (text.find_first_of(",;\"\r\n") == std::string_view::npos) return cell += text;
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return '"' + cell + '"';
}

std::string json_string(std::string_view text) {
  return boost::json::serialize(boost::json::string_view(text));
}

}  // namespace ratecount
