#include "common/files.hpp"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "common/error.hpp"

namespace ratecount {
namespace {

using StdioFile = std::unique_ptr<std::FILE, decltype([](std::FILE* file) { std::fclose(file); })>;

UserError file_error(std::string_view verb, const std::filesystem::path& path, std::string_view what) {
  const std::string reason = std::generic_category().message(errno);
  return {fmt::format("cannot {} the {} {}: {}", verb, what, path.string(), reason),
          "Check the path and its permissions"};
}

void append_utf8(std::string& text, char32_t point) {
  const unsigned trailing = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  constexpr std::array<unsigned, 4> kLead{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLead[trailing] | point >> (6 * trailing));
  for (unsigned left = trailing; left-- > 0;) text += static_cast<char>(0x80 | (point >> (6 * left) & 0x3F));
}

std::string from_utf16(std::string_view bytes, bool little_endian) {
  const auto unit = [&](std::size_t at) {
    const char32_t first = static_cast<unsigned char>(bytes[at]);
    const char32_t second = static_cast<unsigned char>(bytes[at + 1]);
    return static_cast<char32_t>(little_endian ? second << 8U | first : first << 8U | second);
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t point = unit(at);
    if ((point & 0xFC00U) == 0xD800 && at + 3 < bytes.size()) {
      at += 2;
      point = 0x10000 + ((point & 0x3FFU) << 10U | (unit(at) & 0x3FFU));
    }
    append_utf8(text, point);
  }
  return text;
}

}  // namespace

std::string read_file(const std::filesystem::path& path, std::string_view what, std::size_t limit) {
  const StdioFile file(std::fopen(path.c_str(), "rb"));
  if (!file) throw file_error("read", path, what);
  std::string content;
  std::array<char, 16384> block{};
  while (const std::size_t size = std::fread(block.data(), 1, block.size(), file.get())) {
    content.append(block.data(), size);
    if (content.size() > limit) {
      throw UserError(
          fmt::format("the {} {} is larger than the limit of {} MB", what, path.string(), limit / 1'000'000),
          "Check that it is the right file");
    }
  }
  if (std::ferror(file.get()) != 0) throw file_error("read", path, what);
  return content;
}

void write_file(const std::filesystem::path& path, std::string_view content, std::string_view what) {
  const StdioFile file(std::fopen(path.c_str(), "wb"));
  if (!file || std::fwrite(content.data(), 1, content.size(), file.get()) != content.size() ||
      std::fflush(file.get()) != 0) {
    throw file_error("write", path, what);
  }
}

bool is_utf16(std::string_view start) {
  if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF")) return true;
  // Without a mark, it shows in the zero half of each ASCII character.
  return start.size() >= 4 && (start[0] == 0) != (start[1] == 0) && (start[0] == 0) == (start[2] == 0) &&
         (start[1] == 0) == (start[3] == 0);
}

std::string decode_text(std::string bytes) {
  const std::string_view view = bytes;
  if (view.starts_with("\xEF\xBB\xBF")) return std::move(bytes.erase(0, 3));
  if (!is_utf16(bytes)) return bytes;
  if (view.starts_with("\xFF\xFE")) return from_utf16(view.substr(2), true);
  if (view.starts_with("\xFE\xFF")) return from_utf16(view.substr(2), false);
  return from_utf16(view, view[1] == 0);
}

std::string read_text_file(const std::filesystem::path& path, std::string_view what) {
  return decode_text(read_file(path, what));
}

std::string read_secret_file(const std::filesystem::path& path, std::string_view what) {
  constexpr std::string_view kBlank = " \t\r\n";
  const std::string text = read_text_file(path, what);
  const std::size_t first = text.find_first_not_of(kBlank);
  if (first == std::string::npos) {
    throw UserError(fmt::format("the {} {} is empty", what, path.string()),
                    "Put the secret on its first line");
  }
  return text.substr(first, text.find_last_not_of(kBlank) + 1 - first);
}

}  // namespace ratecount
