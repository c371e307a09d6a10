#include "processor/outputs/alerts/mail_text.hpp"

#include <fmt/chrono.h>

#include <algorithm>
#include <boost/url/grammar/alnum_chars.hpp>
#include <functional>
#include <utility>

namespace ratecount::outputs {
namespace {

constexpr bool is_printable(char c) { return c >= ' ' && c <= '~'; }
constexpr bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80; }

std::string quoted_byte(char c) { return fmt::format("={:02X}", static_cast<unsigned char>(c)); }

/// RFC 2045. Lines are broken between words where they can be, so that the source stays readable.
std::string quoted_printable(std::string_view paragraph) {
  std::string text;
  std::size_t line = 0;
  for (const char c : paragraph) {
    text += is_printable(c) && c != '=' ? std::string(1, c) : quoted_byte(c);
    if (text.size() - line < (c == ' ' ? 60U : 72U)) continue;
    text += "=\r\n";
    line = text.size();
  }
  return text + "\r\n";
}

/// RFC 2047, unless the text can stand in a header as it is.
std::string header_text(std::string_view text) {
  if (std::ranges::all_of(text, is_printable) && text.find("=?") == std::string_view::npos)
    return std::string(text);
  std::string words;
  std::string word;
  for (const char c : text) {
    if (word.size() >= 42 && !continues_character(c))
      words += "=?utf-8?q?" + std::exchange(word, {}) + "?=\r\n ";
    word += boost::urls::grammar::alnum_chars(c) ? std::string(1, c) : c == ' ' ? "_" : quoted_byte(c);
  }
  return words + "=?utf-8?q?" + word + "?=";
}

std::string subject_of(std::span<const Alert> alerts, const AlertOrigin& origin) {
  std::string subject = headline_of(alerts.front(), origin);
  if (std::size_t size = 200; subject.size() > size) {
    while (size > 0 && continues_character(subject[size])) --size;
    subject = subject.substr(0, size) + "...";
  }
  return alerts.size() == 1 ? subject : fmt::format("{} (and {} more)", subject, alerts.size() - 1);
}

}  // namespace

std::string mail_message(std::span<const Alert> alerts, const AlertOrigin& origin, const std::string& from,
                         const std::string& to, Time now) {
  std::string body;
  for (const Alert& alert : alerts) body += "\r\n" + quoted_printable(text_of(alert, origin));
  const auto seconds = std::chrono::floor<std::chrono::seconds>(now.time_since_epoch()).count();
  // The same at each try, so that a mailbox can drop a mail that it got twice.
  const std::string id = fmt::format("{}.{:x}", alerts.front().since.time_since_epoch().count(),
                                     std::hash<std::string>{}(to + body));
  return fmt::format(
      "Date: {:%a, %d %b %Y %H:%M:%S} +0000\r\nFrom: RateCount <{}>\r\nTo: <{}>\r\nSubject: {}\r\n"
      "Message-ID: <{}{}>\r\nAuto-Submitted: auto-generated\r\nMIME-Version: 1.0\r\n"
      "Content-Type: text/plain; charset=utf-8\r\nContent-Transfer-Encoding: quoted-printable\r\n{}",
      fmt::gmtime(static_cast<std::time_t>(seconds)), from, to, header_text(subject_of(alerts, origin)), id,
      from.substr(from.rfind('@')), body);
}

}  // namespace ratecount::outputs
