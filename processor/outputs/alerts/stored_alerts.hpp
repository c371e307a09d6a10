#pragma once

// The text of the file in which alerts outlast a restart.

#include <string>
#include <string_view>

#include "processor/outputs/alerts/alert_book.hpp"

namespace ratecount::outputs {

std::string encode_alert_records(const AlertRecords& records);
/// Throws std::exception if the text is damaged.
AlertRecords decode_alert_records(std::string_view text);

}  // namespace ratecount::outputs
