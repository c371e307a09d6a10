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
  const Topics topics("campus");
  std::vector<MqttMessage> messages = discovery_messages({}, "campus", site, std::vector{fan()});
  messages.push_back({topics.service(), service});
  messages.push_back({home_assistant_state_topic({}, "campus", result.area), result_json("campus", result)});
  Triggers triggers("campus", {fan()});
  messages.push_back(triggers.messages(triggers.update(result).at(0)).at(0));
  std::string input;
  for (const MqttMessage& message : messages) input += message.topic + "\t" + message.payload + "\n";
  return run_or_throw(
      {"/usr/bin/python3", "-X", "utf8", source_path("tests/outputs/automation/home_assistant.py")},
      {.input = input});
}

TEST(HomeAssistant, ShowsTheCountsAndTriggersOfEachPlace) {
  Result result = lab_result(kMorning, 0);
  result.count = {.devices = 5.5,
                  .people = 4.5,
                  .people_low = 2.5,
                  .people_high = 7.5,
                  .occupied = true,
                  .capacity_use = 22.5,
                  .ventilation = 66.5};
  EXPECT_EQ(entities_after(lab_site(), result),
            "lab People: 4.5 {'people_high': 7.5, 'people_low': 2.5, 'status': 'ok'}\n"
            "lab Devices: 5.5\nlab Occupancy: ON\nlab Capacity use: 22.5\nlab Ventilation demand: 66.5\n"
            "hall People: unavailable\nhall Devices: unavailable\nhall Occupancy: unavailable\n"
            "floor People: unavailable\nfloor Devices: unavailable\nfloor Occupancy: unavailable\n"
            "floor Ventilation demand: unavailable\nlab fan: low\n");
}

TEST(HomeAssistant, TellsAnEmptyRoomFromMissingDataAndFromAStoppedService) {
  using testing::AllOf;
  EXPECT_THAT(entities_after(lab_site(), lab_result(kMorning, 0)),
              AllOf(HasSubstr("lab Occupancy: OFF"), HasSubstr("lab fan: off")));
  EXPECT_THAT(entities_after(lab_site(), lab_result(kMorning, std::nullopt)),
              AllOf(HasSubstr("lab People: unavailable"), HasSubstr("lab Occupancy: unavailable"),
                    HasSubstr("lab fan: high")));
  EXPECT_THAT(entities_after(lab_site(), lab_result(kMorning, 3), "offline"),
              AllOf(HasSubstr("lab People: unavailable"), HasSubstr("lab fan: unavailable")));
}

TEST(HomeAssistant, EveryNameGetsEntitiesOfItsOwn) {
  SiteSettings site;
  for (const char* name :
       {"a b", "a_b", "a-b", "a-20b", "A b", "a--people", "a", "é", "è", "\"{{ x }}", "fan"}) {
    site.areas.push_back({.name = name});
  }
  const std::string shown = entities_after(site, lab_result(kMorning, 0));
  EXPECT_EQ(std::ranges::count(shown, '\n'), 3 * site.areas.size() + 1);
  EXPECT_THAT(shown, HasSubstr("\"{{ x }} People"));
}

TEST(HomeAssistant, DiscoveryIsRetainedUnderThePrefixAndCountsExpire) {
  const MqttMessage first = discovery_messages({"ha"}, "main site", lab_site(), {}).at(0);
  EXPECT_EQ(first.topic, "ha/sensor/ratecount--main-20site/area--lab--people/config");
  EXPECT_TRUE(first.retain);
  EXPECT_THAT(first.payload, HasSubstr(R"("expire_after":450)"));
}

}  // namespace
}  // namespace ratecount::test
