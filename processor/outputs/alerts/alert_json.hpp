#pragma once

// schemas/alert.schema.json describes the keys.

#include <span>
#include <string>
#include <string_view>

#include "processor/outputs/alerts/notice_text.hpp"
#include "processor/outputs/text/json_text.hpp"

namespace ratecount::outputs {

/// The keys that are both published and stored.
json::object alert_facts(const Alert& alert);

/// That an alert has begun or ended, for MQTT.
std::string notice_json(const Alert& alert, const AlertOrigin& origin);
/// The same for the webhook, with a `text` that is safe to show in a chat.
std::string webhook_json(const Alert& alert, const AlertOrigin& origin);
/// The retained message with the number of open alerts, and the newest of them.
std::string open_alerts_json(std::span<const Alert> open, const AlertOrigin& origin);
/// The answer of /api/v1/alerts.
std::string alerts_json(const AlertList& list, std::span<const ReceiverStatus> receivers,
                        const AlertOrigin& origin, Time now);

}  // namespace ratecount::outputs
