// The state of a release that kept its past in the checkpoint. The expected files are that release's answers.

#include "common/files.hpp"
#include "common/time_text.hpp"
#include "processor/outputs/text/head_count_text.hpp"
#include "processor/service/storage/old_past.hpp"
#include "tests/service/present/stepped_site.hpp"
#include "tests/support/paths.hpp"

namespace ratecount::test {
namespace {

class OldCheckpoint : public testing::Test {
 protected:
  OldCheckpoint() {
    site_.stop();
    std::filesystem::remove_all(state_);
    std::filesystem::copy(stored_ / "state", state_, std::filesystem::copy_options::recursive);
    site_.clock_error = parse_time("2027-01-01T12:00:00Z").value() - site_.now();
    site_.settings = settings_;
    site_.sniffers.clear();
  }

  static std::vector<std::string> split(const std::string& text, char mark) {
    std::vector<std::string> parts;
    std::istringstream stream(text);
    for (std::string part; std::getline(stream, part, mark);) parts.push_back(part);
    return parts;
  }

  /// Newer columns are not compared. A number may differ in its last place by `tolerance`.
  void expect_answer(const std::string& target, const std::string& file, double tolerance) {
    const std::vector<std::string> expected = split(read_file(stored_ / file, "answer"), '\n');
    const std::vector<std::string> lines = split(site_.get("/api/v1/" + target), '\n');
    ASSERT_GT(expected.size(), 4U);
    ASSERT_EQ(lines.size(), expected.size()) << file;
    for (std::size_t line = 0; line < lines.size(); ++line) {
      const std::vector<std::string> cells = split(lines[line] + ",", ',');
      std::size_t column = 0;
      for (const std::string& cell : split(expected[line], ',')) {
        const std::string& got = cells.at(column++);
        if (got == cell) continue;
        ASSERT_TRUE(column > 2 && !got.empty() && !cell.empty()) << lines[line] << " for " << expected[line];
        EXPECT_NEAR(std::stod(got), std::stod(cell), tolerance) << lines[line] << " for " << expected[line];
      }
    }
  }

  void expect_whole() {
    expect_answer("usage.csv?from=2026-02-02&to=2026-02-28&above=50", "usage.csv", 0.1001);
    expect_answer("history.csv", "history.csv", 0);
    std::string counts(kHeadCountCsvHeader);
    for (const char* area : {"lab", "hall"}) {
      for (const ScoredHeadCount& scored : site_.web_site().head_counts->list(area))
        counts += head_count_csv(area, scored);
    }
    EXPECT_EQ(counts, read_file(stored_ / "headcounts.csv", "answer"));
    EXPECT_EQ(site_.page("lab").at_pointer("/learning/calibration"), "good");
  }

  SteppedSite site_;
  const std::filesystem::path state_ = site_.folder / "state";
  const std::filesystem::path stored_ = source_path("tests/service/stored/v2-weeks");
  const std::string settings_ = read_file(stored_ / "areas.toml", "configuration");
};

TEST(OldPast, ADegradedRowIsDoubtful) {
  constexpr char kOk = 0, kDegraded = 3 << 1;
  const service::OldPast past{.history = {{60, 0, 0, 0, 0, 0, 0, kOk, 60, 0, 0, 0, 0, 0, 0, kDegraded}}};
  std::vector<Grade> grades;
  for (Result row : past.rows()) {
    row.calibration = CalibrationGrade::good;
    grades.push_back(grade_of(row));
  }
  EXPECT_THAT(grades, testing::ElementsAre(Grade::sound, Grade::doubtful));
}

TEST_F(OldCheckpoint, OpensWholeAndStaysSoWithoutIt) {
  site_.start();
  expect_whole();
  site_.stop();
  site_.start();
  expect_whole();
  site_.stop();
  std::filesystem::remove(state_ / "checkpoint");
  site_.start();
  expect_whole();
}

TEST_F(OldCheckpoint, AsADatabaseOfVersionOneOpensWhole) {
  std::filesystem::remove(state_ / "checkpoint");
  std::filesystem::copy_file(source_path("tests/service/stored/database-1/site.db"), state_ / "site.db");
  site_.start();
  expect_whole();
}

TEST_F(OldCheckpoint, LosesNothingToAKillBeforeItIsReplaced) {
  site_.start();
  site_.stop(false);
  EXPECT_TRUE(read_file(state_ / "checkpoint", "state") == read_file(stored_ / "state/checkpoint", "state"));
  site_.start();
  expect_whole();
}

TEST_F(OldCheckpoint, IsTakenEvenBesideADatabaseThatHasRunForLonger) {
  std::filesystem::rename(state_ / "checkpoint", site_.folder / "old");
  site_.start();
  site_.run(1h);
  site_.stop();
  std::filesystem::rename(site_.folder / "old", state_ / "checkpoint");
  site_.start();
  expect_whole();
}

TEST_F(OldCheckpoint, KeepsAnAreaThatTheFirstStartLacks) {
  site_.settings = "timezone = \"UTC\"\narea = [{name = \"hall\", sensors = [\"b\"], ratio = 1.2}]\n";
  site_.start();
  EXPECT_THAT(site_.log.text(), HasSubstr(R"("lab" is missing from the configuration)"));
  site_.stop();
  site_.settings = settings_;
  site_.start();
  expect_whole();
}

TEST_F(OldCheckpoint, KeepsTheCalibrationOfALiveAreaThatTheFirstStartLacks) {
  std::filesystem::copy_file(source_path("tests/service/stored/v2-learning/state/checkpoint"),
                             state_ / "checkpoint", std::filesystem::copy_options::overwrite_existing);
  site_.settings = R"(area = [{name = "other"}])";
  site_.start();
  site_.stop();
  site_.settings = R"(area = [{name = "hall", sensors = ["a"], step = "15m"}])";
  site_.start();
  EXPECT_EQ(site_.page("hall").at_pointer("/learning/headcounts_used"), 3);
  EXPECT_EQ(site_.page("hall").at_pointer("/learning/no_longer_fits"), false);
}

}  // namespace
}  // namespace ratecount::test
