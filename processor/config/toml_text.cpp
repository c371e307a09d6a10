#include "processor/config/toml_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"

namespace ratecount::config {
namespace {

constexpr std::size_t kLargestToml = 4'000'000;
constexpr int kDeepestToml = 32;

/// The length of the string or comment at the start of `text`; 0 if there is none.
std::size_t toml_literal_size(std::string_view text) {
  if (text.starts_with('#')) return std::min(text.find('\n'), text.size());
  const char quote = text.front();
  if (quote != '"' && quote != '\'') return 0;
  const bool multiline = text.starts_with(std::string(3, quote));
  const std::string_view end = text.substr(0, multiline ? 3 : 1);
  for (std::size_t at = end.size(); at < text.size(); ++at) {
    if (text[at] == '\n' && !multiline) return at;
    if (text.substr(at).starts_with(end)) {
      // Quotes just before the closing three belong to the string.
      return multiline ? std::min(text.find_first_not_of(quote, at), text.size()) : at + 1;
    }
    if (text[at] == '\\' && quote == '"') ++at;
  }
  return text.size();
}

std::size_t odd_space_size(std::string_view text) {
  for (const std::string_view space :
       {"\u00A0", "\u2007", "\u2009", "\u200B", "\u202F", "\u3000", "\uFEFF"}) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

/// Cleans typed or pasted TOML for the parser: lone carriage returns become line ends, and no-break and
/// zero-width spaces outside strings become plain ones. Throws UserError if the text is too large or too
/// deeply nested, which could overflow the parser's stack.
std::string prepare_toml(std::string_view text, const std::filesystem::path& file) {
  if (text.size() > kLargestToml) {
    throw UserError(fmt::format("{} is larger than the limit of 4 MB for TOML", file.string()),
                    "Check that it is the right file. A long ignore list can go into an ignore_file");
  }
  std::string plain(text);
  int dots = 0;
  int brackets = 0;
  for (std::size_t at = 0; at < plain.size(); ++at) {
    if (plain[at] == '\r' && plain[at + 1] != '\n') plain[at] = '\n';
  }
  for (std::size_t at = 0; at < plain.size();) {
    const std::string_view rest = std::string_view(plain).substr(at);
    const char c = rest.front();
    dots = c == '\n' || c == '=' || c == ',' ? 0 : dots + (c == '.' ? 1 : 0);
    if (c == '[' || c == '{') ++brackets;
    if (c == ']' || c == '}') --brackets;
    if (dots >= kDeepestToml || brackets > kDeepestToml) {
      throw UserError(
          fmt::format("{}:{}: keys or brackets are nested deeper than the limit of {}", file.string(),
                      1 + std::ranges::count(std::string_view(plain).substr(0, at), '\n'), kDeepestToml),
          "Write a heading like [mqtt] or [[area]], with key = value lines below it");
    }
    std::fill_n(&plain[at], odd_space_size(rest), ' ');
    at += std::max<std::size_t>(toml_literal_size(rest), 1);
  }
  return plain;
}

}  // namespace

toml::table parse_toml(std::string_view text, const std::filesystem::path& file) {
  try {
    return toml::parse(prepare_toml(text, file));
  } catch (const toml::parse_error& error) {
    // From "saw" on, the parser quotes the file, which may be at a secret.
    const std::string_view cause = error.description().substr(0, error.description().find(", saw "));
    throw UserError(
        fmt::format("{}:{}: this is not valid TOML ({})", file.string(), error.source().begin.line, cause),
        "Write key = value, with text and durations in straight double quotes, and save as UTF-8");
  }
}

}  // namespace ratecount::config
