#include "processor/outputs/http/webhook_sender.hpp"

#include <gmock/gmock.h>

#include "tests/outputs/http/scripted_server.hpp"
#include "tests/support/log_capture.hpp"

namespace ratecount::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(WebhookSender, RetriesInOrderSkipsWhatIsRefusedAndNeverLogsThePath) {
  const LogCapture logs;
  boost::asio::io_context io;
  const ScriptedServer server(
      {reply(503, "/hook/secret"), reply(200), reply(400, "/hook/secret"), reply(204)});
  WebhookSender sender(io);
  for (const char* body : {R"({"on":1})", "bad", "OFF"})
    sender.post(parse_url(server.url() + "/hook/secret"), body);
  bool idle = false;
  sender.when_idle([&] { idle = true; });
  ASSERT_TRUE(run_until(io, [&] { return idle; }));

  EXPECT_THAT(server.bodies(), ElementsAre(R"({"on":1})", R"({"on":1})", "bad", "OFF"));
  EXPECT_THAT(server.requests().front().head, HasSubstr("POST /hook/secret "));
  EXPECT_THAT(server.requests().front().head, HasSubstr("Content-Type: application/json"));
  EXPECT_THAT(server.requests().back().head, HasSubstr("Content-Type: text/plain"));
  EXPECT_EQ(sender.stats().delivered, 2U);
  EXPECT_EQ(sender.stats().retried, 1U);
  EXPECT_EQ(sender.stats().rejected, 1U);
  EXPECT_THAT(logs.text(), HasSubstr("127.0.0.1"));
  EXPECT_THAT(logs.text(), testing::Not(HasSubstr("secret")));
}

TEST(WebhookSender, AFullQueueKeepsTheNewestAndADeadUrlHoldsUpNoOther) {
  const LogCapture logs;
  boost::asio::io_context io;
  const ScriptedServer server(std::vector{reply(200)});
  WebhookSender sender(io, {.queue_limit = 2});
  sender.post({.host = "127.0.0.1", .port = free_port()}, "never");
  for (const char* body : {"1", "2", "3", "4"}) sender.post(parse_url(server.url()), body);
  ASSERT_TRUE(run_until(io, [&] { return sender.stats().delivered == 2; }));
  EXPECT_THAT(server.bodies(), ElementsAre("3", "4"));
  EXPECT_EQ(sender.stats().dropped, 2U);
  EXPECT_EQ(sender.stats().waiting, 1U);
}

}  // namespace
}  // namespace ratecount::test
