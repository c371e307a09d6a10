#include <cmath>

#include "common/error.hpp"
#include "tests/outputs/automation/lab.hpp"

namespace ratecount::test {
namespace {

/// What check_trigger() says to the fan after an edit.
std::string verdict(void (*edit)(TriggerSettings&)) {
  TriggerSettings trigger = fan();
  try {
    edit(trigger);
    check_trigger(trigger, lab_site(), std::vector<TriggerSettings>{{.name = "lights"}},
                  [](std::size_t, std::string_view, const auto& check) { check(); });
    return "accepted";
  } catch (const UserError& error) {
    return error.what();
  }
}

TEST(TriggerChecks, AcceptWhatCanWork) {
  EXPECT_EQ(verdict([](auto& t) { t.area = "floor"; }), "accepted");
  EXPECT_EQ(verdict([](auto& t) { t.measure = Measure::capacity_use; }), "accepted");
  EXPECT_EQ(verdict([](auto& t) { t.topic = "ratecount/campus/hvac/Salle é"; }), "accepted");
  EXPECT_EQ(verdict([](auto& t) { t.topic = "ratecount/campus/alerts/full"; }), "accepted");
  EXPECT_EQ(verdict([](auto& t) { t.when_missing = "keep"; }), "accepted");
  EXPECT_EQ(verdict([](auto& t) { t = {"v", "floor", Measure::ventilation, {{"on", 50, 36}}}; }), "accepted");
}

TEST(TriggerChecks, NameEachFault) {
  EXPECT_THAT(verdict([](auto& t) { t.name = "a/b"; }), HasSubstr("trigger name"));
  EXPECT_THAT(verdict([](auto& t) { t.name = "lights"; }), HasSubstr("two triggers"));
  EXPECT_THAT(verdict([](auto& t) { t.area = "attic"; }), HasSubstr("no area or group \"attic\""));
  EXPECT_THAT(verdict([](auto& t) { t = {"c", "floor", Measure::capacity_use}; }), HasSubstr("no capacity"));
  EXPECT_THAT(verdict([](auto& t) { t = {"v", "hall", Measure::ventilation}; }),
              HasSubstr("litres_per_person"));
  EXPECT_THAT(verdict([](auto& t) { t.measure = Measure::ventilation; }), HasSubstr("never below 35"));
  EXPECT_THAT(verdict([](auto& t) { t.levels.clear(); }), HasSubstr("no level"));
  EXPECT_THAT(verdict([](auto& t) { t.levels[1].name = "low"; }), HasSubstr("taken"));
  EXPECT_THAT(verdict([](auto& t) { t.levels[1].name = "off"; }), HasSubstr("taken"));
  EXPECT_THAT(verdict([](auto& t) { t.levels[1].on = 2; }), HasSubstr("lowest to highest"));
  EXPECT_THAT(verdict([](auto& t) { t.levels[1].off = 11; }), HasSubstr("off above on"));
  EXPECT_THAT(verdict([](auto& t) { t.levels[0].off = 0; }), HasSubstr("would never end"));
  EXPECT_THAT(verdict([](auto& t) { t.levels[0].on = NAN; }), HasSubstr("finite"));
  EXPECT_THAT(verdict([](auto& t) { t.levels[0].on_after = -1s; }), HasSubstr("negative"));
  EXPECT_THAT(verdict([](auto& t) { t.when_missing = "max"; }), HasSubstr("not a level"));
  EXPECT_THAT(verdict([](auto& t) { t.topic = "hvac/#"; }), HasSubstr("cannot publish"));
  EXPECT_THAT(verdict([](auto& t) { t.topic = "ratecount/campus/headcount/lab"; }),
              HasSubstr("RateCount's own"));
  EXPECT_THAT(verdict([](auto& t) { t.topic = "ratecount/campus/probes/ap1"; }),
              HasSubstr("RateCount's own"));
  EXPECT_THAT(verdict([](auto& t) { t.topic = "ratecount/campus/alert"; }), HasSubstr("RateCount's own"));
  EXPECT_THAT(verdict([](auto& t) { t.topic = "ratecount/campus/alerts"; }), HasSubstr("RateCount's own"));
  EXPECT_THAT(verdict([](auto& t) { t.measure = parse_measure("persons"); }),
              HasSubstr("people, people_low"));
}

TEST(HomeAssistantChecks, ThePrefixMustBeATopic) {
  EXPECT_NO_THROW(check_home_assistant({"ha/discovery"}));
  for (const char* prefix : {"", "ha/", "ha/+"}) EXPECT_THROW(check_home_assistant({prefix}), UserError);
}

}  // namespace
}  // namespace ratecount::test
