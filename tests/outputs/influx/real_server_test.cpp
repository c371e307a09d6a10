// The writer against a real InfluxDB 1.x.

#include "common/files.hpp"
#include "tests/common/storage/faults.hpp"
#include "tests/outputs/influx/writer_fixture.hpp"
#include "tests/support/certificates.hpp"
#include "tests/support/influx.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class RealInflux : public WriterFixture {
 protected:
  static InfluxSettings settings_for(const Influx& influx) { return {.url = influx.url(), .database = "db"}; }

  static int stored(const Influx& influx) {
    const std::vector<InfluxRow> rows = influx.query("db", "SELECT count(v) FROM m");
    return rows.empty() ? 0 : std::stoi(rows[0].at("count"));
  }
};

TEST_F(RealInflux, CreatesTheDatabaseAndGetsAwkwardNamesBack) {
  const Influx influx;
  const std::string name = R"(Café "Süd", l'étage=1)";
  start({.url = influx.url() + "/", .database = name + "&", .retention_policy = "a year"});
  writer_->write(InfluxLine("m")
                     .tag("area", name)
                     .text("reason", name + "\\")
                     .number("tiny", 1e-20)
                     .integer("n", 7)
                     .at(Time{std::chrono::seconds{1710421200}}, Precision::seconds));
  drain();
  const std::vector<InfluxRow> rows = influx.query(name + "&", R"(SELECT * FROM "a year".m)");
  ASSERT_EQ(rows.size(), 1U);
  EXPECT_EQ(rows[0].at("time"), "2024-03-14T13:00:00Z");
  EXPECT_EQ(rows[0].at("area"), name);
  EXPECT_EQ(rows[0].at("reason"), name + "\\");
  EXPECT_DOUBLE_EQ(std::stod(rows[0].at("tiny")), 1e-20);
  EXPECT_EQ(rows[0].at("n"), "7");
  EXPECT_EQ(stats().last_error, "");
  EXPECT_THAT(logs_.text(), HasSubstr("created the database"));
}

TEST_F(RealInflux, FillsTheGapsOfAnOutageAtStartAndOfARestart) {
  Influx influx({.stopped = true});
  start(settings_for(influx));
  for (int from = 0; from < 40000; from += 100) writer_->write(points(from, from + 100));
  EXPECT_THAT(await_failure(), HasSubstr("Check that it is running"));
  EXPECT_EQ(stats().waiting, 40000U);
  influx.start();
  ASSERT_TRUE(run_until(io_, [&] { return writer_->idle(); }));
  EXPECT_TRUE(stats().healthy);

  influx.kill();
  writer_->write(points(40000, 40010));
  await_failure();
  influx.start();
  ASSERT_TRUE(run_until(io_, [&] { return writer_->idle(); }));
  EXPECT_EQ(stored(influx), 40010);
  EXPECT_EQ(stats().written, 40010U);
  EXPECT_LT(stats().backlog_bytes, 100U);
}

TEST_F(RealInflux, AServerTooSlowToAnswerGetsEachPointOnce) {
  Influx influx;
  influx.create_database("db");
  start(settings_for(influx), std::chrono::seconds{1});
  influx.process().signal(SIGSTOP);
  writer_->write(points(0, 10));
  await_failure();
  writer_->write(points(10, 20));
  EXPECT_EQ(stats().waiting, 20U);
  influx.process().signal(SIGCONT);
  drain();
  EXPECT_EQ(stored(influx), 20);
}

TEST_F(RealInflux, PointsWaitWhileItAnswers503) {
  const Influx influx({.config = {{"INFLUXDB_HTTP_MAX_CONCURRENT_WRITE_LIMIT", "1"},
                                  {"INFLUXDB_HTTP_MAX_ENQUEUED_WRITE_LIMIT", "1"},
                                  {"INFLUXDB_HTTP_ENQUEUED_WRITE_TIMEOUT", "10000000" /* ns */}}});
  influx.create_database("db");
  start(settings_for(influx));
  {
    // Holds the only place for a write, by never sending its body.
    const Descriptor hog = connect_to(influx.port());
    write_all(
        hog,
        "POST /write?db=db HTTP/1.1\r\nHost: influx\r\nContent-Length: 9\r\nExpect: 100-continue\r\n\r\n");
    std::string answer(12, ' ');
    ASSERT_GT(read(hog.get(), answer.data(), answer.size()), 0);
    ASSERT_EQ(answer, "HTTP/1.1 100");
    writer_->write(points(0, 10));
    EXPECT_THAT(await_failure(), HasSubstr("503"));
    EXPECT_EQ(stats().waiting, 10U);
  }
  drain();
  EXPECT_EQ(stored(influx), 10);
}

TEST_F(RealInflux, Kill9AtAnyTurnOfTheLoopLosesNothing) {
  const Influx influx;
  constexpr int kRuns = 30;
  for (int run = 0; run < kRuns; ++run) {
    run_until_killed([&] {
      boost::asio::io_context io;
      InfluxWriter writer(io, settings_for(influx), temp_ / "outbox");
      writer.write(points(run * 10, run * 10 + 10));
      for (int turn = 0; turn < run && !writer.idle(); ++turn) io.run_one();
      kill_9();
    });
  }
  start(settings_for(influx));
  drain();
  EXPECT_EQ(stored(influx), kRuns * 10);
}

TEST_F(RealInflux, BadLinesAndASmallBodyLimitCostNoGoodLine) {
  const Influx influx({.config = {{"INFLUXDB_HTTP_MAX_BODY_SIZE", "1000"}}});
  start(settings_for(influx));
  const std::string oversized = "m s=\"" + std::string(2000, 'x') + "\" 1\n";
  writer_->write(points(0, 300) + oversized + "not a point\n" + points(300, 400) + "m v=1i 1000\n" +
                 points(400, 500));
  drain();
  EXPECT_EQ(stored(influx), 500);
  EXPECT_EQ(stats().written, 500U);
  EXPECT_EQ(stats().rejected, 3U);
  EXPECT_TRUE(stats().healthy);
  EXPECT_THAT(stats().last_error, HasSubstr("type conflict"));
}

TEST_F(RealInflux, PointsOfAnotherTypeAreReportedAndKeptUntilTheyAreStoredAgain) {
  const Influx influx;
  start(settings_for(influx));
  writer_->write("m v=1i 0\n");
  drain();
  writer_->write(points(1, 4) + "other v=1 1\n");
  drain();
  EXPECT_THAT(stats().rejection, testing::AllOf(HasSubstr("a point of m with 400"), HasSubstr("another type"),
                                                HasSubstr("post the file outbox.rejected")));
  const std::string kept = read_file(temp_ / "outbox.rejected", "points");
  EXPECT_EQ(kept.substr(kept.find('\n') + 1), points(1, 4));

  influx.query("db", "DROP MEASUREMENT m");
  writer_->write(points(4, 5));
  drain();
  EXPECT_EQ(stats().rejection, "");
}

TEST_F(RealInflux, PointsWaitForTheRightPasswordDatabaseAndRights) {
  Influx influx({.config = {{"INFLUXDB_HTTP_AUTH_ENABLED", "true"}}});
  influx.create_admin("admin", "admin");
  influx.query("", "CREATE USER writer WITH PASSWORD 'hunter2: é'");
  InfluxSettings settings{.url = influx.url(), .database = "db", .username = "writer", .password = "hunter3"};
  start(settings);
  writer_->write(points(0, 5));
  EXPECT_THAT(await_failure(), HasSubstr("Check the username and password"));

  settings.password = "hunter2: é";
  start(settings);
  EXPECT_THAT(await_failure(), HasSubstr("Create the database"));
  influx.create_database("db");
  start(settings);
  EXPECT_THAT(await_failure(), HasSubstr("answered 403"));
  influx.query("", "GRANT WRITE ON db TO writer");
  drain();
  EXPECT_EQ(stored(influx), 5);
  EXPECT_THAT(logs_.text(), Not(HasSubstr("hunter")));
}

TEST_F(RealInflux, HttpsNeedsTheRightAuthorityAndHostName) {
  CertificateAuthority authority;
  const Certificate certificate = authority.server("DNS:localhost");
  const Influx influx({.config = {{"INFLUXDB_HTTP_HTTPS_ENABLED", "true"},
                                  {"INFLUXDB_HTTP_HTTPS_CERTIFICATE", certificate.cert_file},
                                  {"INFLUXDB_HTTP_HTTPS_PRIVATE_KEY", certificate.key_file}}});
  const std::string port = std::to_string(influx.port());
  start({.url = "https://localhost:" + port, .database = "db"});
  writer_->write(points(0, 20000));
  EXPECT_THAT(await_failure(), HasSubstr("certificate is refused"));
  start({.url = "https://127.0.0.1:" + port, .database = "db", .ca_file = authority.ca_file()});
  EXPECT_THAT(await_failure(), HasSubstr("subject name matches target"));
  start({.url = "http://localhost:" + port, .database = "db"});
  EXPECT_THAT(await_failure(), HasSubstr("https"));
  start({.url = "https://localhost:" + port, .database = "db", .ca_file = authority.ca_file()});
  drain();
  EXPECT_EQ(stats().written, 20000U);

  const Certificate other = authority.server("DNS:elsewhere.example");
  const Influx misnamed({.config = {{"INFLUXDB_HTTP_HTTPS_ENABLED", "true"},
                                    {"INFLUXDB_HTTP_HTTPS_CERTIFICATE", other.cert_file},
                                    {"INFLUXDB_HTTP_HTTPS_PRIVATE_KEY", other.key_file}}});
  start({.url = "https://localhost:" + std::to_string(misnamed.port()),
         .database = "db",
         .ca_file = authority.ca_file()});
  writer_->write(points(0, 1));
  EXPECT_THAT(await_failure(), HasSubstr("subject name matches target"));
}

TEST_F(RealInflux, AFullBacklogDropsTheOldestAndCountsThem) {
  Influx influx({.stopped = true});
  InfluxSettings settings = settings_for(influx);
  settings.backlog_bytes = 64 << 10;
  start(settings);
  writer_->write(points(0, 100));
  await_failure();
  for (int from = 100; from < 10000; from += 100) {
    writer_->write(points(from, from + 100));
    ASSERT_LE(stats().backlog_bytes, settings.backlog_bytes);
  }
  const std::uint64_t dropped = stats().dropped;
  EXPECT_GT(dropped, 0U);
  EXPECT_EQ(stats().waiting, 10000 - dropped);
  influx.start();
  drain();
  EXPECT_EQ(stored(influx), 10000 - dropped);
  EXPECT_EQ(influx.query("db", "SELECT first(v) FROM m").at(0).at("first"), std::to_string(dropped));
}

TEST_F(RealInflux, AFullDiskStopsNothingAndMemoryGoesToDiskOnceThereIsRoom) {
  Influx influx;
  start(settings_for(influx));
  {
    const FullDisk full;
    writer_->write(points(0, 10));
    EXPECT_EQ(stats().unsaved, 10U);
    drain();
  }
  EXPECT_EQ(stored(influx), 10);
  influx.kill();
  {
    const FullDisk full;
    writer_->write(points(10, 20));
    await_failure();
    writer_->write(points(20, 30));
  }
  writer_->write(points(30, 40));
  EXPECT_EQ(stats().unsaved, 0U);
  EXPECT_EQ(stats().waiting, 30U);
  start(settings_for(influx));
  influx.start();
  drain();
  EXPECT_EQ(stored(influx), 40);
  EXPECT_THAT(logs_.text(), HasSubstr("Make room"));
}

}  // namespace
}  // namespace ratecount::test
