#include "processor/outputs/http/http_client.hpp"

#include <gmock/gmock.h>

#include "common/error.hpp"
#include "processor/outputs/http/response_reader.hpp"
#include "tests/outputs/http/scripted_server.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

using testing::HasSubstr;

/// Feeds one byte at a time, as the slowest network would.
HttpResponse trickle(std::string_view bytes) {
  ResponseReader reader;
  while (!bytes.empty() && !reader.feed(bytes.substr(0, 1))) bytes.remove_prefix(1);
  reader.end("closed");
  return reader.response();
}

TEST(ResponseReader, ReadsEveryFramingOfABody) {
  EXPECT_EQ(trickle("HTTP/1.1 400 No\r\nContent-Length: 3\r\n\r\nabc").body, "abc");
  EXPECT_EQ(
      trickle("HTTP/1.1 400 No\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n1\r\nc\r\n0\r\n\r\n").body,
      "abc");
  EXPECT_EQ(trickle("HTTP/1.0 400 No\r\n\r\nabc").body, "abc");
  EXPECT_EQ(trickle("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 204 Fine\r\n\r\n").status, 204);
}

TEST(ResponseReader, TakesNoStatusFromHalfAHeaderOrAnotherProtocol) {
  EXPECT_EQ(trickle("HTTP/1.1 204 Fine\r\nDa").failure, "closed");
  EXPECT_EQ(trickle("HTTP/1.1 100 Continue\r\n\r\n").status, 0);
  ResponseReader reader;
  EXPECT_TRUE(reader.feed("SSH-2.0-OpenSSH\r\n\r\n"));
  EXPECT_THAT(reader.response().failure, HasSubstr("not HTTP"));
}

TEST(ResponseReader, StopsAtItsLimits) {
  ResponseReader body;
  EXPECT_TRUE(body.feed("HTTP/1.1 200 OK\r\nContent-Length: 99999999999\r\n\r\n" + std::string(100000, 'x')));
  EXPECT_EQ(body.response().status, 200);
  EXPECT_EQ(body.response().body.size(), kMaxResponseBytes);
  EXPECT_FALSE(body.reusable());

  ResponseReader header;
  EXPECT_TRUE(header.feed("HTTP/1.1 200 OK\r\nX: " + std::string(100000, 'x')));
  EXPECT_EQ(header.response().status, 0);
}

TEST(ResponseReader, ReadsRetryAfterInSeconds) {
  EXPECT_EQ(trickle(reply(429, "", "retry-after: 7\r\n").bytes).retry_after, std::chrono::seconds{7});
  EXPECT_EQ(trickle(reply(429, "", "Retry-After: -1\r\n").bytes).retry_after, std::nullopt);
}

class HttpClientTest : public testing::Test {
 protected:
  HttpResponse post(HttpClient& client, const std::string& body = "body") {
    std::optional<HttpResponse> response;
    client.post({"/path", "text/plain", {}, body}, [&](const HttpResponse& got) { response = got; });
    EXPECT_TRUE(run_until(io_, [&] { return response.has_value(); }));
    return response.value();
  }

  boost::asio::io_context io_;
};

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
