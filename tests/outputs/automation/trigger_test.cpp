#include <fmt/format.h>

#include "processor/service/storage/output_fields.hpp"
#include "tests/outputs/automation/lab.hpp"
#include "tests/support/json_schema.hpp"

namespace ratecount::test {
namespace {

using testing::IsEmpty;

constexpr std::nullopt_t kGap = std::nullopt;

/// Feeds a value every three minutes from `minute` on. Returns the changes as "<minute> <level> <reason>".
std::vector<std::string> feed(Triggers& triggers, int minute,
                              const std::vector<std::optional<double>>& values) {
  std::vector<std::string> changes;
  for (const std::optional<double>& value : values) {
    for (const TriggerChange& change : triggers.update(lab_result(kMorning + minute * 1min, value))) {
      changes.push_back(
          fmt::format("{} {} {}", (change.time - kMorning) / 1min, change.level, name_of(change.reason)));
    }
    triggers.switch_to_present("lab");
    minute += 3;
  }
  return changes;
}

std::vector<std::string> changes_of(const TriggerSettings& settings,
                                    const std::vector<std::optional<double>>& values) {
  Triggers triggers("campus", {settings});
  return feed(triggers, 0, values);
}

TriggerSettings fan_when_missing(const std::string& level) {
  TriggerSettings settings = fan();
  settings.when_missing = level;
  return settings;
}

Triggers restarted(Triggers& old, const std::vector<TriggerSettings>& settings) {
  Triggers fresh("campus", settings);
  for (const auto& [name, state] : old.states()) {
    TriggerState loaded;
    from_tagged(to_tagged(state), loaded);
    fresh.restore(name, loaded);
  }
  return fresh;
}

TEST(Trigger, RisesAtOnceAndFallsAfterTheHold) {
  EXPECT_THAT(changes_of(fan(), {0, 2, 10, 5, 5, 5, 0, 0, 0}),
              ElementsAre("0 off start", "3 low rose", "6 high rose", "15 low fell", "24 off fell"));
}

TEST(Trigger, SkipsLevelsBothWays) {
  EXPECT_THAT(changes_of(fan(), {0, 30, 0, 0, 0}), ElementsAre("0 off start", "3 high rose", "12 off fell"));
}

TEST(Trigger, NeitherNoiseNorASilentPhoneMakesItFlap) {
  EXPECT_THAT(changes_of(fan(), {2.1, 1.9, 1, 2, 1.2, 0, 0, 1, 0, 0, 3}), ElementsAre("0 low start"));
}

TEST(Trigger, EachLevelWaitsOutItsOwnOnHold) {
  TriggerSettings settings = fan();
  settings.levels[1].on_after = 6min;
  EXPECT_THAT(changes_of(settings, {12, 12, 9, 12, 12, 12}), ElementsAre("0 low start", "15 high rose"));
}

TEST(Trigger, WithoutAnOffThresholdALevelEndsHalfWayDown) {
  const TriggerSettings settings{
      "fan", "lab", Measure::people, {{"low", 4, {}, 0s, 0s}, {"high", 10, {}, 0s, 0s}}};
  EXPECT_THAT(changes_of(settings, {10, 7, 6.9, 2, 1.9}),
              ElementsAre("0 high start", "6 low fell", "12 off fell"));
}

TEST(Trigger, WatchesItsOwnMeasureAndArea) {
  Result result = lab_result(kMorning, 0);
  result.count = {.devices = 4,
                  .people = 1,
                  .people_low = 2,
                  .people_high = 3,
                  .capacity_use = 5,
                  .ventilation = 6,
                  .capacity = 20};
  double expected = 0;
  for (const char* name : {"people", "people_low", "people_high", "devices", "capacity_use", "ventilation"}) {
    Triggers triggers("campus",
                      {{"a", "lab", parse_measure(name), {{}}}, {"b", "hall", Measure::people, {{}}}});
    EXPECT_THAT(triggers.update(result), ElementsAre(testing::Field(&TriggerChange::value, ++expected)))
        << name;
  }
}

TEST(Trigger, MissingDataGivesTheSafeLevel) {
  EXPECT_THAT(changes_of(fan(), {3, kGap, kGap}), ElementsAre("0 low start", "3 high no_data"));
  EXPECT_THAT(changes_of(fan_when_missing("low"), {kGap, 20}),
              ElementsAre("0 low no_data", "3 high data_returned"));
  EXPECT_THAT(changes_of(fan_when_missing("off"), {3, kGap, 1.5}),
              ElementsAre("0 low start", "3 off no_data", "6 low data_returned"));
  EXPECT_THAT(changes_of(fan_when_missing("keep"), {kGap, 3, kGap, kGap, kGap, 3}),
              ElementsAre("3 low start"));
}

TEST(Trigger, AGapDoesNotCountTowardsAHold) {
  EXPECT_THAT(changes_of(fan_when_missing("keep"), {3, 0, kGap, kGap, 0, 0, 0}),
              ElementsAre("0 low start", "18 off fell"));
}

TEST(Trigger, ASensorThatComesAndGoesDoesNotMakeItFlap) {
  EXPECT_THAT(changes_of(fan(), {0, kGap, 0, kGap, 0, 0, kGap, 0, 0, 0}),
              ElementsAre("0 off start", "3 high no_data", "27 off data_returned"));
}

TEST(Trigger, ALevelFromBeforeAGapDoesNotReturnToAnEmptyRoom) {
  EXPECT_THAT(changes_of(fan_when_missing("off"), {20, kGap, 0, 0, 0}),
              ElementsAre("0 high start", "3 off no_data"));
}

TEST(Trigger, ALateWindowFromBeforeAnOutageShortensNoHold) {
  Triggers triggers("campus", {fan()});
  feed(triggers, 0, {0});
  EXPECT_THAT(feed(triggers, 3, std::vector<std::optional<double>>(10, kGap)), ElementsAre("3 high no_data"));
  EXPECT_THAT(feed(triggers, 3, {0}), IsEmpty());
  EXPECT_THAT(feed(triggers, 33, {0, 0, 0}), ElementsAre("39 off data_returned"));
}

TEST(Trigger, ABacklogSwitchesNothingUntilItHasCaughtUp) {
  Triggers triggers("campus", {fan()});
  feed(triggers, 0, {0});
  EXPECT_THAT(feed(triggers, 3, std::vector<std::optional<double>>(10, kGap)), ElementsAre("3 high no_data"));
  EXPECT_THAT(feed(triggers, 3, {0, 0, 0, 20, 0, 0, 0, 3, 3}), IsEmpty());
  EXPECT_THAT(feed(triggers, 30, {1.5}), ElementsAre("30 low data_returned"));
}

TEST(Trigger, IgnoresAWindowThatComesTwiceOrJustLate) {
  Triggers triggers("campus", {fan()});
  feed(triggers, 9, {3});
  EXPECT_THAT(feed(triggers, 3, {0, kGap, 20}), IsEmpty());
}

TEST(Trigger, CarriesOnAfterTheClockIsPutBack) {
  Triggers triggers("campus", {fan()});
  feed(triggers, 120, {3, kGap});
  triggers.go_back(kMorning);
  EXPECT_THAT(feed(triggers, 3, {0, 0, 0, 3}), ElementsAre("9 off data_returned", "12 low rose"));
}

TEST(Triggers, ARestartAtAnyPointChangesNothing) {
  const std::vector<std::optional<double>> values{0, 12, 5, 5, 5, kGap, 0, 0, 0, 3, 0, 0, 0};
  Triggers triggers("campus", {fan()});
  std::vector<std::string> changes;
  int minute = -3;
  for (const std::optional<double>& value : values) {
    for (const std::string& change : feed(triggers, minute += 3, {value})) changes.push_back(change);
    triggers = restarted(triggers, {fan()});
  }
  EXPECT_EQ(changes, changes_of(fan(), values));
}

TEST(Triggers, ChangedSettingsKeepWhatStillHasAMeaning) {
  Triggers old("campus", {fan(), {"gone", "lab", Measure::people, {{}}}});
  feed(old, 0, {12});

  TriggerSettings settings = fan();
  settings.levels.erase(settings.levels.begin());
  settings.levels[0].payload = "100";
  Triggers fewer_levels = restarted(old, {settings});
  EXPECT_THAT(fewer_levels.current(), IsEmpty()) << "until it has been sent again";
  EXPECT_THAT(fewer_levels.switch_to_present("lab"),
              ElementsAre(TriggerChange{kMorning, "fan", "lab", "high", 1, 12, Reason::start, "100"}));
  EXPECT_THAT(feed(fewer_levels, 3, {7}), IsEmpty());

  settings.levels[0].name = "boost";
  Triggers renamed = restarted(old, {settings});
  EXPECT_THAT(feed(renamed, 3, {12}), ElementsAre("3 boost start"));

  settings = fan();
  settings.area = "hall";
  EXPECT_THAT(restarted(old, {settings}).switch_to_present("hall"), IsEmpty());
}

TEST(Triggers, PublishTheStateAndTheUsersPayload) {
  TriggerSettings settings = fan();
  settings.topic = "hvac/lab/set";
  settings.webhook = "http://127.0.0.1/hook";
  settings.levels[0].payload = "{\"speed\":\n1}";
  Triggers triggers("campus", {settings});
  const TriggerChange change = triggers.update(lab_result(kMorning, 2.34567)).at(0);
  const std::string state =
      R"({"v":1,"site":"campus","time":"2024-03-14T08:00:00Z","trigger":"fan","area":"lab","level":"low",)"
      R"("index":1,"measure":"people","value":2.346,"reason":"start","payload":"{\"speed\":\n1}"})";
  EXPECT_THAT(triggers.messages(change), ElementsAre(MqttMessage{"ratecount/campus/trigger/fan", state, true},
                                                     MqttMessage{"hvac/lab/set", "{\"speed\":\n1}", true}));
  EXPECT_EQ(triggers.webhook_call(change)->body, "{\"speed\":\n1}");
  const TriggerChange missing = triggers.update(lab_result(kMorning + 3min, kGap)).at(0);
  EXPECT_EQ(validate_json("trigger", {state, triggers.messages(missing).at(0).payload}), "");
}

TEST(Triggers, WithoutPayloadsAWebhookGetsTheState) {
  TriggerSettings settings = fan();
  const TriggerChange change = Triggers("campus", {settings}).update(lab_result(kMorning, 0)).at(0);
  EXPECT_FALSE(Triggers("campus", {settings}).webhook_call(change));
  settings.webhook = "http://127.0.0.1/hook";
  const Triggers triggers("campus", {settings});
  ASSERT_EQ(triggers.messages(change).size(), 1);
  EXPECT_EQ(triggers.webhook_call(change)->body, triggers.messages(change)[0].payload);
}

}  // namespace
}  // namespace ratecount::test
