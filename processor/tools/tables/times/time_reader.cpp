#include "processor/tools/tables/times/time_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <vector>

#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/times/slots.hpp"
#include "processor/tools/tables/times/times.hpp"

namespace ratecount::tools {
namespace {

/// The zone in a heading such as "Time (UTC)", "time [+01:00]" or "time_utc"; else empty.
std::string zone_in_heading(std::string_view heading) {
  const std::size_t open = heading.find_first_of("([");
  if (open == std::string_view::npos) return letters_and_digits(heading).ends_with("utc") ? "UTC" : "";
  const std::string_view note = heading.substr(open + 1, heading.find_first_of(")]", open) - open - 1);
  return read_utc_offset(note) ? std::string(note) : "";
}

}  // namespace

TimeReader::TimeReader(const Table& table, TableOptions options)
    : table_(table), options_(std::move(options)) {
  const std::string zone = zone_in_heading(table.header().heading(table.times().time()));
  if (!zone.empty()) options_.timezone = zone;
  constexpr std::size_t kRowsThatShowSlots = 200;
  std::vector<std::string> texts;
  for (const TableRow& row : table.sample()) {
    if (texts.size() < kRowsThatShowSlots) texts.push_back(table.times().text(row));
  }
  try {
    slots_ = are_time_slots(texts);
  } catch (const UserError& error) {
    throw UserError(table.name(), error);
  }
  learn_date_order();
}

std::optional<WrittenTime> TimeReader::written(const TableRow& row, std::string& text) const {
  text = table_.times().text(row);
  if (slots_) text = slot_start(text).value_or(text);
  return read_written_time(text);
}

/// One date such as 14/03/2024, anywhere in the table, settles the others.
void TimeReader::learn_date_order() {
  std::string text;
  const auto needs_order = [&](const TableRow& row) {
    const auto time = written(row, text);
    return time && time->date != WrittenTime::Date::settled;
  };
  if (std::ranges::none_of(table_.sample(), needs_order)) return;
  RowReader rows = table_.rows();
  for (TableRow row; !options_.date_order && table_.next(rows, row);) {
    if (const auto time = written(row, text)) options_.date_order = evident_date_order(*time);
  }
}

std::optional<Time> TimeReader::read(const TableRow& row) {
  std::string text;
  std::optional<WrittenTime> time = written(row, text);
  if (!time) return {};
  if (!first_) first_ = time;
  const Duration seconds = time->since_midnight % std::chrono::minutes{1};
  time->since_midnight -= seconds;
  if (time != minute_) {
    try {
      minute_start_ = resolve_time(*time, text, options_);
    } catch (const UserError& error) {
      throw table_.error_at(row.line, error);
    }
    minute_ = std::move(time);
  }
  return minute_start_ ? std::optional(*minute_start_ + seconds) : std::nullopt;
}

std::optional<UserError> TimeReader::diagnose(const TableRow& row) const {
  std::string text;
  if (written(row, text)) return {};
  const auto error = [&](const std::string& cause, const std::string& remedy) {
    return table_.error_at(row.line, UserError(cause, remedy));
  };
  if (number_in_cell(text) && text.find_first_of("eE") != std::string::npos) {
    return error(fmt::format("a spreadsheet has rounded the time {}", quote_cell(text)),
                 "Use the file as it was before a spreadsheet saved it");
  }
  if (number_in_cell(text)) {
    return error(
        fmt::format("the time {} gives no date, and may count from a start or boot", quote_cell(text)),
        "Write dates with times of day, or seconds since 1970 such as tshark's frame.time_epoch");
  }
  if (text.size() == 7 && text[2] == ':' && (text[5] == '.' || text[5] == ',')) {
    return error(
        fmt::format("the date and the hour are missing from the time {}, as when a spreadsheet has saved it",
                    quote_cell(text)),
        "Use the file as it was before a spreadsheet saved it");
  }
  if (const auto part = missing_part_of_time(text)) {
    return error(fmt::format("the {} is missing from the time {}", *part, quote_cell(text)),
                 "Write times like 2024-03-14 13:00:00, or give the columns \"date\" and \"time\"");
  }
  return {};
}

std::string TimeReader::describe() const {
  constexpr std::array kForms{"dates and times",         "seconds since 1970",
                              "milliseconds since 1970", "microseconds since 1970",
                              "nanoseconds since 1970",  "a spreadsheet's day numbers"};
  constexpr std::array kOrders{"day first", "month first", "year first"};
  const WrittenTime time = first_.value_or(WrittenTime{});
  std::vector<std::string> how{slots_ ? "the start of each slot"
                                      : kForms.at(static_cast<std::size_t>(time.form))};
  if (time.date != WrittenTime::Date::settled) {
    const DateOrder order = options_.date_order.value_or(evident_date_order(time).value_or(DateOrder::dmy));
    how.emplace_back(kOrders.at(static_cast<std::size_t>(order)));
  }
  if (!time.utc_offset && time.zone_name.find('/') == std::string::npos) {
    how.push_back("zone " + options_.timezone);
  } else if (!counted()) {
    how.emplace_back("zone as written");
  }
  const Header& header = table_.header();
  const auto date = table_.times().date();
  return fmt::format("time from {}{} ({})", date ? header.label(*date) + " and " : "",
                     header.label(table_.times().time()), fmt::join(how, ", "));
}

}  // namespace ratecount::tools
