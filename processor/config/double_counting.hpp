#pragma once

#include <string>
#include <vector>

#include "processor/counting/settings.hpp"

namespace ratecount::config {

/// A sentence for each area of a group that hears the same devices as an earlier one.
std::vector<std::string> double_counting_warnings(const SiteSettings& site);

}  // namespace ratecount::config
