#pragma once

// The figures of reports as text. One list of columns serves CSV and JSON. Boost.JSON is not used, because
// it would write 32.95 as 3.295E1.

#include <optional>
#include <string>
#include <string_view>

#include "processor/history/reports/time_zone.hpp"
#include "processor/history/reports/usage_figures.hpp"
#include "processor/outputs/web/latest_results.hpp"

namespace ratecount::outputs {

enum class UsageFormat : std::uint8_t { json, csv };

std::string format_date(history::LocalDate date);

/// A number rounded to a multiple of 1/`parts`; null or an empty cell if there is none.
std::string usage_number(std::optional<double> value, double parts, UsageFormat format = UsageFormat::json);

/// The start of a JSON object, up to and including a comma.
std::string usage_json_head(const LatestResults& latest, Time now);

template <class Range, class Write>
std::string json_array(const Range& items, Write write) {
  std::string text = "[";
  for (const auto& item : items) text.append(text.size() > 1 ? "," : "").append(write(item));
  return text + "]";
}

struct UsageRow {
  const history::UsageFigures& figures;
  bool group;
  double share;  ///< Of the capacity, for the hours above it.
  UsageFormat format;
};

/// The names of the columns, each after a comma and the prefix.
std::string usage_header(std::string_view prefix = "");
/// CSV cells, each after a comma, or the members of a JSON object.
std::string usage_cells(const UsageRow& row);

inline constexpr std::string_view kChangeHeader =
    ",change,change_of,difference,difference_low,difference_high";
/// In the same form as usage_cells().
std::string change_cells(const history::UsageChange& change, UsageFormat format);

}  // namespace ratecount::outputs
