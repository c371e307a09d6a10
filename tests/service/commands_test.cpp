#include "tests/service/pipeline.hpp"

namespace ratecount::test {
namespace {

Finished ratecount(Command arguments, const ProcessOptions& options = {}) {
  arguments.insert(arguments.begin(), ratecount_program());
  return run(arguments, options);
}

class CountCommand : public testing::Test {
 protected:
  std::string hour(const std::string& name, const std::string& start) const {
    run_or_throw(
        {ratecount_program(), "simulate", "--start", start, "--duration", "1h", "-o", folder_ / name});
    return folder_ / name;
  }

  TempDir folder_;
  const std::string capture_ = hour("one.pcap", "2025-01-06T10:00:00Z");
};

TEST_F(CountCommand, PrintsThePublicColumnsAndASummary) {
  const Finished done = ratecount({"count", "--window", "10m", "--step", "5m", capture_});
  const Rows rows = lines_of(done.out);
  ASSERT_EQ(rows.size(), 13U) << done.err;
  EXPECT_EQ(rows[0], "time,area,devices,devices_sd,people,people_low,people_high,occupied,bursts,status");
  EXPECT_THAT(rows[1], testing::MatchesRegex("2025-01-06T10:05:00Z,all,([0-9.]+,){5}1,[0-9]+,partial"));
  EXPECT_THAT(rows[3], testing::EndsWith(",ok"));
  EXPECT_THAT(done.err, testing::MatchesRegex(
                            "[^\n]* has no calibration[^\n]*\n[0-9]+ frames read, [0-9]+ used, 0 dropped\n"));
}

TEST_F(CountCommand, ReadsStandardInput) {
  EXPECT_EQ(ratecount({"count", "-"}, {.input = read_file(capture_, "capture")}).out,
            ratecount({"count", capture_}).out);
}

TEST_F(CountCommand, ShowsProgressOnATerminalOnly) {
  const std::string command = fmt::format("{} count {} >/dev/null", ratecount_program().string(), capture_);
  EXPECT_THAT(run({"script", "-qec", command, "/dev/null"}).out, HasSubstr("% "));
  EXPECT_THAT(run({"sh", "-c", command}).err, Not(HasSubstr("%")));
}

TEST_F(CountCommand, PrintsLineProtocolThatInfluxDbImports) {
  const Influx influx;
  influx.create_database("counts");
  EXPECT_EQ(
      http_post(influx.port(), "/write?db=counts", ratecount({"count", "--format", "influx", capture_}).out)
          .status,
      204);
  Rows rows = lines_of(ratecount({"count", capture_}).out);
  rows.erase(rows.begin());
  EXPECT_EQ(stored_rows(influx, "default"), rows);
}

TEST_F(CountCommand, TakesConsecutiveFilesForOneSensorInAnyOrder) {
  const std::string next = hour("two.pcap", "2025-01-06T11:00:00Z");
  run_or_throw({ratecount_program(), "simulate", "--start", "2025-01-06T10:00:00Z", "--duration", "2h", "-o",
                folder_ / "both"});
  EXPECT_EQ(ratecount({"count", next, capture_}).out, ratecount({"count", folder_ / "both"}).out);
}

TEST_F(CountCommand, LosesOnlyTheFrameWithAStrayTimeAmongSeveralFiles) {
  std::string bytes = read_file(capture_, "capture");
  std::size_t packet = 24;
  for (int skipped = 0; skipped < 100; ++skipped)
    packet += 16U + static_cast<unsigned char>(bytes[packet + 8]) +
              256U * static_cast<unsigned char>(bytes[packet + 9]);
  ++bytes[packet + 3];  // Half a year ahead.
  const Finished done =
      ratecount({"count", folder_.write("stray.pcap", bytes), hour("two.pcap", "2025-01-06T11:00:00Z")});
  EXPECT_THAT(done.err, HasSubstr(" 1 dropped (1 out of order)"));
  EXPECT_THAT(done.out, Not(HasSubstr("degraded")));
}

TEST_F(CountCommand, HasNoRowsBetweenFilesOrInASilenceOfOverAnHour) {
  const auto rows_of = [](const Command& arguments) { return lines_of(ratecount(arguments).out).size() - 1; };
  const auto joined_with = [&](const std::string& later) {
    constexpr std::size_t kFileHeader = 24;
    return folder_.write("joined.pcap",
                         read_file(capture_, "capture") + read_file(later, "capture").substr(kFileHeader));
  };
  const std::string after_57_minutes = hour("two.pcap", "2025-01-06T11:57:00Z");
  EXPECT_EQ(rows_of({"count", capture_, after_57_minutes}), 40U);
  EXPECT_EQ(rows_of({"count", joined_with(after_57_minutes)}), 59U);
  EXPECT_EQ(rows_of({"count", joined_with(hour("three.pcap", "2025-01-06T12:03:00Z"))}), 40U);
}

TEST_F(CountCommand, CountsACaptureThatWasCutShortAndWarns) {
  const std::string bytes = read_file(capture_, "capture");
  const Finished done = ratecount({"count", folder_.write("cut.pcap", bytes.substr(0, bytes.size() - 7))});
  EXPECT_EQ(done.status, 0);
  EXPECT_EQ(lines_of(done.out).size(), 21U);
  EXPECT_THAT(done.err, testing::ContainsRegex("warning: [^\n]* is cut short"));
}

TEST_F(CountCommand, LeavesOutTheConfigurationsIgnoreList) {
  const std::string log =
      folder_.write("log.csv", "time,mac\n1736157600,02:00:00:00:00:01\n1736157601,00:11:22:00:00:02\n");
  const Finished done =
      ratecount({"count", "--config", folder_.write("c.toml", "ignore = [\"00:11:22\"]\n"), log});
  EXPECT_THAT(done.err, HasSubstr("2 frames read, 1 used, 1 dropped (1 on the ignore list)"));
  EXPECT_THAT(done.out, testing::EndsWith(",1,partial\n"));
}

TEST_F(CountCommand, NamesTheCauseAndTheRemedyOfBadInput) {
  const std::string two = folder_.write("two.toml", "[[area]]\nname = \"a\"\nsensors = [\"x\", \"y\"]\n");
  const std::vector<std::pair<Command, std::string>> cases{
      {{"count", folder_ / "missing.pcap"}, "missing.pcap"},
      {{"count", folder_.write("empty.pcap", "")}, "is empty. Give"},
      {{"count", "--window", "15", capture_}, "--window: \"15\" is not a duration. Write"},
      {{"count", "--step", "0s", capture_}, "--step: a step of 0s"},
      {{"count", "--estimator", "magic", capture_}, "Use adaptive"},
      {{"count", "--config", two, capture_}, "SENSOR is one of: x, y"},
      {{"count", "--config", two, "z=" + capture_}, "no area has the sensor \"z\""},
      {{"calibrate", capture_, "-o", capture_}, "--output would replace"},
      {{"evaluate", capture_, "--plot", two}, "--plot would replace"},
      {{"geofence", "--inside", capture_, "--outside", capture_, "-o", two}, "--output would replace"},
      {{"serve", "--config", two}, "two.toml:1: the site has no name"}};
  for (const auto& [arguments, message] : cases) {
    const Finished done = ratecount(arguments);
    EXPECT_EQ(done.status, 1) << message;
    EXPECT_EQ(done.out, "");
    EXPECT_THAT(done.err, HasSubstr(message));
  }
}

TEST(Commands, EachHaveHelpWithAnExample) {
  for (const std::string command : {"count", "serve", "check", "simulate", "inspect", "geofence", "calibrate",
                                    "evaluate", "safe-levels", "test-alert", "backup", "forget"}) {
    EXPECT_THAT(ratecount({"--help"}).out, HasSubstr("  " + command + " "));
    EXPECT_THAT(ratecount({command, "--help"}).out, HasSubstr("  ratecount " + command + " "));
  }
}

TEST(Commands, CountTheSameFramesAlikeInEveryForm) {
  SKIP_WITHOUT_SHARED_DATA();
  const auto paper = [](const std::string& file) {
    return ratecount({"count", "--estimator", "paper", file}).out;
  };
  const std::string expected = paper(shared_data("formats/same-frames/radiotap.pcap"));
  ASSERT_GT(lines_of(expected).size(), 1U);
  int forms = 0;
  for (const auto& file : std::filesystem::directory_iterator(shared_data("formats/same-frames"))) {
    EXPECT_EQ(paper(file.path()), expected) << file.path();
    ++forms;
  }
  EXPECT_GE(forms, 13);
}

}  // namespace
}  // namespace ratecount::test
