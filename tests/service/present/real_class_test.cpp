// A real day of the Brno lab, heard live.

#include "common/time_text.hpp"
#include "processor/tools/captures/recording.hpp"
#include "tests/service/present/stepped_site.hpp"
#include "tests/support/paths.hpp"

namespace ratecount::test {
namespace {

/// The levels that the fan takes, with their times. `area` has the area's keys.
std::vector<std::string> fan_levels(const std::string& day, const std::string& area) {
  const Config config = parse_config(fmt::format(R"(site = "lab"
      ignore_file = "{}"
      area = [{{name = "lab", {}}}]
      trigger = [{{name = "fan", area = "lab", level = [{{on = 5, off = 2, off_after = "15m"}}]}}])",
                                                 shared_data("brno-lab/lab-pcs.txt").string(), area),
                                     "site.toml", ConfigUse::plugin);
  Site site(config.counting);
  Triggers triggers(config.site, config.triggers);
  std::vector<std::string> levels;
  std::vector<Record> records;
  const Recording recording =
      load_recording({{"ap", shared_data("brno-lab/days/" + day + ".pcap")}}, {.ignore = config.ignore});
  for (const auto& [sensor, batch] : recording.batches)
    records.insert(records.end(), batch.records.begin(), batch.records.end());
  const auto from = [&records](Time time) {
    return std::ranges::lower_bound(records, time, {}, &Record::time);
  };
  for (Time now = records.front().time; now < records.back().time;) {
    const Time before = std::exchange(now, now + 5s);
    site.receive(
        "ap",
        {.sent = now, .since = records.front().time, .until = now, .records = {from(before), from(now)}},
        now);
    site.tick(now);
    for (const Result& result : site.take_results()) {
      for (const TriggerChange& change : triggers.update(result))
        levels.push_back(format_time(change.time).substr(11, 5) + " " + change.level);
    }
  }
  return levels;
}

TEST(RealClass, GetsAirWithoutFlappingAndTheFanStopsAfterIt) {
  SKIP_WITHOUT_SHARED_DATA();
  using testing::AllOf, testing::EndsWith, testing::Ge, testing::Le;
  const std::string calibrated =
      fmt::format("calibration = \"{}\"", source_path("deploy/examples/brno-lab.calibration.toml").string());
  for (const std::string& area : {calibrated, std::string("capacity = 30")}) {
    // The recording begins at 13:51. By the head count, the class is there from 14:01 to 18:02.
    EXPECT_THAT(fan_levels("2024-03-21", area),
                testing::ElementsAre(AllOf(Le("14:01"), EndsWith("on")),
                                     AllOf(Ge("18:02"), Le("18:40"), EndsWith("off"))))
        << area;
  }
}

}  // namespace
}  // namespace ratecount::test
