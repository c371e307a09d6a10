#pragma once

// A long stream is cut into sections, so that only one is in memory at a time. Each is a tag, a length and a
// tagged record. A zero byte ends them.

#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>

#include "processor/counting/stored/tagged.hpp"

namespace ratecount::counting {

using SectionVisitor = std::function<void(Tag, std::string_view)>;

void write_section(std::ostream& out, Tag tag, std::string_view bytes);
void end_sections(std::ostream& out);

/// Reads up to and including the end mark. Throws std::runtime_error if it is missing.
void read_sections(std::istream& in, const SectionVisitor& visit);

/// Reads exactly `size` bytes, or throws. A damaged `size` cannot allocate more memory than the stream holds.
void read_exactly(std::istream& in, std::uint64_t size, std::string& bytes);

}  // namespace ratecount::counting
