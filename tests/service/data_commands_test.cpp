// backup, forget and check, on the data of a real service.

#include "tests/service/pipeline.hpp"

namespace ratecount::test {
namespace {

class SiteWithData : public Pipeline {
 protected:
  SiteWithData() {
    configure(broker_, room_);
    serve();
    replay_all();
    publish(broker_.settings(),
            {"ratecount/lab/headcount/lab", R"({"people": 7, "time": "2025-01-06T03:00:00Z"})"});
    EXPECT_TRUE(wait_until([this] { return metric(page_, "headcounts_accepted_total") == 1; }));
  }

  void replay_all() {
    run_or_throw(replay(broker_.url(), capture_));
    EXPECT_TRUE(wait_until([this] { return rows() == counted({"ap=" + capture_}).size(); }))
        << service_->err();
  }

  std::size_t rows() const { return lines_of(http_get(page_, "/api/v1/history.csv").body).size() - 1; }

  std::string gathered() const {
    std::string text;
    for (const char* path : {"history.csv", "headcounts.csv", "usage.csv?from=2025-01-05&to=2025-01-07"})
      text += http_get(page_, std::string("/api/v1/") + path).body;
    return text;
  }

  Finished command(const std::string& name, Command options) const {
    options.insert(options.begin(), {ratecount_program(), name, "--config", config_});
    return run(options);
  }

  const std::string room_ = "[bacnet]\nlisten = \"127.0.0.1:" + std::to_string(free_port()) +
                            "\"\ndevice = 7\n[[area]]\nsensors = [\"ap\"]\nname = \"lab\"\n";
  const Broker broker_;
  const std::string capture_ = simulated();
};

TEST_F(SiteWithData, IsCopiedWhileItRunsAndRestoredFromThatFileAlone) {
  const std::string before = gathered();
  ASSERT_EQ(command("backup", {"-o", folder_ / "copy.db"}).status, 0);
  EXPECT_EQ(std::filesystem::status(folder_ / "copy.db").permissions() & std::filesystem::perms::others_read,
            std::filesystem::perms::none);
  EXPECT_THAT(command("backup", {"-o", folder_ / "state/site.db"}).err,
              HasSubstr("one of the site's own files"));
  EXPECT_THAT(command("backup", {"-o", folder_ / "absent/copy.db"}).err, HasSubstr("a folder that exists"));
  service_->stop();
  std::filesystem::remove_all(folder_ / "state");
  std::filesystem::create_directory(folder_ / "state");
  std::filesystem::rename(folder_ / "copy.db", folder_ / "state/site.db");
  serve();
  EXPECT_EQ(gathered(), before);
}

TEST_F(SiteWithData, AnswersTheQueryOfTheManual) {
  gathered();
  const std::string manual = read_file(source_path("docs/database.md"), "manual");
  const std::size_t start = manual.find("```sql\n") + 7;
  const std::string answer = run_or_throw({"sqlite3", "-readonly", folder_ / "state/site.db",
                                           manual.substr(start, manual.find("```", start) - start)});
  EXPECT_THAT(answer, testing::ContainsRegex(R"(^lab\|2025-01\|[0-9.]+\|[0-9.]+\|[34]\.[0-9])"));
}

TEST_F(SiteWithData, ForgetsASpanOnlyWhenStoppedAndCanCountItAgain) {
  const Command span{"--area", "lab", "--from", "2025-01-06T02:00:00Z", "--to", "2025-01-06T04:00:00Z"};
  const std::size_t before = rows();
  EXPECT_THAT(command("forget", span).err, HasSubstr("another RateCount is using"));
  service_->stop();
  EXPECT_THAT(command("forget", {"--area", "lab"}).err, HasSubstr("does not say what to delete"));
  EXPECT_THAT(command("forget", {"--area", "Lab", "--all"}).err, HasSubstr("Name one of: lab"));
  EXPECT_THAT(command("forget", span).out, HasSubstr("2.00 hours of counts and 1 head counts"));
  serve();
  EXPECT_EQ(rows(), before - 40);
  EXPECT_EQ(lines_of(http_get(page_, "/api/v1/headcounts.csv").body).size(), 1U);
  replay_all();
}

TEST_F(SiteWithData, CheckNamesAMissingAreaAndKeepsTheNumbersOfARenamedOne) {
  const auto numbers = [this] {
    std::string points = command("check", {"--points"}).out;
    std::erase_if(points, [](char c) { return std::isdigit(c) == 0; });
    return points;
  };
  const std::string before = numbers();
  const std::string renamed = std::string(room_).replace(room_.rfind("lab"), 3, "Robotics");
  configure(broker_, renamed);
  EXPECT_THAT(command("check", {}).err, HasSubstr(R"("lab" is missing from the configuration)"));
  EXPECT_NE(numbers(), before);

  configure(broker_, renamed + "was = \"lab\"\n");
  EXPECT_EQ(numbers(), before);
  service_->stop();
  serve();
  service_->stop();
  configure(broker_, renamed);
  EXPECT_EQ(numbers(), before);
  EXPECT_THAT(command("check", {}).err, Not(HasSubstr("missing")));

  configure(broker_, "");
  EXPECT_EQ(command("forget", {"--area", "Robotics", "--all"}).status, 0);
  EXPECT_THAT(command("check", {}).err, Not(HasSubstr("missing")));
}

}  // namespace
}  // namespace ratecount::test
