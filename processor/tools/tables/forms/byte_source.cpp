#include "processor/tools/tables/forms/byte_source.hpp"

#include <fmt/format.h>

#include <array>
#include <memory>

#include "common/error.hpp"
#include "processor/tools/tables/limits.hpp"

namespace ratecount::tools {

ByteSource bytes_from(std::string bytes, ByteSource rest) {
  struct Unread {
    std::string bytes;
    std::size_t start = 0;
  };
  return [unread = std::make_shared<Unread>(Unread{std::move(bytes)}),
          rest = std::move(rest)](std::span<char> buffer) {
    const std::size_t size = unread->bytes.copy(buffer.data(), buffer.size(), unread->start);
    unread->start += size;
    return size == 0 && rest ? rest(buffer) : size;
  };
}

bool read_up_to(const ByteSource& source, std::string& bytes, std::size_t size) {
  std::array<char, 65536> block;
  while (bytes.size() < size) {
    const std::size_t count = source(block);
    if (count == 0) return false;
    bytes.append(block.data(), count);
  }
  return true;
}

std::string read_whole(const ByteSource& source, std::string_view name) {
  std::string bytes;
  if (!read_up_to(source, bytes, kMostTextInMemory + 1)) return bytes;
  throw UserError(fmt::format("{} is larger than the limit of {} MB for a file of its kind", name,
                              kMostTextInMemory / 1'000'000),
                  "Split it into several files");
}

bool TextReader::refill() {
  if (!ended_ && rest_.size() <= kLongestTableLine) {
    passed_ += held_.size() - rest_.size();
    held_.erase(0, held_.size() - rest_.size());
    ended_ = !read_up_to(source_, held_, 2 * kLongestTableLine);
    rest_ = held_;
  }
  if (rest_.empty()) return false;
  if (line_ <= kMostTableLines && passed_ <= kLargestTable) return true;
  refuse("the table is larger than the limit of 20 million lines or 4 GB", "Split it into several files");
}

void TextReader::refuse(std::string_view cause, const std::string& remedy) const {
  throw UserError(fmt::format("{}:{}: {}", name_, line_, cause), remedy);
}

}  // namespace ratecount::tools
