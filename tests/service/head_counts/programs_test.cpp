// Head counts for a replay, given to the real programs.

#include <boost/json/serialize.hpp>

#include "tests/service/head_counts/live_room.hpp"
#include "tests/service/pipeline.hpp"

namespace ratecount::test {
namespace {

class ReplayedRoom : public Pipeline {
 protected:
  /// `mqtt` is a line for the top of the file.
  void configure_with_token(const std::string& mqtt) const {
    folder_.write("token", kRoomToken + "\n");
    folder_.write(
        "site.toml",
        fmt::format("site = \"lab\"\n{}\n[influxdb]\nurl = \"{}\"\ndatabase = \"counts\"\n[http]\n"
                    "listen = \"127.0.0.1:{}\"\ntoken_file = \"token\"\nallowed_hosts = [\"rc.example\"]\n",
                    mqtt, influx_.url(), page_));
  }

  void replay_capture(const Broker& broker) const {
    run_or_throw(replay(broker.url(), capture_));
    ASSERT_TRUE(wait_until([this] { return stored_rows(influx_).size() == 40; }));
  }

  HttpReply post(int people, std::string_view time) const {
    return http_post(page_, "/api/v1/headcounts",
                     fmt::format(R"({{"area":"all","people":{},"time":"2025-01-06T{}:00Z"}})", people, time),
                     bearer_);
  }

  /// Waits for the points, each as "time of day, people, undone".
  void expect_points(const Rows& expected) const {
    Rows points;
    std::ignore = wait_until([&] {
      points.clear();
      for (const InfluxRow& row :
           influx_.query("counts", "SELECT * FROM headcount WHERE area = 'all' AND estimate > 0"))
        points.push_back(row.at("time").substr(11, 5) + " " + row.at("people") + " " + row.at("undone"));
      std::ranges::sort(points);
      return points == expected;
    });
    EXPECT_EQ(points, expected);
  }

  const std::string capture_ = simulated("capture", "2h");
  const HttpHeaders bearer_{{"Authorization", "Bearer " + kRoomToken}};
};

TEST_F(ReplayedRoom, AnsweredCountsSurviveAKillAndCalibrateReadsTheirExport) {
  const Broker broker;
  configure_with_token("mqtt.url = \"" + broker.url() + "\"");
  serve();
  replay_capture(broker);
  EXPECT_EQ(http_get(page_, "/", {{"Host", "rc.example"}}).status, 200);
  EXPECT_EQ(http_get(page_, "/", {{"Host", "other.example"}}).status, 403);
  std::string machine = run_or_throw({"uname", "-n"});
  machine.resize(machine.find_first_of(".\n"));
  EXPECT_EQ(http_get(page_, "/", {{"Host", machine + ".local"}}).status, 200);

  const HttpReply slip = post(210, "01:30");
  ASSERT_EQ(slip.status, 201) << slip.body;
  EXPECT_EQ(post(21, "01:30").status, 201);
  EXPECT_EQ(post(21, "01:30").status, 200);
  EXPECT_EQ(post(21, "09:00").status, 409);
  EXPECT_EQ(post(18, "01:33").status, 201);
  EXPECT_EQ(post(20, "02:30").status, 201);
  const std::string id = serialize(boost::json::parse(slip.body).at("id"));
  EXPECT_EQ(http_delete(page_, "/api/v1/headcounts/" + id, bearer_).status, 200);
  const auto before = listed_head_counts(page_);
  ASSERT_EQ(before.size(), 3U);
  service_->stop(SIGKILL);
  EXPECT_THAT(service_->err(), testing::AllOf(HasSubstr("was undone"), Not(HasSubstr(kRoomToken))));

  serve();
  EXPECT_EQ(listed_head_counts(page_), before);
  expect_points({"01:30 21 0", "01:30 210 1", "01:33 18 0", "02:30 20 0"});

  const std::string counts =
      folder_.write("counts.csv", http_get(page_, "/api/v1/headcounts.csv", bearer_).body);
  const std::string fitted =
      run_or_throw({ratecount_program(), "calibrate", capture_, "--head-counts", counts});
  const double learnt = boost::json::parse(http_get(page_, "/api/v1/areas").body)
                            .at_pointer("/areas/0/learning/ratio/value")
                            .to_number<double>();
  const std::size_t ratio = fitted.find("\nratio = ");
  ASSERT_NE(ratio, std::string::npos) << fitted;
  EXPECT_NEAR(std::stod(fitted.substr(ratio + 9)), learnt, 0.005);
}

TEST_F(ReplayedRoom, ThePluginTakesCountsByMqttAndHttp) {
  configure_with_token("");
  Broker broker({.config = plugin_lines(config_), .persistence = true});
  replay_capture(broker);
  publish(broker.settings(),
          {"ratecount/lab/headcount/all", R"({"people":21,"time":"2025-01-06T01:30:00Z"})", true});
  EXPECT_EQ(post(20, "02:30").status, 201);
  expect_points({"01:30 21 0", "02:30 20 0"});
  broker.restart();
  EXPECT_THAT(listed_people(page_), testing::ElementsAre(21, 20));
}

}  // namespace
}  // namespace ratecount::test
