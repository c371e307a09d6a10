#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "processor/counting/learning.hpp"
#include "processor/outputs/text/json_text.hpp"

// Head counts as users send them, and as they are stored and exported.

namespace ratecount::outputs {

/// A head count as it was sent.
struct GivenHeadCount {
  std::string area;  ///< Empty if the text names none.
  double people = 0;
  std::optional<Time> time;  ///< Absent for "now".
  bool amends = false;       ///< It takes the place of any count of the last seconds.
};

/// Reads a bare number, or an object with `people` and optionally `area`, `time` and `amends`.
/// Throws a UserError that quotes none of the text.
GivenHeadCount read_given_head_count(std::string_view text);

/// The column `kind` tells `ratecount calibrate` that the rows are spot counts and not a series.
inline constexpr std::string_view kHeadCountCsvHeader =
    "time,area,people,kind,id,estimate,estimate_low,estimate_high\n";

/// One row under kHeadCountCsvHeader, with its newline.
std::string head_count_csv(std::string_view area, const ScoredHeadCount& scored);

json::object head_count_json(std::string_view area, const ScoredHeadCount& scored);

enum class HeadCountState : std::uint8_t { given, undone };

/// One line of the measurement `headcount`, stamped in seconds. An undone count replaces its own point.
std::string head_count_line(std::string_view site, std::string_view area, const ScoredHeadCount& scored,
                            HeadCountState state);

/// An object with `value`, `low` and `high`, or null.
json::value estimate_json(const std::optional<Estimate>& estimate);

/// The object under an area's `learning` in the API, or null.
json::value learning_json(const std::optional<LearningSummary>& learning);

}  // namespace ratecount::outputs
