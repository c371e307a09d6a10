#include "processor/outputs/http/http_client.hpp"

#include <gmock/gmock.h>

#include <cstdlib>

#include "common/error.hpp"
#include "tests/outputs/http/scripted_server.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

using testing::HasSubstr;

class HttpClientTest : public testing::Test {
 protected:
  HttpResponse post(HttpClient& client, const std::string& body = "body") {
    std::optional<HttpResponse> response;
    client.post({"/path", "text/plain", {}, body}, [&](const HttpResponse& got) { response = got; });
    EXPECT_TRUE(run_until(io_, [&] { return response.has_value(); }));
    return response.value();
  }

  /// What the client makes of a server that sends these bytes and hangs up.
  HttpResponse answered(const std::string& bytes) {
    const ScriptedServer server(std::vector{ScriptedReply{bytes, true}});
    HttpClient client(io_, parse_url(server.url()));
    return post(client);
  }

  boost::asio::io_context io_;
};

TEST_F(HttpClientTest, TakesNoStatusFromHalfAHeaderOrAnotherProtocol) {
  EXPECT_EQ(answered("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 204 Fine\r\n\r\n").status, 204);
  EXPECT_THAT(answered("HTTP/1.1 204 Fine\r\nDa").failure, HasSubstr("without an answer"));
  EXPECT_EQ(answered("HTTP/1.1 100 Continue\r\n\r\n").status, 0);
  EXPECT_THAT(answered("SSH-2.0-OpenSSH\r\n\r\n").failure, HasSubstr("not HTTP"));
}

TEST_F(HttpClientTest, StopsReadingAtItsLimits) {
  const HttpResponse endless =
      answered("HTTP/1.1 200 OK\r\nContent-Length: 99999999999\r\n\r\n" + std::string(100000, 'x'));
  EXPECT_EQ(endless.status, 200);
  EXPECT_EQ(endless.body.size(), kMaxResponseBytes);
  EXPECT_EQ(answered(reply(200, "", "X: " + std::string(70000, 'x') + "\r\n").bytes).status, 0);
}

TEST_F(HttpClientTest, ReadsRetryAfter) {
  EXPECT_EQ(answered(reply(429, "", "retry-after: 7\r\n").bytes).retry_after, std::chrono::seconds{7});
  EXPECT_EQ(answered(reply(429, "", "Retry-After: -1\r\n").bytes).retry_after, std::nullopt);
}

TEST_F(HttpClientTest, FollowsNeitherARedirectNorAProxyFromTheEnvironment) {
  const ScriptedServer elsewhere(std::vector{reply(204)});
  setenv("http_proxy", elsewhere.url().c_str(), 1);
  setenv("no_proxy", "", 1);
  EXPECT_EQ(answered(reply(307, "", "Location: " + elsewhere.url() + "\r\n").bytes).status, 307);
  unsetenv("http_proxy");
  EXPECT_THAT(elsewhere.requests(), testing::IsEmpty());
}

TEST_F(HttpClientTest, KeepsItsConnectionAndReplacesOneThatWasClosed) {
  const ScriptedServer server({reply(200, "one"), {reply(201).bytes, true}, reply(202)});
  HttpClient client(io_, parse_url("http://localhost:" + std::to_string(server.port())));
  EXPECT_EQ(post(client).body, "one");
  EXPECT_EQ(post(client, std::string(3000000, 'x')).status, 201);
  EXPECT_EQ(post(client).status, 202);
  const std::vector<SeenRequest> seen = server.requests();
  ASSERT_EQ(seen.size(), 3U);
  EXPECT_THAT(seen[0].head, testing::StartsWith("POST /path HTTP/1.1\r\nHost: localhost:"));
  EXPECT_EQ(seen[1].body.size(), 3000000U);
  EXPECT_EQ(seen[1].connection, 1);
  EXPECT_EQ(seen[2].connection, 2);
}

TEST_F(HttpClientTest, SaysWhyNoAnswerCame) {
  HttpClient refused(io_, {.host = "127.0.0.1", .port = free_port()});
  EXPECT_THAT(post(refused).failure, HasSubstr("refused"));

  const ScriptedServer rude(std::vector{ScriptedReply{.hang_up = true}});
  HttpClient dropped(io_, parse_url(rude.url()));
  EXPECT_THAT(post(dropped).failure, HasSubstr("ended without an answer"));

  const std::uint16_t port = free_port();
  const Descriptor mute = listen_on(port);
  for (const bool tls : {false, true}) {
    HttpClient waiting(io_, {tls, "127.0.0.1", port}, {.timeout = std::chrono::milliseconds{20}});
    EXPECT_THAT(post(waiting).failure, HasSubstr("no answer within"));
  }
}

TEST_F(HttpClientTest, DestructionLeavesTheLoopWithoutWorkAndCallsNobody) {
  const ScriptedServer server(std::vector{ScriptedReply{}});
  {
    HttpClient client(io_, parse_url(server.url()), {.timeout = std::chrono::hours{1}});
    client.post({.target = "/"}, [](const HttpResponse&) { ADD_FAILURE(); });
    ASSERT_TRUE(run_until(io_, [&] { return !server.requests().empty(); }));
  }
  io_.run_for(kPatience);
  EXPECT_TRUE(io_.stopped());
}

TEST_F(HttpClientTest, NamesAnUnusableCaFile) {
  const TempDir temp;
  EXPECT_THAT(
      [&] { HttpClient(io_, parse_url("https://localhost"), {.ca_file = temp.write("ca.pem", "no")}); },
      testing::ThrowsMessage<UserError>(HasSubstr("ca.pem")));
}

}  // namespace
}  // namespace ratecount::test
