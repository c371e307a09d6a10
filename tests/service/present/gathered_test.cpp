// What a site has gathered outlasts mistakes, changes and faults.

#include <boost/json/serialize.hpp>
#include <sstream>

#include "common/files.hpp"
#include "tests/service/present/stepped_site.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

using testing::Not;

std::string room_called(const std::string& name, const std::string& more = "capacity = 12") {
  return fmt::format(R"(timezone = "UTC"
area = [{{name = "{}", sensors = ["a"], window = "3m", step = "1m", {}}}]
trigger = [{{name = "fan", area = "{}", topic = "fan", level = [{{on = 3}}]}}]
)",
                     name, more, name);
}

/// Ten people, beside loud neighbours, have been counted for 40 minutes without a calibration.
class Gathered : public testing::Test {
 protected:
  Gathered() {
    site_.sniffers.erase("b");
    site_.sniffers.at("a").people = 10;
    site_.sniffers.at("a").neighbours = 10;
    site_.sniffers.at("a").neighbour_signal = -65;
    site_.run(40min);
  }

  void restart_with(const std::string& settings) {
    site_.stop();
    site_.settings = settings;
    site_.start();
  }

  std::uint64_t count(double people, Duration ago = 20min) {
    const HeadCountStore::Added added = site_.web_site().head_counts->add({"lab", people, site_.now() - ago});
    EXPECT_EQ(added.outcome, HeadCountOutcome::accepted);
    return added.scored.count.id;
  }

  boost::json::value report(const std::string& area = "lab") {
    return boost::json::parse(site_.get("/api/v1/usage?from=2025-01-15&to=2025-01-15&area=" + area))
        .at_pointer("/areas/0/total");
  }

  /// All that the API says about the area's past, with its name left out.
  std::string past_of(const std::string& area) {
    boost::json::object learning = site_.page(area).at("learning").as_object();
    for (const char* of_the_present : {"people", "passing_traffic"}) learning.erase(of_the_present);
    std::string text =
        serialize(learning) + serialize(report(area)) + site_.get("/api/v1/history.csv?area=" + area);
    for (std::size_t at = 0; (at = text.find("," + area + ",")) != std::string::npos;)
      text.erase(at, area.size() + 1);
    return text;
  }

  SteppedSite site_{room_called("lab")};
};

TEST_F(Gathered, ComesBackWithAnAreasNameAndTheLogSaysWhatToDo) {
  count(10);
  const std::string before = past_of("lab");
  restart_with(room_called("Lab"));
  EXPECT_THAT(site_.log.text(), HasSubstr(R"("lab" is missing from the configuration)"));
  EXPECT_THAT(site_.log.text(), HasSubstr(R"(was = "lab")"));
  EXPECT_EQ(report("Lab").at("peak"), nullptr);
  restart_with(room_called("lab"));
  EXPECT_EQ(past_of("lab"), before);
}

TEST_F(Gathered, GoesAlongToANewNameWithTheWorkingStateAndTheIds) {
  count(10);
  const std::string before = past_of("lab");
  for (const char* was : {R"(capacity = 12, was = "lab")", "capacity = 12"}) {
    site_.published.clear();
    restart_with(room_called("Robotics", was) + "[home_assistant]");
    EXPECT_EQ(past_of("Robotics"), before);
    EXPECT_EQ(site_.page("lab").at("name"), "Robotics");
    EXPECT_EQ(site_.page("Robotics").at("stale"), false);
    EXPECT_EQ(site_.payloads("fan").back(), "on");
    EXPECT_THAT(site_.payloads("homeassistant/sensor/ratecount--lab/area--lab--people/config").at(0),
                testing::AllOf(HasSubstr(R"("default_entity_id":"sensor.lab_people")"),
                               HasSubstr(R"("name":"Robotics")")));
  }
  site_.send("ratecount/lab/headcount/lab", "9");
  site_.run(2min);
  EXPECT_EQ(site_.page("Robotics").at_pointer("/learning/headcounts"), 2);
  EXPECT_EQ(site_.page("Robotics").at_pointer("/result/status"), "ok");
}

TEST_F(Gathered, OutlastsAFlippedBitInTheCheckpoint) {
  // The journal then holds the count, but only a part of what was heard around it.
  restart_with(site_.settings);
  site_.run(4min);
  count(10, 2min);
  const std::string before = past_of("lab");
  for (const bool in_order : {false, true}) {
    site_.stop(in_order);
    std::string bytes = read_file(site_.folder / "state/checkpoint", "checkpoint");
    bytes.at(bytes.size() / 2) ^= 1;
    write_file(site_.folder / "state/checkpoint", bytes, "checkpoint");
    site_.start();
    EXPECT_EQ(past_of("lab"), before);
  }
  const std::uint64_t first = site_.web_site().head_counts->list("lab").at(0).count.id;
  site_.run(5min);
  EXPECT_GT(count(9, 0s), first);
}

TEST_F(Gathered, KeepsEachHeadCountAndEachUndoingThroughAKillAtOnce) {
  const std::uint64_t id = count(10);
  count(11, 10min);
  site_.stop(false);
  site_.start();
  EXPECT_EQ(site_.web_site().head_counts->remove(id), "lab");
  for (const bool in_order : {false, true, true}) {
    site_.stop(in_order);
    site_.start();
    const std::vector<ScoredHeadCount> counts = site_.web_site().head_counts->list("lab");
    ASSERT_EQ(counts.size(), 1U);
    EXPECT_EQ(counts[0].count.people, 11);
  }
}

TEST_F(Gathered, IsCorrectedByAHeadCountAndNoLongerOnceThatIsUndone) {
  const boost::json::value before = report();
  ASSERT_GT(before.at("mean_while_occupied").to_number<double>(), 14);
  EXPECT_EQ(before.at("calibration"), "none");
  const std::uint64_t id = count(10);
  EXPECT_NEAR(report().at("mean_while_occupied").to_number<double>(),
              site_.page("lab").at_pointer("/learning/people/value").to_number<double>(), 0.5);
  EXPECT_LT(report().at("mean_while_occupied").to_number<double>(), 13);
  EXPECT_EQ(report().at("calibration"), site_.page("lab").at_pointer("/learning/calibration"));
  EXPECT_EQ(report().at("corrected"), true);
  site_.web_site().head_counts->remove(id);
  EXPECT_EQ(report(), before);
}

TEST_F(Gathered, IsNotRewrittenByCountsFromAfterAMove) {
  restart_with(room_called("lab", R"(capacity = 12, opening_hours = "10:00-10:30")"));
  const auto morning = [this] { return report().at("utilisation_percent"); };
  const auto count_hourly = [this](int times) {
    for (int hour = 0; hour < times; ++hour) {
      site_.run(1h);
      count(10);
    }
  };
  count(10);
  count_hourly(1);
  const boost::json::value before = morning();
  ASSERT_TRUE(before.is_number());
  site_.sniffers.at("a").signal += 15;
  site_.sniffers.at("a").neighbour_signal += 15;
  count_hourly(1);
  EXPECT_NE(morning(), before) << "nothing shows the move yet";
  count_hourly(1);
  EXPECT_EQ(site_.page("lab").at_pointer("/learning/no_longer_fits"), true);
  EXPECT_EQ(morning(), before);
}

TEST_F(Gathered, TakesACountWhileTheBrokerIsAwayAndARepeatOfItOnce) {
  site_.connected = false;
  site_.run(10min);
  const HeadCountStore::Added first = site_.web_site().head_counts->add({"lab", 10});
  EXPECT_EQ(first.outcome, HeadCountOutcome::accepted);
  site_.run(20s);
  const HeadCountStore::Added again = site_.web_site().head_counts->add({"lab", 10});
  EXPECT_EQ(again.outcome, HeadCountOutcome::duplicate);
  EXPECT_EQ(again.scored.count, first.scored.count);
  site_.connected = true;
  site_.run(10min);
  EXPECT_EQ(site_.page("lab").at_pointer("/learning/headcounts_used"), 1);
}

TEST_F(Gathered, IsNotRewrittenByANewCapacity) {
  site_.run(5min + 10s);
  const boost::json::value hours = report().at("hours_above");
  ASSERT_GT(hours.to_number<double>(), 0.6);
  restart_with(room_called("lab", "capacity = 500"));
  site_.run(30min);
  EXPECT_NEAR(report().at("hours_above").to_number<double>(), hours.to_number<double>(), 0.26);
  EXPECT_LT(report().at("hours_above").to_number<double>(),
            report().at("hours_occupied").to_number<double>() - 0.2);
}

TEST_F(Gathered, OutlastsAStartWithTheClockBehind) {
  const std::string history = "/api/v1/history.csv?from=2025-01-15T10:02:00Z&to=2025-01-15T10:39:00Z";
  const std::string before = site_.get(history);
  const boost::json::value figures = report();
  site_.sniffers.at("a").people = site_.sniffers.at("a").neighbours = 0;
  for (const Duration error : {Duration{-35min}, Duration{}}) {
    site_.stop();
    site_.clock_error = error;
    site_.start();
    site_.run(15min);
  }
  EXPECT_EQ(site_.get(history), before);
  EXPECT_EQ(report().at("peak"), figures.at("peak"));
  EXPECT_GE(report().at("hours_occupied").to_number<double>(),
            figures.at("hours_occupied").to_number<double>());
}

TEST_F(Gathered, IsNotReplacedInInfluxDbAfterSuchAStart) {
  const std::uint16_t port = free_port();
  const Descriptor silent_influx = listen_on(port);
  site_.stop();
  site_.settings += fmt::format("influxdb = {{url = 'http://127.0.0.1:{}', database = 'counts'}}", port);
  site_.clock_error = -10min;
  site_.published.clear();
  site_.start();
  site_.run(15min);
  ASSERT_THAT(site_.payloads("ratecount/lab/occupancy/lab"),
              testing::Contains(testing::AllOf(HasSubstr("T10:35:00Z"), Not(HasSubstr("no_data")))));

  std::vector<Duration> times;
  SegmentLog::inspect(site_.folder / "state/outbox", [&times](EntryNumber, std::string_view entry) {
    std::istringstream lines{std::string(entry)};
    for (std::string line; std::getline(lines, line);) {
      if (line.starts_with("occupancy,"))
        times.push_back(Time{std::stoll(line.substr(line.rfind(' '))) * 1s} - kTenOClock);
    }
    return true;
  });
  EXPECT_THAT(times, testing::ElementsAre(40min, 41min, 42min, 43min, 44min)) << "10:39 had been counted";
}

TEST_F(Gathered, IsDeletedOnlyByKeepAndNotOnTheWordOfAClockThatHasLeapt) {
  count(10);
  const auto peak_after = [this](std::chrono::days days, const std::string& keep) {
    site_.stop();
    site_.sniffers.clear();
    site_.clock_error = days;
    site_.settings = keep + room_called("lab");
    site_.start();
    site_.run(2s);
    return report().at("peak");
  };
  EXPECT_THAT(peak_after(std::chrono::days{3000}, "keep = \"730d\"\n"), Not(nullptr));
  EXPECT_THAT(peak_after(std::chrono::days{725}, "keep = \"730d\"\n"), Not(nullptr));
  EXPECT_THAT(peak_after(std::chrono::days{735}, ""), Not(nullptr));
  EXPECT_EQ(peak_after(std::chrono::days{736}, "keep = \"730d\"\n"), nullptr);
  EXPECT_EQ(site_.page("lab").at_pointer("/learning/headcounts"), 1);
}

}  // namespace
}  // namespace ratecount::test
