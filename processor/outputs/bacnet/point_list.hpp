#pragma once

#include <cstdint>
#include <string>

#include "processor/outputs/bacnet/points.hpp"

namespace ratecount::outputs::bacnet {

/// The point list for a controls engineer, as CSV with a header. The table must not have had data yet.
std::string point_list_csv(std::uint32_t device, const PointTable& table);

}  // namespace ratecount::outputs::bacnet
