#include "processor/outputs/alerts/stored_alerts.hpp"

#include <algorithm>
#include <boost/json/parse.hpp>
#include <boost/json/value_to.hpp>
#include <stdexcept>

#include "common/time_text.hpp"
#include "processor/outputs/alerts/alert_json.hpp"

namespace ratecount::outputs {
namespace {

json::object stored(const Alert& alert) { return joined(alert_facts(alert), {{"what", alert.fault.what}}); }

std::string text_at(const json::value& object, std::string_view key) {
  const json::value& value = object.at(key);
  return value.is_null() ? "" : std::string(value.as_string());
}

std::uint64_t number_at(const json::value& object, std::string_view key) {
  return object.at(key).to_number<std::uint64_t>();
}

Alert restored(const json::value& object) {
  const auto* kind = std::ranges::find(kAlertKindNames, text_at(object, "kind"));
  if (kind == std::end(kAlertKindNames)) throw std::runtime_error("an alert is of an unknown kind");
  return {.id = number_at(object, "id"),
          .fault = {.subject = {static_cast<AlertKind>(kind - kAlertKindNames), text_at(object, "subject")},
                    .areas = json::value_to<std::vector<std::string>>(object.at("areas")),
                    .what = text_at(object, "what"),
                    .cause = text_at(object, "cause"),
                    .remedy = text_at(object, "remedy")},
          .since = parse_time(text_at(object, "since")).value(),
          .confirmed = object.at("confirmed").as_bool(),
          .ended = parse_time(text_at(object, "ended")),
          .outcome = text_at(object, "outcome")};
}

}  // namespace

std::string encode_alert_records(const AlertRecords& records) {
  const auto of_watched = [](const auto& entry) {
    const AlertRecords::Watched& watched = entry.second;
    return joined(stored(watched.alert), {{"lasted", watched.lasted / std::chrono::seconds{1}},
                                          {"told", json::value_from(watched.told)}});
  };
  const auto of_notice = [](const Notice& notice) {
    return joined(stored(notice.alert),
                  {{"number", notice.number}, {"waiting_for", json::value_from(notice.waiting_for)}});
  };
  return json_text(json::object{{"v", 1},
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
        .told = json::value_to<std::set<std::string>>(entry.at("told"))};
  }
  for (const json::value& entry : file.at("past").as_array()) records.past.push_back(restored(entry));
  for (const json::value& entry : file.at("outbox").as_array()) {
    records.outbox.push_back({number_at(entry, "number"), restored(entry),
                              json::value_to<std::set<std::string>>(entry.at("waiting_for"))});
  }
  return records;
}

}  // namespace ratecount::outputs
