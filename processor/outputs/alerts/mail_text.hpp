#pragma once

#include <span>
#include <string>

#include "processor/outputs/alerts/notice_text.hpp"

namespace ratecount::outputs {

/// One whole e-mail in plain text, for one or more alerts. The addresses must be plain ASCII ones.
std::string mail_message(std::span<const Alert> alerts, const AlertOrigin& origin, const std::string& from,
                         const std::string& to, Time now);

}  // namespace ratecount::outputs
