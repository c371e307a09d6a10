#pragma once

// The Engineering Data Exchange (EDE) files of the BACnet Interest Group Europe, from which building tools
// import points.

#include <string>
#include <string_view>
#include <vector>

#include "processor/outputs/bacnet/points.hpp"
#include "schemas/time.hpp"

namespace ratecount::outputs::bacnet {

struct EdeFile {
  std::string name;  ///< Tools find the files that belong together by their names.
  std::string text;
  std::string_view title;  ///< Its first line, by which an earlier one is known.
};

/// The objects, followed by the state texts, object types and units that they refer to. The table must not
/// have had data yet.
std::vector<EdeFile> ede_files(const BacnetSettings& settings, const PointTable& table, Time now);

}  // namespace ratecount::outputs::bacnet
