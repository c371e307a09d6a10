// The form of the discovery messages. tests/home_assistant/run.sh shows what Home Assistant makes of them.

#include "processor/outputs/automation/home_assistant.hpp"

#include <boost/json/parse.hpp>
#include <boost/json/value_to.hpp>
#include <regex>

#include "processor/outputs/text/result_text.hpp"
#include "tests/outputs/automation/lab.hpp"

namespace ratecount::test {
namespace {

/// One text of each message.
std::vector<std::string> values_of(const std::vector<MqttMessage>& messages, const char* key) {
  std::vector<std::string> values;
  values.reserve(messages.size());
  for (const MqttMessage& message : messages)
    values.push_back(boost::json::value_to<std::string>(boost::json::parse(message.payload).at(key)));
  return values;
}

TEST(HomeAssistant, IsOfferedTheCountsAndTriggersOfEachPlace) {
  EXPECT_THAT(
      values_of(discovery_messages({}, "campus", lab_site(), std::vector{fan()}), "default_entity_id"),
      ElementsAre("sensor.lab_people", "sensor.lab_devices", "binary_sensor.lab_occupancy",
                  "sensor.lab_calibration", "sensor.lab_capacity_use", "sensor.lab_ventilation_demand",
                  "number.lab_head_count", "sensor.hall_people", "sensor.hall_devices",
                  "binary_sensor.hall_occupancy", "sensor.hall_calibration", "number.hall_head_count",
                  "sensor.floor_people", "sensor.floor_devices", "binary_sensor.floor_occupancy",
                  "sensor.floor_calibration", "sensor.floor_ventilation_demand", "sensor.lab_fan",
                  "binary_sensor.campus_problem", "sensor.campus_alerts"));
}

TEST(HomeAssistant, ItsTemplatesReadOnlyWhatAResultHas) {
  Result result = lab_result(kMorning, 4);
  result.count = {.people = 4, .capacity_use = 20, .ventilation = 63};
  result.lower_bound = true;
  const boost::json::object fields = boost::json::parse(result_json("campus", result)).as_object();
  const std::regex reading(R"(value_json\.(?:get\(')?(\w+))");
  std::set<std::string> read;
  for (const MqttMessage& message : discovery_messages({}, "campus", lab_site(), {})) {
    if (message.topic.find("/area--") == std::string::npos) continue;
    read.insert(std::sregex_token_iterator(message.payload.begin(), message.payload.end(), reading, 1), {});
  }
  EXPECT_THAT(read, testing::IsSupersetOf({"people", "occupied", "grade", "lower_bound"}));
  for (const std::string& key : read) EXPECT_TRUE(fields.contains(key)) << key;
}

TEST(HomeAssistant, EveryNameGetsTopicsAndIdsOfItsOwn) {
  SiteSettings site;
  for (const char* name : {"a b", "a_b", "a-b", "a-20b", "A b", "a--people", "a", "é", "è", "\"{{ x }}",
                           "fan", "Room 2.1 (East)"}) {
    site.areas.push_back({.name = name});
  }
  const std::vector<MqttMessage> messages = discovery_messages({}, "campus", site, {});
  ASSERT_EQ(messages.size(), 5 * site.areas.size() + 2);
  for (const MqttMessage& message : messages)
    EXPECT_THAT(message.topic, testing::MatchesRegex("homeassistant(/[a-zA-Z0-9_-]+){3}/config"));
  for (const char* key : {"unique_id", "default_entity_id"}) {
    const std::vector<std::string> ids = values_of(messages, key);
    EXPECT_EQ(std::set(ids.begin(), ids.end()).size(), ids.size()) << key;
  }
}

TEST(HomeAssistant, ARenamedAreaKeepsItsIdsAndItsStateTopic) {
  const SiteSettings before{.areas = {{.name = "hall"}}};
  const SiteSettings after{.areas = {{.name = "foyer"}}, .names = {.first_names = {{"foyer", "hall"}}}};
  for (const char* key : {"unique_id", "default_entity_id", "state_topic"}) {
    EXPECT_EQ(values_of(discovery_messages({}, "campus", after, {}), key),
              values_of(discovery_messages({}, "campus", before, {}), key));
  }
}

TEST(HomeAssistant, OnlyTheEntitiesThatAreGoneAreWithdrawn) {
  const std::vector<MqttMessage> before = discovery_messages({}, "campus", lab_site(), std::vector{fan()});
  SiteSettings site = lab_site();
  site.areas[0].space.capacity.reset();
  site.areas[1].name = site.groups[0].areas[1] = "foyer";
  site.names.first_names["foyer"] = "hall";
  std::vector<std::string> topics;
  for (const MqttMessage& message : withdrawal_messages(before, discovery_messages({}, "campus", site, {}))) {
    EXPECT_TRUE(message.retain && message.payload.empty());
    topics.push_back(message.topic);
  }
  EXPECT_THAT(topics, ElementsAre("homeassistant/sensor/ratecount--campus/area--lab--capacity_use/config",
                                  "homeassistant/sensor/ratecount--campus/trigger--fan/config"));
}

TEST(HomeAssistant, EntityIdsThatWouldCollideOrBeEmptyAreNumberedAndNoOtherChanges) {
  const SiteSettings site{.areas = {{.name = "a b"}, {.name = "a_b"}, {.name = "-"}, {.name = "campus"}}};
  const std::vector<TriggerSettings> triggers{{.name = "people 2", .area = "a b"},
                                              {.name = "-", .area = "-"},
                                              {.name = "!", .area = "-"},
                                              {.name = "alerts", .area = "campus"}};
  std::string ids;
  for (const MqttMessage& message : discovery_messages({}, "campus", site, triggers)) {
    const std::size_t start = message.payload.find(R"("default_entity_id":)") + 21;
    const std::string id = message.payload.substr(start, message.payload.find('"', start) - start);
    if (message.topic.find("--people/") != std::string::npos ||
        message.topic.find("/area--") == std::string::npos)
      ids += id + " ";
  }
  EXPECT_EQ(ids,
            "sensor.a_b_people sensor.a_b_people_3 sensor.people sensor.campus_people sensor.a_b_people_2 "
            "sensor.ratecount sensor.ratecount_2 sensor.campus_alerts binary_sensor.campus_problem "
            "sensor.campus_alerts_2 ");
}

TEST(HomeAssistant, AHeadCountGoesToItsAreasTopicAndIsNotRetained) {
  const std::vector<MqttMessage> messages = discovery_messages({}, "campus", lab_site(), {});
  const auto box = std::ranges::find(
      messages, "homeassistant/number/ratecount--campus/area--lab--head_count/config", &MqttMessage::topic);
  ASSERT_NE(box, messages.end());
  EXPECT_THAT(box->payload, testing::AllOf(HasSubstr(R"("command_topic":"ratecount/campus/headcount/lab")"),
                                           HasSubstr(R"("retain":false)")));
}

TEST(HomeAssistant, ItsTopicsFollowThePrefixButItsDefaultGreetingIsAlwaysHeard) {
  EXPECT_EQ(home_assistant_state_topic({"ha"}, "main site", "lab"), "ha/ratecount/main-20site/lab/state");
  EXPECT_THAT(home_assistant_status_topics({"ha"}), ElementsAre("ha/status", "homeassistant/status"));
  EXPECT_THAT(home_assistant_status_topics({}), ElementsAre("homeassistant/status"));
}

TEST(HomeAssistant, DiscoveryIsRetainedUnderThePrefixAndCountsExpire) {
  const MqttMessage first = discovery_messages({"ha"}, "main site", lab_site(), {}).at(0);
  EXPECT_EQ(first.topic, "ha/sensor/ratecount--main-20site/area--lab--people/config");
  EXPECT_TRUE(first.retain);
  EXPECT_THAT(first.payload, HasSubstr(R"("expire_after":450)"));
}

}  // namespace
}  // namespace ratecount::test
