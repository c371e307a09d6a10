#include <gmock/gmock.h>

#include <sstream>

#include "common/files.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

using testing::HasSubstr;

/// An installer's afternoon in a simulated lecture room.
class Installer : public testing::Test {
 protected:
  void SetUp() override { simulate("monday", "2025-01-06T14:00:00Z"); }

  Finished ratecount(Command arguments) const {
    arguments.insert(arguments.begin(), ratecount_program());
    return run(arguments, {.directory = folder_.path()});
  }

  void simulate(const std::string& name, const std::string& start) const {
    const Finished done = ratecount({"simulate", "--pattern", "lecture", "--start", start, "--duration", "5h",
                                     "--people", "15", "-o", name + ".pcap", "--truth", name + ".csv"});
    ASSERT_EQ(done.status, 0) << done.err;
  }

  TempDir folder_;
};

/// A column of the first row after the header.
double first_row(const std::string& csv, int column) {
  std::istringstream row(csv.substr(csv.find('\n') + 1));
  std::string cell;
  for (int skipped = 0; skipped <= column; ++skipped) std::getline(row, cell, ',');
  return std::stod(cell);
}

TEST_F(Installer, CalibratesOnOneDayAndEvaluatesOnTheNext) {
  // The configuration may name the calibration before it exists.
  folder_.write("site.toml", "[[area]]\nname = 'hall'\ncalibration = 'hall.toml'\n");
  const Finished made = ratecount({"calibrate", "--config", "site.toml", "monday.pcap", "-o", "hall.toml"});
  ASSERT_EQ(made.status, 0) << made.err;
  EXPECT_THAT(made.out, HasSubstr("<- proposed"));

  simulate("tuesday", "2025-01-07T08:00:00Z");
  const Finished scored =
      ratecount({"evaluate", "--config", "site.toml", "--head-counts", "tuesday.csv", "--window", "15m",
                 "--format", "csv", "--plot", "plot.svg", "tuesday.pcap"});
  ASSERT_EQ(scored.status, 0) << scored.err;
  EXPECT_NEAR(first_row(scored.out, 8), 1, 0.25) << scored.out;
  EXPECT_GE(first_row(scored.out, 9), 0.9) << scored.out;
  EXPECT_THAT(read_file(folder_ / "plot.svg", "plot"), HasSubstr(">2025-01-07<"));
}

TEST_F(Installer, EvaluatesAnAutomaticWindow) {
  const Finished scored = ratecount({"evaluate", "--window", "15m,auto", "--format", "csv", "monday.pcap"});
  EXPECT_THAT(scored.out,
              testing::AllOf(HasSubstr("\nauto,adaptive,configured,"), HasSubstr("\n15m,paper,")));
}

TEST_F(Installer, AWindowsFiguresDoNotDependOnTheOtherWindows) {
  const auto scores = [&](const char* windows) {
    const std::string out =
        ratecount({"evaluate", "--window", windows, "--format", "csv", "monday.pcap"}).out;
    return out.substr(out.find("\n3m,"));
  };
  EXPECT_EQ(scores("2m,3m"), scores("3m"));
}

TEST_F(Installer, TheLearnedRivalBeatsAConstantAndGivesTheSameFiguresInEveryRun) {
  const auto learned_row = [&] {
    const std::string out = ratecount({"evaluate", "--window", "15m", "--format", "csv", "monday.pcap"}).out;
    return out.substr(out.find("\n15m,learned,fitted,"));
  };
  const std::string row = learned_row();
  EXPECT_LT(first_row(row, 7), first_row(row, 11)) << row;
  EXPECT_EQ(learned_row(), row) << "each run has a key of its own";
}

TEST_F(Installer, CountSaysThatItHasNoCalibrationAndTakesASignalLimit) {
  const Finished guessed = ratecount({"count", "--format", "json", "monday.pcap"});
  EXPECT_THAT(guessed.out, HasSubstr(R"("calibration":"none")"));
  EXPECT_THAT(guessed.err, HasSubstr("ratecount calibrate"));
  folder_.write("site.toml", "[[area]]\nname = 'all'\nmin_signal = -60\n");
  EXPECT_EQ(ratecount({"count", "--min-signal", "-60", "monday.pcap"}).out,
            ratecount({"count", "--config", "site.toml", "monday.pcap"}).out);
  EXPECT_EQ(ratecount({"count", "--min-signal", "none", "--config", "site.toml", "monday.pcap"}).out,
            ratecount({"count", "--min-signal", "-120", "monday.pcap"}).out);
  EXPECT_THAT(ratecount({"count", "--min-signal", "70", "monday.pcap"}).err, HasSubstr("such as -70"));
}

TEST_F(Installer, AFileNamedAfterASensorGetsItsOffset) {
  folder_.write("site.toml",
                "[[area]]\nname = 'a'\nmin_signal = -70\n[[sensor]]\nname = 'monday'\noffset = -15\n");
  const auto rows = [&](const char* file) { return ratecount({"count", "--config", "site.toml", file}).out; };
  EXPECT_EQ(rows("monday.pcap"), rows("monday=monday.pcap"));
  EXPECT_NE(rows("monday.pcap"), rows("other=monday.pcap"));
}

TEST_F(Installer, SpotCountsInLocalTimeGiveTheSameCalibrationAsInUtc) {
  folder_.write("utc.csv", "time,people\n2025-01-06T14:40:00Z,12\n2025-01-06T19:00:00Z,0\n");
  folder_.write("local.csv", "Time;People\n6.1.2025 15:40;12\n6.1.2025 20:00;0\n");
  const Finished utc = ratecount({"calibrate", "--head-counts", "utc.csv", "monday.pcap"});
  EXPECT_THAT(utc.err, HasSubstr("read as spot counts"));
  EXPECT_THAT(utc.out, HasSubstr("windows with people: 1;"));
  EXPECT_EQ(ratecount({"calibrate", "--head-counts", "local.csv", "--spot", "--timezone", "+01:00",
                       "--date-order", "dmy", "monday.pcap"})
                .out,
            utc.out);
}

TEST_F(Installer, MistakesNameTheirRemedy) {
  folder_.write("site.toml", "[[area]]\nname = 'a'\n[[area]]\nname = 'b'\n");
  const auto error_of = [&](const Command& arguments) {
    const Finished done = ratecount(arguments);
    EXPECT_EQ(done.status, 1);
    return done.err;
  };
  EXPECT_THAT(error_of({"evaluate", "--config", "site.toml", "monday.pcap"}), HasSubstr("--area: a, b"));
  EXPECT_THAT(error_of({"calibrate", "--config", "site.toml", "-o", "./site.toml", "monday.pcap"}),
              HasSubstr("--output would replace"));
  EXPECT_THAT(error_of({"simulate", "-o", "new.pcap", "--truth", "site.toml"}),
              HasSubstr("--truth would replace"));
  std::filesystem::remove(folder_ / "monday.csv");
  EXPECT_THAT(error_of({"calibrate", "monday.pcap"}), HasSubstr("--head-counts FILE"));
}

}  // namespace
}  // namespace ratecount::test
