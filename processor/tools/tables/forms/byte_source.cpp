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

}  // namespace ratecount::tools
