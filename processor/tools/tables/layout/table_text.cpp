#include "processor/tools/tables/layout/table_text.hpp"

#include "common/error.hpp"
#include "processor/tools/tables/limits.hpp"

namespace ratecount::tools {

std::string_view TableText::from(std::uint64_t position) {
  const auto offset = static_cast<std::size_t>(position - start_);
  const std::size_t wanted = offset + kLongestTableLine + kLongestTableLine / 10;
  if (!ended_ && held_.size() < wanted) {
    ended_ = !read_up_to(source_, held_, wanted);
    if (held_.size() > kMostTextInMemory) {
      throw UserError(name_ + " needs more than the limit of 200 MB of text in memory",
                      "Split it into several files. A probe log with dates such as 01/02/2024 may be larger "
                      "if you give --date-order");
    }
    if (start_ + held_.size() > kLargestTable) {
      throw UserError(name_ + " is larger than the limit of 4 GB", "Split it into several files");
    }
  }
  return std::string_view(held_).substr(offset);
}

void TableText::release_before(std::uint64_t position) {
  // Only once it is half of what is held, so that no byte is moved often.
  const auto size = static_cast<std::size_t>(position - start_);
  if (size < held_.size() / 2) return;
  held_.erase(0, size);
  start_ = position;
}

}  // namespace ratecount::tools
