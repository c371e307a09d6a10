#include "common/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <cstdint>

#include "common/error.hpp"

namespace ratecount {
namespace {

/// The C library's iconv(). Absent if the bytes are not in `from`, or need more than `room` characters.
template <class Text>
std::optional<Text> convert(std::string_view bytes, const char* from, const char* to, std::size_t room) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return {};
  Text text(room, 0);
  char* in = const_cast<char*>(bytes.data());
  char* out = reinterpret_cast<char*>(text.data());
  std::size_t unread = bytes.size();
  std::size_t unused = room * sizeof(text[0]);
  iconv(converter, &in, &unread, &out, &unused);
  iconv_close(converter);
  if (unread > 0) return {};
  text.resize(room - unused / sizeof(text[0]));
  return text;
}

}  // namespace

bool is_utf16(std::string_view start) {
  return start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF");
}

std::string decode_text(std::string bytes, std::string_view name) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (!is_utf16(bytes)) return bytes;
  if (auto text = convert<std::string>(bytes, "UTF-16", "UTF-8", bytes.size() / 2 * 3))
    return std::move(*text);
  throw UserError(fmt::format("{} starts as UTF-16 text, but is damaged or cut short", name),
                  "Save it as UTF-8");
}

std::optional<std::wstring> code_points(std::string_view text) {
  return convert<std::wstring>(text, "UTF-8", "WCHAR_T", text.size());
}

}  // namespace ratecount
