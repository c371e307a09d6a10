#include "common/files.hpp"

#include <fmt/format.h>

#include <array>
#include <cstdio>
#include <memory>

#include "common/descriptor.hpp"
#include "common/encoding.hpp"
#include "common/error.hpp"

namespace ratecount {
namespace {

using StdioFile = std::unique_ptr<std::FILE, decltype([](std::FILE* file) { std::fclose(file); })>;

UserError file_error(std::string_view verb, const std::filesystem::path& path, std::string_view what) {
  const std::string reason = errno_text();
  return {fmt::format("cannot {} the {} {}: {}", verb, what, path.string(), reason),
          "Check the path and its permissions"};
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

std::string read_text_file(const std::filesystem::path& path, std::string_view what) {
  const std::string name = fmt::format("the {} {}", what, path.string());
  std::string text = decode_text(read_file(path, what), name);
  if (text.find('\0') == std::string::npos) return text;
  throw UserError(name + " holds zero bytes, as a binary file or UTF-16 without a byte-order mark does",
                  "Save it as text in UTF-8");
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
