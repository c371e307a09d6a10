#include "processor/tools/tables/open_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/encoding.hpp"
#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/forms/json_lines.hpp"
#include "processor/tools/tables/forms/unread_forms.hpp"
#include "processor/tools/tables/forms/workbook.hpp"

namespace ratecount::tools {
namespace {

std::optional<Table> table_in_workbook(std::vector<Worksheet> sheets, const std::string& name,
                                       const ValueColumn& value, const ColumnChoices& choices,
                                       std::string_view area) {
  const auto choice = choices.find("sheet");
  const std::string wanted = ascii_lower(choice == choices.end() ? area : choice->second);
  const auto is_other = [&](const Worksheet& sheet) { return ascii_lower(sheet.name) != wanted; };
  if (!std::ranges::all_of(sheets, is_other)) {
    std::erase_if(sheets, is_other);
  } else if (choice != choices.end()) {
    throw UserError(fmt::format("{} has no visible sheet \"{}\"", name, choice->second), "Check its name");
  }

  std::optional<Table> table;
  std::optional<Table> partial;
  std::string first_sheet;
  for (Worksheet& sheet : sheets) {
    const std::string place = fmt::format("{}, sheet {}", name, quote_cell(sheet.name));
    const DelimitedText text{std::make_shared<TableText>(bytes_from(std::move(sheet.csv)), place), ","};
    if (std::optional<TableLayout> layout = find_layout(text, value, choices)) {
      if (table) {
        throw UserError(
            fmt::format("{} has tables on the sheets {} and {}", name, first_sheet, quote_cell(sheet.name)),
            "Choose one with --columns sheet=NAME");
      }
      table.emplace(std::move(*layout), place, choices);
      first_sheet = quote_cell(sheet.name);
    } else if (!partial) {
      layout = find_layout_with_partial_times(text, value, choices);
      if (layout) partial.emplace(std::move(*layout), place, ColumnChoices{});
    }
  }
  return table ? std::move(table) : std::move(partial);
}

}  // namespace

std::optional<Table> open_table(ByteSource bytes, const std::string& name, const ValueColumn& value,
                                const ColumnChoices& choices, std::string_view area) {
  constexpr std::size_t kBytesThatTellTheForm = 8192;
  std::string head;
  read_up_to(bytes, head, kBytesThatTellTheForm);
  const std::string start = decode_text(head.substr(0, kBytesThatTellTheForm), name);
  refuse_binary_form(head, name);
  if (looks_like_zip(head)) {
    return table_in_workbook(read_workbook(read_whole(bytes_from(head, bytes), name), name), name, value,
                             choices, area);
  }
  bytes = is_utf16(head) ? bytes_from(decode_text(read_whole(bytes_from(head, bytes), name), name))
                         : bytes_from(decode_text(head, name), bytes);

  const bool json = looks_like_json(start);
  const DelimitedText text =
      json ? DelimitedText{std::make_shared<TableText>(json_as_csv(bytes, name), name), ",", 0}
           : DelimitedText{std::make_shared<TableText>(bytes, name)};
  std::optional<TableLayout> layout = find_layout(text, value, choices);
  if (!layout && !json) refuse_text_form(start, name);
  if (!layout) layout = find_layout_with_partial_times(text, value, choices);
  if (layout) return Table(std::move(*layout), name, choices);
  if (!json) return {};
  throw UserError(
      fmt::format("{} is JSON, but its objects have no keys for the time and the {}", name, value.role),
      "Name the keys with --columns. If the rows are in a list inside the objects, bring them out "
      "with a command such as `jq -c '.rows[]'`");
}

}  // namespace ratecount::tools
