#include "processor/outputs/alerts/alert_json.hpp"

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include <algorithm>
#include <stdexcept>

#include "common/time_text.hpp"

namespace ratecount::outputs {
namespace {

namespace json = boost::json;

json::array array_of(const auto& items, const auto& convert) {
  json::array array;
  for (const auto& item : items) array.emplace_back(convert(item));
  return array;
}

json::array array_of_names(const auto& names) { return json::array(names.begin(), names.end()); }

json::value text_or_null(const std::string& text) { return text.empty() ? json::value() : json::value(text); }

/// The keys that are both published and stored.
json::object facts_of(const Alert& alert) {
  const SiteFault& fault = alert.fault;
  return {{"id", alert.id},
          {"kind", name_of(fault.subject.kind)},
          {"subject", fault.subject.name},
          {"areas", array_of_names(fault.areas)},
          {"cause", fault.cause},
          {"remedy", fault.remedy},
          {"outcome", text_or_null(alert.outcome)},
          {"since", format_time(alert.since)},
          {"ended", text_or_null(alert.ended ? format_time(*alert.ended) : "")},
          {"confirmed", alert.confirmed}};
}

json::object shown(const Alert& alert, const AlertOrigin& origin) {
  json::object object = facts_of(alert);
  object["state"] = alert.ended ? "over" : "open";
  object["text"] = text_of(alert, origin);
  return object;
}

json::array all_shown(std::span<const Alert> alerts, const AlertOrigin& origin) {
  return array_of(alerts, [&origin](const Alert& alert) { return shown(alert, origin); });
}

json::object notice_of(const Alert& alert, const AlertOrigin& origin) {
  json::object notice{{"v", 1}, {"site", origin.site}};
  for (const auto& member : shown(alert, origin)) notice[member.key()] = member.value();
  return notice;
}

json::object stored(const Alert& alert) {
  json::object object = facts_of(alert);
  object["what"] = alert.fault.what;
  return object;
}

std::string text_at(const json::value& object, std::string_view key) {
  const json::value& value = object.at(key);
  return value.is_null() ? "" : std::string(value.as_string());
}

std::uint64_t number_at(const json::value& object, std::string_view key) {
  return object.at(key).to_number<std::uint64_t>();
}

template <class Names>
Names names_at(const json::value& object, std::string_view key) {
  Names names;
  for (const json::value& name : object.at(key).as_array())
    names.insert(names.end(), std::string(name.as_string()));
  return names;
}

Alert restored(const json::value& object) {
  const auto* kind = std::ranges::find(kAlertKindNames, text_at(object, "kind"));
  if (kind == std::end(kAlertKindNames)) throw std::runtime_error("an alert is of an unknown kind");
  return {.id = number_at(object, "id"),
          .fault = {.subject = {static_cast<AlertKind>(kind - kAlertKindNames), text_at(object, "subject")},
                    .areas = names_at<std::vector<std::string>>(object, "areas"),
                    .what = text_at(object, "what"),
                    .cause = text_at(object, "cause"),
                    .remedy = text_at(object, "remedy")},
          .since = parse_time(text_at(object, "since")).value(),
          .confirmed = object.at("confirmed").as_bool(),
          .ended = parse_time(text_at(object, "ended")),
          .outcome = text_at(object, "outcome")};
}

}  // namespace

std::string notice_json(const Alert& alert, const AlertOrigin& origin) {
  return json::serialize(notice_of(alert, origin));
}

std::string webhook_json(const Alert& alert, const AlertOrigin& origin) {
  json::object notice = notice_of(alert, origin);
  notice["text"] = inert_in_chat(text_of(alert, origin));
  notice["mrkdwn"] = false;
  return json::serialize(notice);
}

std::string open_alerts_json(std::span<const Alert> open, const AlertOrigin& origin) {
  constexpr std::size_t kMostListed = 20;  // Home Assistant keeps 16 KB of attributes.
  return json::serialize(
      json::object{{"v", 1},
                   {"site", origin.site},
                   {"count", open.size()},
                   {"alerts", all_shown(open.first(std::min(open.size(), kMostListed)), origin)}});
}

std::string alerts_json(const AlertList& list, std::span<const ReceiverStatus> receivers,
                        const AlertOrigin& origin, Time now) {
  const auto of_receiver = [](const ReceiverStatus& receiver) {
    return json::object{
        {"name", receiver.name}, {"waiting", receiver.waiting}, {"problem", text_or_null(receiver.problem)}};
  };
  return json::serialize(json::object{{"v", 1},
                                      {"site", origin.site},
                                      {"now", format_time(now)},
                                      {"alerts", all_shown(list.open, origin)},
                                      {"past", all_shown(list.past, origin)},
                                      {"receivers", array_of(receivers, of_receiver)}});
}

std::string encode_alert_records(const AlertRecords& records) {
  const auto of_watched = [](const auto& entry) {
    json::object object = stored(entry.second.alert);
    object["lasted"] = entry.second.lasted / std::chrono::seconds{1};
    object["told"] = array_of_names(entry.second.told);
    return object;
  };
  const auto of_notice = [](const Notice& notice) {
    json::object object = stored(notice.alert);
    object["number"] = notice.number;
    object["waiting_for"] = array_of_names(notice.waiting_for);
    return object;
  };
  return json::serialize(json::object{{"v", 1},
                                      {"last_id", records.last_id},
                                      {"last_notice", records.last_notice},
                                      {"watched", array_of(records.watched, of_watched)},
                                      {"past", array_of(records.past, stored)},
                                      {"outbox", array_of(records.outbox, of_notice)}});
}

AlertRecords decode_alert_records(std::string_view text) {
  json::parse_options options;
  options.allow_invalid_utf8 = true;  // A health check may quote a file's name.
  const json::value file = json::parse(text, {}, options);
  if (number_at(file, "v") != 1) throw std::runtime_error("it is of another version");
  AlertRecords records{.last_id = number_at(file, "last_id"), .last_notice = number_at(file, "last_notice")};
  for (const json::value& entry : file.at("watched").as_array()) {
    const Alert alert = restored(entry);
    records.watched[alert.fault.subject] = {
        .alert = alert,
        .lasted = std::chrono::seconds{entry.at("lasted").to_number<std::uint32_t>()},
        .told = names_at<std::set<std::string>>(entry, "told")};
  }
  for (const json::value& entry : file.at("past").as_array()) records.past.push_back(restored(entry));
  for (const json::value& entry : file.at("outbox").as_array()) {
    records.outbox.push_back(
        {number_at(entry, "number"), restored(entry), names_at<std::set<std::string>>(entry, "waiting_for")});
  }
  return records;
}

}  // namespace ratecount::outputs
