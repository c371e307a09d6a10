#include "tests/service/pipeline.hpp"

namespace ratecount::test {
namespace {

TEST_F(Pipeline, OpensTheCheckpointJournalAndOutboxOfVersionOne) {
  const std::filesystem::path stored = source_path("tests/service/stored/v1");
  std::filesystem::copy(stored / "state", folder_ / "state", std::filesystem::copy_options::recursive);
  const Broker broker;
  configure(broker, read_file(stored / "areas.toml", "configuration"));
  serve();
  EXPECT_THAT(service_->err(), Not(HasSubstr("damaged")));

  const Rows expected = lines_of(read_file(stored / "paper.csv", "rows"));
  ASSERT_TRUE(wait_until([&] { return stored_rows(influx_).size() == 3 * expected.size(); }))
      << service_->err();
  Rows rows = stored_rows(influx_);
  std::erase_if(rows, [](const std::string& row) { return row.find(",paper,") == std::string::npos; });
  EXPECT_EQ(rows, expected);
  EXPECT_EQ(lines_of(http_get(page_, "/api/v1/history.csv?area=paper").body).size(), 1 + expected.size());
}

/// PortableState compares the values of the checkpoint and the journal. This one follows them to the outputs.
TEST_F(Pipeline, DeliversTheRowsAndLevelsOfALiveSiteOfVersionOne) {
  const std::filesystem::path stored = source_path("tests/service/stored/v1-live");
  std::filesystem::copy(stored / "state", folder_ / "state", std::filesystem::copy_options::recursive);
  const Broker broker;
  configure(broker, read_file(stored / "areas.toml", "configuration"));
  // The window that was open at the kill is closed by today's clock, without the rest of the scene.
  const auto until_the_kill = [](Rows rows) {
    std::erase_if(rows, [](const std::string& row) { return row > "2025-01-15T10:44"; });
    std::ranges::sort(rows);
    return rows;
  };
  const Rows expected = until_the_kill(lines_of(read_file(stored / "rows.csv", "rows")));
  ASSERT_EQ(expected.size(), 3 * 43U);
  for (int start = 0; start < 2; ++start) {
    serve();
    EXPECT_TRUE(wait_until([&] { return until_the_kill(stored_rows(influx_)).size() == expected.size(); }));
    EXPECT_EQ(until_the_kill(stored_rows(influx_)), expected);
    Rows history = until_the_kill(lines_of(http_get(page_, "/api/v1/history.csv").body));
    for (std::string& row : history) row.erase(row.rfind(",0,"));  // The newer columns.
    EXPECT_EQ(history, expected);
    EXPECT_EQ(service_->stop(), 0);
  }
  const auto levels =
      influx_.query("counts", "SELECT level FROM trigger WHERE trigger = 'fan' AND time < '2026-01-01'");
  EXPECT_THAT(levels, testing::ElementsAre(testing::Contains(testing::Pair("level", "high"))));
}

}  // namespace
}  // namespace ratecount::test
