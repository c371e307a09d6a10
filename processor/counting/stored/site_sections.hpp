#pragma once

#include "processor/counting/stored/sections.hpp"
#include "processor/counting/stored/version_one.hpp"

namespace ratecount::counting {

/// The sections of one engine, which all repeat. Its sensors come before its areas and groups.
struct EngineSections {
  Tag sensor;
  Tag area;
  Tag group;
};

// The sections of a site's state.
inline constexpr Tag kClocksSection = 1;
inline constexpr EngineSections kLiveSections{2, 3, 4};
inline constexpr EngineSections kReplaySections{5, 6, 7};
inline constexpr Tag kLearningSection = 8;  ///< One for each area, after the live sensors.

namespace version_one {

/// Reads what follows the version number of a site's state, and gives it as the sections of version 2.
void read_site(Archive& in, const SectionVisitor& visit);

}  // namespace version_one

namespace version_two {

/// Takes the sections of version 2, and gives them to `visit` as today's.
SectionVisitor upgrading(const SectionVisitor& visit);

}  // namespace version_two
}  // namespace ratecount::counting
