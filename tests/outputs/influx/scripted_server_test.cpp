// The writer against a scripted server: for InfluxDB 2 and 3, which Debian does not package, and for
// answers that 1.x cannot be made to give.

#include <thread>

#include "tests/common/storage/faults.hpp"
#include "tests/outputs/influx/writer_fixture.hpp"

namespace ratecount::test {
namespace {

using testing::HasSubstr;
using ScriptedInflux = WriterFixture;

TEST_F(ScriptedInflux, Version2GetsItsEndpointAndToken) {
  const ScriptedServer server(std::vector{reply(204)});
  start({.url = server.url() + "/proxy/", .bucket = "a/b", .org = "my org", .token = "t0k=="});
  writer_->write(points(0, 1));
  writer_->write("m v=1 1");
  drain();
  const SeenRequest request = server.requests().at(0);
  EXPECT_THAT(request.head, HasSubstr("POST /proxy/api/v2/write?org=my%20org&bucket=a%2Fb&precision=s "));
  EXPECT_THAT(request.head, HasSubstr("\r\nAuthorization: Token t0k==\r\n"));
  EXPECT_EQ(request.body, points(0, 2));
}

TEST_F(ScriptedInflux, Version3GetsItsEndpointAndToken) {
  const ScriptedServer server(std::vector{reply(204)});
  start({.url = server.url(), .database = "db", .token = "apiv3_x"});
  writer_->write(points(0, 1));
  drain();
  EXPECT_THAT(server.requests().at(0).head, HasSubstr("POST /api/v3/write_lp?db=db&precision=second "));
  EXPECT_THAT(server.requests().at(0).head, HasSubstr("\r\nAuthorization: Bearer apiv3_x\r\n"));
}

TEST_F(ScriptedInflux, Version2TakenForVersion3IsExplained) {
  const ScriptedServer server(std::vector{reply(200, "<!doctype html><title>InfluxDB</title>")});
  start({.url = server.url(), .database = "db", .token = "t0k=="});
  writer_->write(points(0, 1));
  EXPECT_THAT(await_failure(), HasSubstr("set version = 2 and give bucket and org in place of database"));
  EXPECT_EQ(stats().waiting, 1U);
}

TEST_F(ScriptedInflux, Version3AtItsLimitOfDatabasesIsExplainedAndLosesNoPoint) {
  const ScriptedReply full =
      reply(422, R"({"error":"Adding a new database would exceed limit of 5 databases"})");
  const ScriptedServer server({full, full, reply(204)});
  start({.url = server.url(), .database = "db"});
  writer_->write(points(0, 2));
  EXPECT_THAT(await_failure(), HasSubstr("Name one that exists, or delete one"));
  drain();
  EXPECT_THAT(server.bodies(), testing::Each(points(0, 2)));
  EXPECT_EQ(stats().written, 2U);
}

TEST_F(ScriptedInflux, PointsOutlastSlownessAndOverload) {
  const ScriptedServer server({{}, reply(429, "", "Retry-After: 0\r\n"), reply(503), reply(204)});
  start({.url = server.url(), .database = "db"}, std::chrono::milliseconds{500});
  writer_->write(points(0, 3));
  EXPECT_THAT(await_failure(), HasSubstr("no answer within"));
  drain();
  EXPECT_THAT(server.bodies(), testing::AllOf(testing::SizeIs(testing::Ge(4U)), testing::Each(points(0, 3))));
  EXPECT_EQ(stats().written, 3U);
  EXPECT_TRUE(stats().healthy);
}

TEST_F(ScriptedInflux, ATokenThatTheServerEchoesIsNotLogged) {
  const ScriptedServer server(
      [](const SeenRequest& request, std::size_t) { return reply(401, request.head); });
  start({.url = server.url(), .bucket = "b", .org = "o", .token = "hunter2"});
  writer_->write(points(0, 1));
  EXPECT_THAT(await_failure(), HasSubstr("Token ***"));
  EXPECT_THAT(logs_.text(), HasSubstr("Check the token"));
  EXPECT_THAT(logs_.text(), testing::Not(HasSubstr("hunter2")));
}

TEST_F(ScriptedInflux, MemoryIsBoundedWhileTheDiskIsFull) {
  const ScriptedServer server(std::vector{reply(204)});
  start({.url = server.url(), .database = "db", .backlog_bytes = 64 << 10});
  const FullDisk full;
  writer_->write(points(0, 10000));
  drain();
  const int dropped = static_cast<int>(stats().dropped);
  EXPECT_GT(dropped, 0);
  std::string received;
  for (const std::string& body : server.bodies()) received += body;
  EXPECT_TRUE(received == points(dropped, 10000));
}

TEST_F(ScriptedInflux, PointsInAnOutboxThatIsDeletedCountAsDropped) {
  const ScriptedServer server(std::vector{reply(204)});
  start({.url = server.url(), .database = "db"});
  writer_->write(points(0, 5));
  std::filesystem::remove_all(temp_ / "outbox");
  drain();
  EXPECT_EQ(stats().dropped, 5U);
  EXPECT_EQ(stats().damaged, 1U);
  writer_->write(points(5, 6));
  drain();
  EXPECT_EQ(stats().written, 1U);
}

TEST_F(ScriptedInflux, AnotherThreadMaySync) {
  const ScriptedServer server(std::vector{reply(204)});
  start({.url = server.url(), .database = "db"});
  const std::jthread syncer([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) EXPECT_FALSE(writer_->sync());
  });
  for (int at = 0; at < 20; ++at) {
    writer_->write(points(at, at + 1));
    drain();
  }
  EXPECT_EQ(stats().written, 20U);
}

}  // namespace
}  // namespace ratecount::test
