#include "processor/outputs/http/webhook_sender.hpp"

#include <gmock/gmock.h>

#include <atomic>

#include "tests/outputs/http/scripted_server.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/log_capture.hpp"

namespace ratecount::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class Webhooks : public testing::Test {
 protected:
  [[nodiscard]] bool settle() {
    return run_until(io_, [&] { return sender_.idle(); });
  }

  LogCapture logs_;
  boost::asio::io_context io_;
  WebhookSender sender_{io_};
};

TEST_F(Webhooks, AReceiverThatReturnsGetsOnlyTheNewestCallOfEachTrigger) {
  std::atomic<bool> back = false;
  const ScriptedServer server([&](const SeenRequest&, std::size_t) { return reply(back ? 200 : 503); });
  const Url url = parse_url(server.url());
  for (const char* body : {"fan 1", "fan 2", "fan 3"}) sender_.post("fan", url, body);
  ASSERT_TRUE(run_until(io_, [&] { return sender_.stats().retried == 1; }));
  sender_.post("lights", url, "lights 1");
  sender_.post("fan", url, "fan 4");
  EXPECT_EQ(sender_.stats().waiting, 2U);

  back = true;
  ASSERT_TRUE(settle());
  EXPECT_THAT(server.bodies(), ElementsAre("fan 1", "lights 1", "fan 4"));
  EXPECT_EQ(sender_.stats().delivered, 2U);
  EXPECT_EQ(sender_.stats().replaced, 3U);
  EXPECT_EQ(sender_.problem(), "");
}

TEST_F(Webhooks, ACallUnderWayEndsBeforeTheNewerOneStarts) {
  const ScriptedServer server(std::vector{reply(200)});
  for (const char* body : {"1", "2", "3"}) sender_.post("fan", parse_url(server.url()), body);
  bool idle = false;
  sender_.when_idle([&] { idle = true; });

  ASSERT_TRUE(run_until(io_, [&] { return idle; }));
  EXPECT_THAT(server.bodies(), ElementsAre("1", "3"));
  EXPECT_EQ(sender_.stats().replaced, 1U);
}

TEST_F(Webhooks, OnlyObjectsAndArraysGoAsJson) {
  const ScriptedServer server(std::vector{reply(200)});
  const std::vector<std::string> bodies{R"({"on":1})", "[1]", "40", "true", "\"on\"", "null", "ON", "{", ""};
  for (const std::string& body : bodies) sender_.post(body, parse_url(server.url()), body);

  ASSERT_TRUE(settle());
  ASSERT_EQ(server.bodies(), bodies);
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    EXPECT_THAT(server.requests()[i].head, HasSubstr(i < 2 ? "application/json" : "text/plain")) << bodies[i];
  }
}

TEST_F(Webhooks, OneThatKeepsFailingIsReportedWithoutItsSecretsAndHoldsUpNoOther) {
  const ScriptedServer server([](const SeenRequest& request, std::size_t) {
    return reply(request.body == "bad" ? 500 : 204, "/hook/s3cret");
  });
  const Url url = parse_url(server.url() + "/hook/s3cret");
  sender_.post("dead", {.host = "127.0.0.1", .port = free_port()}, "never");
  sender_.post("alarm", url, "bad", {"X-Key", "s3cret"});
  sender_.post("lights", url, "good");
  ASSERT_TRUE(run_until(io_, [&] { return sender_.stats().delivered == 1; }));
  EXPECT_EQ(sender_.problem(), "");
  EXPECT_THAT(server.requests().front().head,
              AllOf(HasSubstr("POST /hook/s3cret "), HasSubstr("X-Key: s3cret")));

  ASSERT_TRUE(run_until(io_, [&] { return sender_.problem().ends_with("2 webhooks fail."); }));
  EXPECT_THAT(sender_.problem(), AllOf(HasSubstr("\"alarm\" at 127.0.0.1"), HasSubstr("status 500")));
  EXPECT_THAT(logs_.text() + sender_.problem(),
              AllOf(HasSubstr("cannot be reached"), Not(HasSubstr("s3cret"))));
}

TEST_F(Webhooks, ARefusalIsAProblemUntilTheTriggersNextCallIsAccepted) {
  const ScriptedServer server({reply(400), reply(200)});
  const Url url = parse_url(server.url());
  sender_.post("fan", url, "1");
  sender_.post("lights", url, "1");
  ASSERT_TRUE(settle());
  EXPECT_EQ(sender_.stats().rejected, 1U);
  EXPECT_THAT(sender_.problem(), AllOf(HasSubstr("\"fan\""), HasSubstr("status 400")));

  sender_.post("fan", url, "2");
  ASSERT_TRUE(settle());
  EXPECT_EQ(sender_.problem(), "");
}

}  // namespace
}  // namespace ratecount::test
