#include <gtest/gtest.h>

#include <string>

#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace ratecount::test {
namespace {

/// Runs the scorer that comes with the public captures. The bounds lie a little beyond the figures in
/// docs/accuracy.md, so that a loss of accuracy fails here.
class RealCaptures : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(scorer_)) GTEST_SKIP() << "needs ../shared/tools/score.py and its captures";
  }

  void score(const std::string& test) {
    figures_ =
        run_or_throw({"python3", "-B", scorer_, test, "--program", "'" + ratecount_program().string() + "'"},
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
