#include <sys/resource.h>

#include <random>

#include "common/mqtt/queued_publisher.hpp"
#include "tests/service/pipeline.hpp"

namespace ratecount::test {
namespace {

TEST_F(Pipeline, KillNineAtManyPointsLosesAndDoublesNothing) {
  const Broker broker;
  configure(broker, "[[area]]\nname = \"new\"\n[[area]]\nname = \"old\"\nestimator = \"paper\"\n");
  const std::string capture = simulated("capture", "8h");
  const std::vector<MqttMessage> messages = messages_of(capture);
  QueuedPublisher sniffer(broker.settings(), {});
  sniffer.start();
  serve();  // From now on the broker keeps what the service misses.

  constexpr std::size_t kRounds = 40;
  std::mt19937 random(1);
  std::size_t sent = 0;
  for (std::size_t round = 1; round <= kRounds; ++round) {
    while (sent < round * messages.size() / kRounds) sniffer.publish(messages[sent++]);
    const auto fate = random() % 8;
    if (fate > 0) {  // Otherwise it dies while it starts.
      const double taken = static_cast<double>(random() % (messages.size() / kRounds));
      ASSERT_TRUE(wait_until([&] { return metric(page_, "messages_total") >= taken; })) << service_->err();
    }
    if (fate == 1) service_->stop();  // Leaves a checkpoint for later deaths to start from.
    if (fate == 2) service_->signal(SIGTERM);
    if (fate != 1) service_->stop(SIGKILL);
    launch();
  }
  expect_stored(counted({capture}));
}

TEST_F(Pipeline, RepairsATornJournalAndSetsADamagedCheckpointAside) {
  const Broker broker;
  configure(broker);
  const std::string capture = simulated();
  const std::vector<MqttMessage> messages = messages_of(capture);
  const auto half = messages.begin() + std::ssize(messages) / 2;
  serve();
  publish_all(broker.settings(), {messages.begin(), half});
  ASSERT_TRUE(wait_until(
      [&] { return metric(page_, "messages_total") == static_cast<double>(half - messages.begin()); }));
  service_->stop(SIGKILL);
  for (const auto& file : std::filesystem::directory_iterator(folder_ / "state/journal")) {
    write_file(file.path(), read_file(file.path(), "journal") + "half an ent", "journal");
  }
  serve();
  publish_all(broker.settings(), {half, messages.end()});
  expect_stored(counted({capture}));

  EXPECT_EQ(service_->stop(), 0);
  std::string checkpoint = read_file(folder_ / "state/checkpoint", "checkpoint");
  checkpoint[checkpoint.size() / 2] ^= 1;
  folder_.write("state/checkpoint", checkpoint);
  serve();
  EXPECT_THAT(service_->err(), HasSubstr("damaged"));
  EXPECT_EQ(read_file(folder_ / "state/checkpoint.damaged", "checkpoint"), checkpoint);
  EXPECT_EQ(service_->stop(), 0);
  serve();
  EXPECT_EQ(http_get(page_, "/healthz").status, 503);
  EXPECT_THAT(http_get(page_, "/healthz").body, HasSubstr("delete checkpoint.damaged"));
  std::filesystem::remove(folder_ / "state/checkpoint.damaged");
  EXPECT_TRUE(wait_until([&] { return http_get(page_, "/healthz").status == 200; }));

  // It starts cold, so it counts the same capture again.
  influx_.query("counts", "DROP MEASUREMENT occupancy");
  ASSERT_THAT(stored_rows(influx_), testing::IsEmpty());
  publish_all(broker.settings(), messages);
  expect_stored(counted({capture}));
}

TEST_F(Pipeline, ABrokerThatIsDownAtTheStartCostsNothing) {
  Broker broker({.stopped = true});
  configure(broker);
  const std::string capture = simulated();
  launch();
  Process sniffer(replay(broker.url(), capture));
  ASSERT_TRUE(sniffer.wait_for_output("warning"));
  ASSERT_TRUE(wait_until([&] { return http_get(page_, "/healthz").status == 503; }));
  broker.start();
  EXPECT_EQ(sniffer.wait(), 0);
  expect_stored(counted({capture}));
  EXPECT_EQ(http_get(page_, "/healthz").status, 200);
}

TEST_F(Pipeline, ABrokerRestartInAReplayCostsNothing) {
  Broker broker({.persistence = true});
  configure(broker);
  const std::string capture = simulated();
  const std::string bytes = read_file(capture, "capture");
  serve();
  Process sniffer(replay(broker.url(), "-"), {.pipe_input = true});
  ASSERT_TRUE(sniffer.write_input(bytes.substr(0, bytes.size() / 2)));
  ASSERT_TRUE(wait_until([&] { return metric(page_, "results_total") > 0; }));
  broker.restart();
  ASSERT_TRUE(sniffer.write_input(bytes.substr(bytes.size() / 2)));
  sniffer.close_input();
  EXPECT_EQ(sniffer.wait(), 0);
  expect_stored(counted({capture}));
}

TEST_F(Pipeline, PointsWaitOnDiskForInfluxDbAcrossAKill) {
  const Broker broker;
  configure(broker);
  const std::string capture = simulated();
  const Rows rows = counted({capture});
  influx_.stop();
  serve();
  run_or_throw(replay(broker.url(), capture));
  ASSERT_TRUE(wait_until([&] { return metric(page_, "results_total") == static_cast<double>(rows.size()); }));
  EXPECT_EQ(service_->stop(), 0);  // The journal is gone now, so only the outbox has them.
  serve();
  service_->stop(SIGKILL);
  serve();
  ASSERT_TRUE(wait_until([&] { return http_get(page_, "/healthz").status == 503; }));
  influx_.start();
  expect_stored(rows);
  EXPECT_THAT(lines_of(http_get(page_, "/api/v1/history.csv?area=all").body),
              testing::SizeIs(rows.size() + 1));
}

TEST_F(Pipeline, CountsThatInfluxDbRejectsFailTheHealthCheck) {
  const Broker broker;
  configure(broker);
  const std::string capture = simulated();
  influx_.create_database("counts");
  ASSERT_EQ(
      http_post(influx_.port(), "/write?db=counts&precision=s", "occupancy people=1i 1736125200").status,
      204);
  serve();
  run_or_throw(replay(broker.url(), capture));
  const auto rows = static_cast<double>(counted({capture}).size());
  ASSERT_TRUE(wait_until([&] { return metric(page_, "influxdb_rejected_total") == rows; }));
  EXPECT_EQ(http_get(page_, "/healthz").status, 503);
  EXPECT_THAT(http_get(page_, "/healthz").body, HasSubstr("rejected a point of occupancy"));

  influx_.query("counts", "DROP MEASUREMENT occupancy");
  ASSERT_EQ(http_post(influx_.port(), "/write?db=counts&precision=s",
                      read_file(folder_ / "state/outbox.rejected", "points"))
                .status,
            204);
  expect_stored(counted({capture}));
}

TEST_F(Pipeline, AJournalWithHolesRewritesNoRow) {
  const Broker broker;
  configure(broker, "[[area]]\nname = \"lab\"\n");
  const std::string capture = simulated();
  const std::vector<MqttMessage> messages = messages_of(capture);
  serve();
  std::size_t sent = 0;
  const auto send = [&](std::size_t until, rlim_t room) {
    const rlimit limit{room, RLIM_INFINITY};
    ASSERT_EQ(prlimit(service_->pid(), RLIMIT_FSIZE, &limit, nullptr), 0);
    publish_all(broker.settings(),
                {messages.begin() + static_cast<std::ptrdiff_t>(std::exchange(sent, until)),
                 messages.begin() + static_cast<std::ptrdiff_t>(until)});
    ASSERT_TRUE(wait_until([&] { return metric(page_, "messages_total") == static_cast<double>(until); }));
  };
  send(2, 1500);
  send(messages.size(), RLIM_INFINITY);
  expect_stored(counted({capture}));
  ASSERT_TRUE(wait_until([&] { return metric(page_, "influxdb_waiting") == 0; }));
  service_->stop(SIGKILL);
  serve();
  EXPECT_EQ(service_->stop(), 0);
  expect_stored(counted({capture}));
}

TEST_F(Pipeline, AFullDiskIsReportedAndTheCountsGoOn) {
  const Broker broker;
  configure(broker);
  const std::string capture = simulated();
  serve();
  rlimit tiny{1500, RLIM_INFINITY};
  ASSERT_EQ(prlimit(service_->pid(), RLIMIT_FSIZE, &tiny, nullptr), 0);
  run_or_throw(replay(broker.url(), capture));
  expect_stored(counted({capture}));
  EXPECT_GT(metric(page_, "journal_failed_appends_total"), 0);
  EXPECT_TRUE(service_->wait_for_output("free some space"));
  EXPECT_THAT(http_get(page_, "/healthz").body, HasSubstr("cannot be saved"));
}

TEST_F(Pipeline, OnAFullDiskNoHeadCountIsUsedThatWasNotSaved) {
  const Broker broker;
  configure(broker);
  const std::string capture = simulated();
  serve();
  run_or_throw(replay(broker.url(), capture));
  expect_stored(counted({capture}));
  rlimit full{1, RLIM_INFINITY};
  ASSERT_EQ(prlimit(service_->pid(), RLIMIT_FSIZE, &full, nullptr), 0);
  publish(broker.settings(),
          {"ratecount/lab/headcount/all", R"({"people": 7, "time": "2025-01-06T03:00:00Z"})"});
  ASSERT_TRUE(wait_until([&] { return metric(page_, "headcounts_unsaved_total") == 1; }));
  EXPECT_THAT(http_get(page_, "/healthz").body, HasSubstr("Head counts were not used"));
  EXPECT_EQ(metric(page_, "area_headcounts"), 0);
  EXPECT_EQ(service_->stop(), 1);
}

TEST_F(Pipeline, BadMessagesAreCountedAndLoggedAtABoundedRate) {
  const Broker broker;
  configure(broker);
  serve();
  std::vector<MqttMessage> garbage;
  for (int repeat = 0; repeat < 50; ++repeat) {
    for (const std::string& payload :
         {std::string(), std::string("\0\xff{", 3), std::string(5000, '['),
          std::string(R"({"v":2,"records":[]})"),
          std::string(R"({"v":1,"records":[{"t":1,"id":"aa:bb:cc:dd:ee:ff"}]})")}) {
      garbage.push_back({"ratecount/lab/probes/bad", payload});
    }
  }
  garbage.push_back({"ratecount/lab/probes/bad", std::string(kMaxPayloadBytes + 1, ' ')});
  garbage.push_back({"ratecount/lab/probes/", R"({"v":1})"});
  garbage.push_back({"ratecount/lab/probes/" + std::string(500, 'x'), R"({"v":1})"});
  garbage.push_back({"ratecount/lab/presence/bad", "gone"});
  publish_all(broker.settings(), garbage);

  const std::string capture = simulated("capture", "1h");
  run_or_throw(replay(broker.url(), capture));
  expect_stored(counted({capture}));
  EXPECT_EQ(metric(page_, "messages_refused_total"), static_cast<double>(garbage.size()));
  EXPECT_LT(lines_of(service_->err()).size(), 25U);
  EXPECT_THAT(service_->err(), Not(HasSubstr("aa:bb")));
}

TEST_F(Pipeline, ASecondServiceCannotTakeTheSameState) {
  const Broker broker;
  configure(broker);
  serve();
  const Finished second = run({ratecount_program(), "serve", "--config", config_});
  EXPECT_EQ(second.status, 1);
  EXPECT_THAT(second.err, HasSubstr("state_dir"));
}

}  // namespace
}  // namespace ratecount::test
