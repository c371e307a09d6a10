#include "processor/outputs/text/result_text.hpp"

#include <cmath>
#include <iterator>
#include <utility>

#include "common/time_text.hpp"
#include "processor/counting/grade.hpp"
#include "processor/outputs/text/csv_text.hpp"

namespace ratecount::outputs {
namespace {

/// The value of a field that a result lacks is null.
using Value = json::value;

struct Field {
  std::string_view name;
  ResultFields least;  ///< The smallest set that has it.
  Value (*of)(const Result&);
};

template <auto kNumber>
Value counted_number(const Result& result) {
  const std::optional<double> number = result.count ? std::optional(*result.count.*kNumber) : std::nullopt;
  return number && !std::isnan(*number) ? Value(rounded(*number)) : nullptr;
}

/// What an alarm may go by: for a doubtful count, the lower end of its range.
Value sure_capacity_use(const Result& result) {
  if (!result.count || !result.count->capacity) return nullptr;
  const Count& count = *result.count;
  return rounded(100 * (grade_of(result) == Grade::sound ? count.people : count.people_low) /
                 *count.capacity);
}

using enum ResultFields;

/// All that a result says beside its time and its place, in the order of every format.
constexpr Field kFields[] = {
    {"devices", columns, counted_number<&Count::devices>},
    {"devices_sd", columns, counted_number<&Count::devices_sd>},
    {"people", columns, counted_number<&Count::people>},
    {"people_low", columns, counted_number<&Count::people_low>},
    {"people_high", columns, counted_number<&Count::people_high>},
    {"occupied", columns,
     [](const Result& it) { return it.count ? Value(std::int64_t{it.count->occupied}) : nullptr; }},
    {"bursts", columns,
     [](const Result& it) { return it.count && it.count->bursts >= 0 ? Value(it.count->bursts) : nullptr; }},
    {"status", columns, [](const Result& it) { return Value(name_of(it.status)); }},
    {"calibration", all, [](const Result& it) { return Value(name_of(it.calibration)); }},
    {"interval", all,
     [](const Result& it) {
       return it.count && it.count->interval > 0 ? counted_number<&Count::interval>(it) : nullptr;
     }},
    {"ratio", all, counted_number<&Count::ratio>},
    {"ratio_error", all, counted_number<&Count::ratio_error>},
    {"capacity_use", all, counted_number<&Count::capacity_use>},
    {"capacity_use_sure", all, sure_capacity_use},
    {"ventilation", all, counted_number<&Count::ventilation>},
    {"lower_bound", history, [](const Result& it) { return Value(it.lower_bound); }},
    {"grade", history, [](const Result& it) { return Value(name_of(grade_of(it))); }},
    {"window", history, [](const Result& it) { return Value(to_seconds(it.window)); }},
    {"doubts", all, [](const Result& it) { return it.count ? Value(doubt_names(doubts_of(it))) : nullptr; }},
    {"group", all, [](const Result& it) { return Value(it.group); }},
};

}  // namespace

double rounded(double value) { return std::round(value * 1000) / 1000; }

std::string csv_header(ResultFields fields) {
  std::string header = "time,area";
  for (const Field& field : kFields) {
    if (field.least <= fields) header.append(",").append(field.name);
  }
  return header += '\n';
}

std::string result_csv(const Result& result, ResultFields fields) {
  std::string row = format_time(result.time) + "," + csv_cell(result.area);
  for (const Field& field : kFields) {
    if (field.least <= fields) row.append(",").append(csv_cell_of_json(field.of(result)));
  }
  return row += '\n';
}

json::object result_object(const Result& result, ResultFields fields) {
  json::object object{{"time", format_time(result.time)}, {"area", result.area}};
  for (const Field& field : kFields) {
    if (field.least > fields) continue;
    Value value = field.of(result);
    // The columns are always there. A further field is left out if it is null or false.
    if (field.least == columns || (!value.is_null() && value != false)) object[field.name] = std::move(value);
  }
  return object;
}

std::string result_json(std::string_view site, const Result& result) {
  return json_text(site_json(site, result_object(result, all)));
}

std::string result_line(std::string_view site, const Result& result, Precision precision) {
  if (!result.count) return {};
  InfluxLine line("occupancy");
  line.tag("area", result.area).tag("site", site);
  for (const Field& field : kFields) {
    const Value value = field.of(result);
    if (value.is_double()) line.number(field.name, value.get_double());
    if (value.is_int64()) line.integer(field.name, value.get_int64());
    // A flag is written as 0 too, because a completed row is merged into the one that it replaces.
    if (value.is_bool()) line.integer(field.name, value.get_bool() ? 1 : 0);
    if (value.is_string()) line.text(field.name, value.get_string());
    if (value.is_array()) line.text(field.name, join_texts(value.get_array(), ","));
  }
  return line.at(result.time, precision);
}

json::array doubt_names(Doubts doubts) {
  json::array names;
  for (std::size_t index = 0; index < std::size(kDoubtNames); ++index) {
    if (doubts.has(static_cast<Doubt>(index))) names.emplace_back(kDoubtNames[index]);
  }
  return names;
}

}  // namespace ratecount::outputs
