#pragma once

#include <string>
#include <string_view>

#include "processor/counting/result.hpp"
#include "processor/outputs/influx/line_protocol.hpp"

namespace ratecount {

/// Rounds to three decimals. All output formats use it, so that their numbers are equal.
double rounded(double value);

inline constexpr std::string_view kCsvHeader =
    "time,area,devices,devices_sd,people,people_low,people_high,occupied,bursts,status\n";

/// One row under kCsvHeader, with its newline.
std::string result_csv(const Result& result);

/// One object as schemas/occupancy.schema.json describes it, without a newline.
std::string result_json(std::string_view site, const Result& result);

/// One line of the measurement `occupancy`; empty for no_data, which is not stored.
std::string result_line(std::string_view site, const Result& result, Precision precision);

/// Text as a CSV cell that a spreadsheet will not take for a formula.
std::string csv_cell(std::string_view text);

/// Text as a JSON string, with its quotes.
std::string json_string(std::string_view text);

}  // namespace ratecount
