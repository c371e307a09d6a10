#include "processor/service/message_reader.hpp"

#include <fmt/format.h>

#include <charconv>

#include "common/error.hpp"
#include "common/names.hpp"
#include "processor/outputs/automation/home_assistant.hpp"
#include "processor/outputs/text/head_count_text.hpp"

namespace ratecount::service {
namespace {

MessageReader::Reading read_camera(const IncomingMessage& message, Time arrival) {
  std::string_view text = message.payload;
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  text = text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
  double people = -1;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), people).ptr;
  if (end != text.data() + text.size() || !is_possible_count(people)) {
    return MessageReader::Refused{fmt::format(
        "a message on {} is no count of people. Publish a bare number, such as 12.", message.topic)};
  }
  return CameraEvent{std::string(message.topic), people, arrival};
}

MessageReader::Reading read_head_count(std::string_view area, const IncomingMessage& message, Time arrival) {
  if (message.payload.empty()) return MessageReader::Irrelevant{};  // Someone clears the retained message.
  if (!is_valid_name(area))
    return MessageReader::Refused{"a head count's topic does not end in an area's name."};
  try {
    const outputs::GivenHeadCount given = outputs::read_given_head_count(message.payload);
    if (!given.area.empty() && given.area != area) {
      throw UserError("the head count names another area than its topic", R"(Leave "area" out)");
    }
    return HeadCountEvent{.area = std::string(area),
                          .people = given.people,
                          .time = given.time,
                          .arrival = arrival,
                          .by_mqtt = true,
                          .retained = message.retained,
                          .amends = given.amends};
  } catch (const UserError& error) {
    return MessageReader::Refused{
        fmt::format("a message on {} was refused: {}", message.topic, error.what())};
  }
}

MessageReader::Refused bad_sensor_name() {
  return {
      fmt::format("a topic does not end in a valid sensor name. Use 1 to {} bytes of UTF-8 without / + # \\.",
                  kMaxNameBytes)};
}

}  // namespace

MessageReader::MessageReader(const config::Config& config) : topics_(config.site) {
  for (const AreaSettings& area : config.counting.areas) {
    if (area.camera) cameras_.insert(area.camera->topic);
  }
  if (config.home_assistant)
    home_assistant_status_ = outputs::home_assistant_status_topics(*config.home_assistant);
}

std::vector<std::string> MessageReader::subscriptions() const {
  std::vector<std::string> filters{topics_.probes("+"), topics_.presence("+"), topics_.head_count("+")};
  filters.insert(filters.end(), cameras_.begin(), cameras_.end());
  filters.insert(filters.end(), home_assistant_status_.begin(), home_assistant_status_.end());
  return filters;
}

bool MessageReader::wants(std::string_view topic) const {
  return topics_.probes_sensor(topic) || topics_.presence_sensor(topic) || topics_.head_count_area(topic) ||
         cameras_.contains(topic) || home_assistant_status_.contains(topic);
}

MessageReader::Reading MessageReader::read(const IncomingMessage& message, Time arrival) {
  if (const auto sensor = topics_.probes_sensor(message.topic))
    return read_batch(*sensor, message.payload, arrival);
  if (const auto sensor = topics_.presence_sensor(message.topic))
    return read_presence(*sensor, message.payload);
  if (cameras_.contains(message.topic)) return read_camera(message, arrival);
  if (const auto area = topics_.head_count_area(message.topic))
    return read_head_count(*area, message, arrival);
  if (home_assistant_status_.contains(message.topic) && message.payload == "online")
    return HomeAssistantStarted{};
  return Irrelevant{};
}

MessageReader::Reading MessageReader::read_batch(std::string_view sensor, std::string_view payload,
                                                 Time arrival) {
  if (!is_valid_name(sensor)) return bad_sensor_name();
  BatchEvent event{.sensor = std::string(sensor), .arrival = arrival};
  if (const PayloadError error = reader_.read(payload, event.batch)) {
    return Refused{fmt::format("a batch from the sensor \"{}\" was refused: {}", sensor, *error)};
  }
  return event;
}

MessageReader::Reading MessageReader::read_presence(std::string_view sensor, std::string_view payload) {
  if (!is_valid_name(sensor)) return bad_sensor_name();
  if (payload.empty()) return ForgetEvent{std::string(sensor)};
  Presence presence{};
  if (const PayloadError error = reader_.read(payload, presence)) {
    return Refused{fmt::format("the presence of the sensor \"{}\" was refused: {}", sensor, *error)};
  }
  return PresenceEvent{std::string(sensor), presence == Presence::offline};
}

}  // namespace ratecount::service
