#pragma once

#include <string>
#include <string_view>

#include "processor/history/reports/time_zone.hpp"
#include "processor/outputs/alerts/alert.hpp"

namespace ratecount::outputs {

/// The site that alerts come from.
struct AlertOrigin {
  std::string site;
  history::TimeZone timezone;
};

/// The site and the cause, or how it ended.
std::string headline_of(const Alert& alert, const AlertOrigin& origin);
/// The headline, the remedy and the time, since a notice may arrive long after it.
std::string text_of(const Alert& alert, const AlertOrigin& origin);

/// Text in which neither Slack nor Mattermost finds markup, a link or a mention. They share no escape but
/// that for `&`, `<` and `>`, so the other special characters become ones that look alike.
std::string inert_in_chat(std::string_view text);

}  // namespace ratecount::outputs
