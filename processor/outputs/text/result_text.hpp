#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "processor/counting/result.hpp"
#include "processor/outputs/influx/line_protocol.hpp"
#include "processor/outputs/text/json_text.hpp"

namespace ratecount::outputs {

/// Rounds to three decimals. All output formats use it, so that their numbers are equal.
double rounded(double value);

/// How much of a result is written. Each set includes the one before.
enum class ResultFields : std::uint8_t {
  columns,  ///< Those of `ratecount count`, which never change.
  history,  ///< What the service keeps of a past window.
  all,
};

/// These two end with a newline.
std::string csv_header(ResultFields fields = ResultFields::columns);
std::string result_csv(const Result& result, ResultFields fields = ResultFields::columns);

/// A result's JSON object, without the version and the site.
json::object result_object(const Result& result, ResultFields fields);

/// One object as schemas/occupancy.schema.json describes it, without a newline.
std::string result_json(std::string_view site, const Result& result);

/// One line of the measurement `occupancy`; empty for no_data, which is not stored.
std::string result_line(std::string_view site, const Result& result, Precision precision);

json::array doubt_names(Doubts doubts);

}  // namespace ratecount::outputs
