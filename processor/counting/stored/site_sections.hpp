#pragma once

#include "processor/counting/stored/sections.hpp"
#include "processor/counting/stored/version_one.hpp"

namespace ratecount {

/// The sections of the engine's state, in their order. All but the first repeat.
inline constexpr Tag kClocksSection = 1;
inline constexpr Tag kSensorSection = 2;
inline constexpr Tag kAreaSection = 3;
inline constexpr Tag kGroupSection = 4;

namespace version_one {

/// Reads what follows the version number of the engine's state, and gives it as today's sections.
void read_site(Archive& in, const SectionVisitor& visit);

}  // namespace version_one
}  // namespace ratecount
