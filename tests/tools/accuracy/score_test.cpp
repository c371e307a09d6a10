#include <gtest/gtest.h>

#include <sstream>
#include <string>

#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

/// Runs the scorer that comes with the public captures. The bounds lie a little beyond the figures in
/// docs/accuracy.md, so that a loss of accuracy fails here.
class RealCaptures : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(scorer_)) GTEST_SKIP() << "needs ../shared/tools/score.py and its captures";
  }

  void score(const std::string& test, const std::string& config = "deploy/examples/brno-lab.toml") {
    figures_ = run_or_throw({"python3", "-B", scorer_, test, "--config", config, "--program",
                             "'" + ratecount_program().string() + "'"},
                            {.directory = source_path()});
  }

  double figure(const std::string& name) const {
    const std::string key = '"' + name + "\": ";
    return std::stod(figures_.substr(figures_.find(key)).substr(key.size()));
  }

 private:
  std::filesystem::path scorer_ = source_path("../shared/tools/score.py");
  std::string figures_;
};

TEST_F(RealCaptures, Room) {
  score("room");
  EXPECT_LE(figure("nrmse"), 0.275);
  EXPECT_GE(figure("interval_coverage"), 0.93);
  EXPECT_LE(figure("interval_width_over_truth"), 1.25);
  EXPECT_LE(figure("false_vacant"), 0.01);
  EXPECT_LE(figure("false_occupied"), 0.04);
}

TEST_F(RealCaptures, RoomWithTheCalibrationOfVersionZeroOne) {
  const TempDir folder;
  folder.write("brno-lab.calibration.toml",
               "version = 1\nratio = 0.97\nratio_error = 0.0425\nmin_signal = -71\n");
  std::filesystem::copy(source_path("deploy/examples/brno-lab.toml"), folder.path());
  score("room", folder / "brno-lab.toml");
  EXPECT_NEAR(figure("estimate_over_truth"), 1, 0.08);
}

TEST_F(RealCaptures, ALectureRoomInShortWindowsFromAColdStart) {
  std::istringstream scores(
      run_or_throw({ratecount_program(), "evaluate", "--min-signal", "-70", "--window", "2m", "--format",
                    "csv", source_path("../shared/data/turin-room/room.pcap")}));
  std::string cell;
  std::getline(scores, cell);
  for (int column = 0; column <= 7; ++column) std::getline(scores, cell, ',');
  EXPECT_LE(std::stod(cell), 0.32) << "the NRMSE";
}

TEST_F(RealCaptures, Crowd) {
  score("crowd");
  EXPECT_NEAR(figure("estimate_over_truth"), 1, 0.06);
  EXPECT_LE(figure("nrmse"), 0.09);
}

TEST_F(RealCaptures, Phones) {
  score("phones");
  EXPECT_NEAR(figure("estimate_over_truth"), 1, 0.05);
  EXPECT_LE(figure("nrmse"), 0.15);
}

}  // namespace
}  // namespace ratecount::test
