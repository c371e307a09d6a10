#pragma once

#include <span>
#include <string>
#include <string_view>

#include "processor/tools/evaluation/figures.hpp"

namespace ratecount::tools {

/// An SVG document of the estimate, its 95% band and the truth, with one panel per day (UTC) on a common
/// scale. Samples are in order of time; those more than `step` apart are not joined.
std::string plot_svg(std::span<const Sample> samples, Duration step, std::string_view title);

}  // namespace ratecount::tools
