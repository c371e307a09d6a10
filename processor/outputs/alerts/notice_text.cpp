#include "processor/outputs/alerts/notice_text.hpp"

#include <fmt/chrono.h>

#include <algorithm>
#include <boost/url/grammar/alnum_chars.hpp>
#include <utility>

namespace ratecount::outputs {
namespace {

std::string moment_in_words(Time time, const history::TimeZone& zone) {
  const auto local = std::chrono::floor<std::chrono::seconds>(zone.local(time).time_since_epoch());
  return fmt::format("{0:%H:%M} on {0:%Y-%m-%d}", fmt::gmtime(static_cast<std::time_t>(local.count())));
}

bool is_in_word(std::string_view text, std::size_t at) {
  return at < text.size() && boost::urls::grammar::alnum_chars(text[at]);
}

/// Whether the character opens an emoji, as in ":smile:". One in a time or an address does not.
bool opens_emoji(std::string_view text, std::size_t at) {
  if (at > 0 && text[at - 1] >= '0' && text[at - 1] <= '9') return false;
  std::size_t end = at + 1;
  while (is_in_word(text, end) || text.substr(end, 1).find_first_of("_+-") == 0) ++end;
  return end > at + 1 && text.substr(end).starts_with(':');
}

}  // namespace

std::string headline_of(const Alert& alert, const AlertOrigin& origin) {
  const bool test = alert.fault.subject.kind == AlertKind::test;
  return fmt::format("{} at {}: {}",
                     alert.ended ? "Alert over"
                     : test      ? "Test alert"
                                 : "Alert",
                     origin.site, alert.ended ? alert.outcome : alert.fault.cause);
}

std::string text_of(const Alert& alert, const AlertOrigin& origin) {
  const std::string headline = headline_of(alert, origin);
  if (alert.fault.subject.kind == AlertKind::test) return headline + " " + alert.fault.remedy;
  const std::string since = moment_in_words(alert.since, origin.timezone);
  const std::string zone = origin.timezone.name() + " time";
  if (!alert.ended)
    return fmt::format("{} {} It began at {}, {}.", headline, alert.fault.remedy, since, zone);
  return fmt::format("{} It lasted from {} until {}, {}.", headline, since,
                     moment_in_words(*alert.ended, origin.timezone), zone);
}

std::string inert_in_chat(std::string_view text) {
  using Swap = std::pair<char, std::string_view>;
  static constexpr Swap kSwaps[] = {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'@', "＠"}, {'*', "∗"},
                                    {'_', "＿"},    {'~', "∼"},    {'`', "ˋ"},    {'[', "［"}, {']', "］"},
                                    {'$', "＄"},    {':', "∶"},    {'\n', " "}};
  std::string inert;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const bool harmless = (c == '_' && is_in_word(text, at - 1) && is_in_word(text, at + 1)) ||
                          (c == ':' && !opens_emoji(text, at));
    const auto* swap = std::ranges::find(kSwaps, c, &Swap::first);
    inert += harmless || swap == std::end(kSwaps) ? text.substr(at, 1) : swap->second;
  }
  return inert;
}

}  // namespace ratecount::outputs
