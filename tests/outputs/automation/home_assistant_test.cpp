#include "processor/outputs/automation/home_assistant.hpp"

#include "processor/outputs/text/result_text.hpp"
#include "schemas/topics.hpp"
#include "tests/outputs/automation/lab.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace ratecount::test {
namespace {

/// What Home Assistant would show after the discovery messages and one result.
std::string entities_after(const SiteSettings& site, const Result& result,
                           const std::string& service = "online") {
  std::vector<MqttMessage> messages = discovery_messages({}, "campus", site, std::vector{fan()});
  messages.push_back({Topics("campus").service(), service});
  messages.push_back({home_assistant_state_topic({}, "campus", result.area), result_json("campus", result)});
  messages.push_back(
      {home_assistant_alerts_topic({}, "campus"), R"({"count":1,"alerts":[{"text":"It is <b>dead</b>."}]})"});
  Triggers triggers("campus", {fan()});
  messages.push_back(triggers.messages(triggers.update(result).at(0)).at(0));
  std::string input;
  for (const MqttMessage& message : messages) input += message.topic + "\t" + message.payload + "\n";
  return run_or_throw(
      {"/usr/bin/python3", "-X", "utf8", source_path("tests/outputs/automation/home_assistant.py")},
      {.input = input});
}

Result busy_lab() {
  Result result = lab_result(kMorning, 0);
  result.count = {.devices = 5.5,
                  .people = 4.5,
                  .people_low = 2.5,
                  .people_high = 7.5,
                  .occupied = true,
                  .capacity_use = 22.5,
                  .ventilation = 66.5};
  result.calibration = CalibrationGrade::good;
  return result;
}

TEST(HomeAssistant, ShowsTheCountsAndTriggersOfEachPlace) {
  EXPECT_EQ(
      entities_after(lab_site(), busy_lab()),
      R"(sensor.lab_people: 4.5 {'calibration': 'good', 'doubts': [], 'grade': 'sound', 'people_high': 7.5, 'people_low': 2.5, 'status': 'ok'}
sensor.lab_devices: 5.5
binary_sensor.lab_occupancy: ON
sensor.lab_calibration: Good
sensor.lab_capacity_use: 22.5
sensor.lab_ventilation_demand: 66.5
number.lab_head_count: None
sensor.hall_people: unavailable
sensor.hall_devices: unavailable
binary_sensor.hall_occupancy: unavailable
sensor.hall_calibration: unavailable
number.hall_head_count: None
sensor.floor_people: unavailable
sensor.floor_devices: unavailable
binary_sensor.floor_occupancy: unavailable
sensor.floor_calibration: unavailable
sensor.floor_ventilation_demand: unavailable
sensor.lab_fan: low
binary_sensor.campus_problem: ON {'alerts': ['It is <b>dead</b>.']}
sensor.campus_alerts: 1 {'alerts': ['It is <b>dead</b>.']}
)");
}

TEST(HomeAssistant, TellsAnEmptyRoomFromMissingDataAndFromAStoppedService) {
  using testing::AllOf;
  EXPECT_THAT(entities_after(lab_site(), lab_result(kMorning, 0)),
              AllOf(HasSubstr("lab_occupancy: OFF"), HasSubstr("lab_fan: off")));
  EXPECT_THAT(entities_after(lab_site(), lab_result(kMorning, std::nullopt)),
              AllOf(HasSubstr("lab_people: unavailable"), HasSubstr("lab_occupancy: unavailable"),
                    HasSubstr("lab_fan: high")));
  EXPECT_THAT(entities_after(lab_site(), lab_result(kMorning, 3), "offline"),
              AllOf(HasSubstr("lab_people: unavailable"), HasSubstr("lab_fan: unavailable"),
                    HasSubstr("lab_head_count: unavailable")));
}

TEST(HomeAssistant, ALowerBoundIsUnknownRatherThanLow) {
  Result result = busy_lab();
  result.lower_bound = true;
  EXPECT_THAT(entities_after(lab_site(), result),
              testing::AllOf(HasSubstr("lab_people: None"), HasSubstr("'people_low': 2.5"),
                             HasSubstr("'doubts': ['part_missing'], 'grade': 'doubtful'"),
                             HasSubstr("lab_devices: None"), HasSubstr("lab_capacity_use: None"),
                             HasSubstr("lab_ventilation_demand: 66.5"), HasSubstr("lab_occupancy: ON")));
}

TEST(HomeAssistant, AnAreaThatIsNotCalibratedSaysWhatToDo) {
  Result result = busy_lab();
  result.calibration = CalibrationGrade::none;
  EXPECT_THAT(entities_after(lab_site(), result),
              HasSubstr("lab_calibration: Not calibrated: give a head count on the live page"));
}

TEST(HomeAssistant, EveryNameGetsEntitiesOfItsOwn) {
  SiteSettings site;
  for (const char* name : {"a b", "a_b", "a-b", "a-20b", "A b", "a--people", "a", "é", "è", "\"{{ x }}",
                           "fan", "Room 2.1 (East)"}) {
    site.areas.push_back({.name = name});
  }
  const std::string shown = entities_after(site, lab_result(kMorning, 0));
  EXPECT_EQ(std::ranges::count(shown, '\n'), 5 * site.areas.size() + 3);
  EXPECT_THAT(shown,
              testing::AllOf(HasSubstr("\nsensor.x_people"), HasSubstr("\nsensor.room_2_1_east_people")));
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
