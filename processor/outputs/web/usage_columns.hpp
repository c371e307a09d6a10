#pragma once

// The figures of the reports. A row is a JSON object, from which the CSV takes its header and its cells.

#include <optional>
#include <string>
#include <string_view>

#include "processor/history/reports/time_zone.hpp"
#include "processor/history/reports/usage_figures.hpp"
#include "processor/outputs/text/json_text.hpp"

namespace ratecount::outputs {

std::string format_date(history::LocalDate date);

/// Rounded to one decimal or to two. Null if there is no value.
json::value tenths(std::optional<double> value);
json::value hundredths(std::optional<double> value);

/// `share` is that of the capacity, for the hours above it. Only the CSV has a column for `group`.
json::object usage_columns(const history::UsageFigures& figures, double share,
                           std::optional<bool> group = std::nullopt);
json::object change_columns(const history::UsageChange& change);

/// These two end with a newline.
std::string usage_csv_header(const json::object& row);
std::string usage_csv_row(json::object row);

}  // namespace ratecount::outputs
