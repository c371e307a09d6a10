#include "processor/outputs/text/result_text.hpp"

#include <fmt/format.h>

#include <boost/json/serialize.hpp>
#include <cmath>
#include <iterator>
#include <variant>

#include "common/time_text.hpp"
#include "processor/counting/grade.hpp"

namespace ratecount::outputs {
namespace {

/// A number that is null in JSON, and an empty cell in CSV.
struct Unknown {};
/// A field that this result does not have.
struct Omitted {};
/// A flag is 0 or 1, except in JSON, where it is true or omitted.
using Value = std::variant<Omitted, Unknown, double, std::int64_t, bool, std::string_view, Doubts>;

struct Field {
  std::string_view name;
  ResultFields least;  ///< The smallest set that has it.
  Value (*of)(const Result&);
};

template <double Count::* kNumber>
Value column(const Result& result) {
  return result.count && !std::isnan(*result.count.*kNumber) ? Value(rounded(*result.count.*kNumber))
                                                             : Unknown{};
}

template <auto kNumber>
Value further(const Result& result) {
  const std::optional<double> number = result.count ? std::optional(*result.count.*kNumber) : std::nullopt;
  return number ? Value(rounded(*number)) : Omitted{};
}

/// What an alarm may go by: for a doubtful count, the lower end of its range.
Value sure_capacity_use(const Result& result) {
  if (!result.count || !result.count->capacity) return Omitted{};
  const Count& count = *result.count;
  return rounded(100 * (grade_of(result) == Grade::sound ? count.people : count.people_low) /
                 *count.capacity);
}

using enum ResultFields;

/// All that a result says beside its time and its place, in the order of every format.
constexpr Field kFields[] = {
    {"devices", columns, column<&Count::devices>},
    {"devices_sd", columns, column<&Count::devices_sd>},
    {"people", columns, column<&Count::people>},
    {"people_low", columns, column<&Count::people_low>},
    {"people_high", columns, column<&Count::people_high>},
    {"occupied", columns,
     [](const Result& it) { return it.count ? Value(std::int64_t{it.count->occupied}) : Unknown{}; }},
    {"bursts", columns,
     [](const Result& it) {
       return it.count && it.count->bursts >= 0 ? Value(it.count->bursts) : Unknown{};
     }},
    {"status", columns, [](const Result& it) { return Value(name_of(it.status)); }},
    {"calibration", all, [](const Result& it) { return Value(name_of(it.calibration)); }},
    {"interval", all,
     [](const Result& it) {
       return it.count && it.count->interval > 0 ? further<&Count::interval>(it) : Omitted{};
     }},
    {"ratio", all, further<&Count::ratio>},
    {"ratio_error", all, further<&Count::ratio_error>},
    {"capacity_use", all, further<&Count::capacity_use>},
    {"capacity_use_sure", all, sure_capacity_use},
    {"ventilation", all, further<&Count::ventilation>},
    {"lower_bound", history, [](const Result& it) { return Value(it.lower_bound); }},
    {"grade", history, [](const Result& it) { return Value(name_of(grade_of(it))); }},
    {"window", history, [](const Result& it) { return Value(to_seconds(it.window)); }},
    {"doubts", all, [](const Result& it) { return it.count ? Value(doubts_of(it)) : Omitted{}; }},
    {"group", all, [](const Result& it) { return Value(it.group); }},
};

template <class... Writers>
struct FieldWriter : Writers... {
  using Writers::operator()...;
  void operator()(std::string_view /*name*/, Omitted /*value*/) const {}
};

/// Calls the writer for each field's type with the field's name and value.
template <class... Writers>
void write_fields(const Result& result, ResultFields fields, Writers... writers) {
  const FieldWriter<Writers...> write{writers...};
  for (const Field& field : kFields) {
    if (field.least <= fields) std::visit([&](auto value) { write(field.name, value); }, field.of(result));
  }
}

/// The names of the doubts, each between `quote`s, with commas between them.
std::string doubt_list(Doubts doubts, std::string_view quote) {
  std::string list;
  for (std::size_t index = 0; index < std::size(kDoubtNames); ++index) {
    if (doubts.has(static_cast<Doubt>(index)))
      list += fmt::format("{0}{1}{2}{1}", list.empty() ? "" : ",", quote, kDoubtNames[index]);
  }
  return list;
}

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
  using Name = std::string_view;
  std::string row = format_time(result.time) + "," + csv_cell(result.area);
  const auto add = [&row](auto value) { fmt::format_to(std::back_inserter(row), ",{}", value); };
  write_fields(
      result, fields, [&](Name, Unknown) { add(""); }, [&](Name, bool flag) { add(flag ? 1 : 0); },
      [&](Name, Doubts doubts) { add(csv_cell(doubt_list(doubts, ""))); },
      [&](Name, auto value) { add(value); });
  return row += '\n';
}

std::string result_members(const Result& result, ResultFields fields) {
  using Name = std::string_view;
  std::string json =
      fmt::format(R"("time":"{}","area":{})", format_time(result.time), json_string(result.area));
  const auto add = [&json](Name name, auto value) {
    fmt::format_to(std::back_inserter(json), R"(,"{}":{})", name, value);
  };
  write_fields(
      result, fields, [&](Name name, Unknown) { add(name, "null"); },
      [&](Name name, bool flag) {
        if (flag) add(name, "true");
      },
      [&](Name name, std::string_view text) { add(name, json_string(text)); },
      [&](Name name, Doubts doubts) { add(name, "[" + doubt_list(doubts, "\"") + "]"); }, add);
  return json;
}

std::string result_json(std::string_view site, const Result& result) {
  return fmt::format(R"({{"v":1,"site":{},{}}})", json_string(site), result_members(result, all));
}

std::string result_line(std::string_view site, const Result& result, Precision precision) {
  using Name = std::string_view;
  if (!result.count) return {};
  InfluxLine line("occupancy");
  line.tag("area", result.area).tag("site", site);
  // A flag is written as 0 too, because a completed row is merged into the one that it replaces.
  write_fields(
      result, all, [](Name, Unknown) {}, [&](Name name, double number) { line.number(name, number); },
      [&](Name name, std::int64_t number) { line.integer(name, number); },
      [&](Name name, bool flag) { line.integer(name, flag ? 1 : 0); },
      [&](Name name, std::string_view text) { line.text(name, text); },
      [&](Name name, Doubts doubts) { line.text(name, doubt_list(doubts, "")); });
  return line.at(result.time, precision);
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

}  // namespace ratecount::outputs
