#include "processor/outputs/text/csv_text.hpp"

#include "processor/outputs/text/json_text.hpp"

namespace ratecount::outputs {

std::string csv_cell(std::string_view text) {
  // A floor called "-1" is a number to a spreadsheet, not a formula.
  const bool number = text.find_first_not_of("-0123456789.") == std::string_view::npos;
  std::string cell = !number && text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  if (text.find_first_of(",;\"\r\n") == std::string_view::npos) return cell += text;
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return '"' + cell + '"';
}

std::string csv_cell_of_json(const json::value& value) {
  if (value.is_null()) return {};
  if (value.is_bool()) return value.get_bool() ? "1" : "0";
  if (value.is_string()) return csv_cell(value.get_string());
  return value.is_array() ? csv_cell(join_texts(value.get_array(), " ")) : json_text(value);
}

}  // namespace ratecount::outputs
