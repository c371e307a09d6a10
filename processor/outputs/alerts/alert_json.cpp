#include "processor/outputs/alerts/alert_json.hpp"

#include <algorithm>

#include "common/time_text.hpp"

namespace ratecount::outputs {
namespace {

json::object shown(const Alert& alert, const AlertOrigin& origin) {
  return joined(alert_facts(alert),
                {{"state", alert.ended ? "over" : "open"}, {"text", text_of(alert, origin)}});
}

json::array all_shown(std::span<const Alert> alerts, const AlertOrigin& origin) {
  return array_of(alerts, [&origin](const Alert& alert) { return shown(alert, origin); });
}

json::object receiver_json(const ReceiverStatus& receiver) {
  return {
      {"name", receiver.name}, {"waiting", receiver.waiting}, {"problem", text_or_null(receiver.problem)}};
}

}  // namespace

json::object alert_facts(const Alert& alert) {
  const SiteFault& fault = alert.fault;
  return {{"id", alert.id},
          {"kind", name_of(fault.subject.kind)},
          {"subject", fault.subject.name},
          {"areas", json::value_from(fault.areas)},
          {"cause", fault.cause},
          {"remedy", fault.remedy},
          {"outcome", text_or_null(alert.outcome)},
          {"since", format_time(alert.since)},
          {"ended", time_or_null(alert.ended)},
          {"confirmed", alert.confirmed}};
}

std::string notice_json(const Alert& alert, const AlertOrigin& origin) {
  return json_text(site_json(origin.site, shown(alert, origin)));
}

std::string webhook_json(const Alert& alert, const AlertOrigin& origin) {
  json::object notice = site_json(origin.site, shown(alert, origin));
  notice["text"] = inert_in_chat(text_of(alert, origin));
  notice["mrkdwn"] = false;
  return json_text(notice);
}

std::string open_alerts_json(std::span<const Alert> open, const AlertOrigin& origin) {
  constexpr std::size_t kMostListed = 20;  // Home Assistant keeps 16 KB of attributes.
  const std::span<const Alert> listed = open.first(std::min(open.size(), kMostListed));
  return json_text(site_json(origin.site, {{"count", open.size()}, {"alerts", all_shown(listed, origin)}}));
}

std::string alerts_json(const AlertList& list, std::span<const ReceiverStatus> receivers,
                        const AlertOrigin& origin, Time now) {
  return json_text(site_json(origin.site, {{"now", format_time(now)},
                                           {"alerts", all_shown(list.open, origin)},
                                           {"past", all_shown(list.past, origin)},
                                           {"receivers", array_of(receivers, receiver_json)}}));
}

}  // namespace ratecount::outputs
