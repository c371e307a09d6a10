#pragma once

#include <iosfwd>

#include "processor/counting/stored/sections.hpp"

namespace ratecount::service::version_one {

/// Reads the rest of a checkpoint of version 1, which follows the engine's state, and gives it as today's
/// sections. `byte_order` is the first byte of the checkpoint's content.
void read_outputs(std::istream& bytes, char byte_order, const counting::SectionVisitor& visit);

}  // namespace ratecount::service::version_one
