#include <gmock/gmock.h>

#include <array>
#include <boost/json/parse.hpp>

#include "common/error.hpp"
#include "tests/outputs/web/example_site.hpp"
#include "tests/outputs/web/running_server.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::StartsWith;
using ::testing::ThrowsMessage;

/// A client that sends exactly the given bytes.
class RawClient {
 public:
  RawClient(std::uint16_t port, std::string_view bytes) : socket_(connect_to(port)) {
    write_all(socket_, bytes);
  }

  std::string read_some() const {
    std::array<char, 4096> buffer{};
    const ssize_t size = read(socket_.get(), buffer.data(), buffer.size());
    return {buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(size, 0))};
  }

  std::string read_until_closed() const {
    std::string all;
    for (std::string some; !(some = read_some()).empty();) all += some;
    return all;
  }

 private:
  Descriptor socket_;
};

class ServerTest : public ::testing::Test, protected ExampleSite {
 protected:
  static std::string exchange(const RunningServer& server, std::string_view request) {
    return RawClient(server.port(), request).read_until_closed();
  }

  WebCounters counters(RunningServer& server) {
    WebCounters copy;
    server.run([&] { copy = routes.counters(); });
    return copy;
  }
};

TEST_F(ServerTest, ServesThePageUnderAStrictPolicy) {
  const RunningServer server(routes);
  HttpReply reply = http_get(server.port(), "/");
  EXPECT_EQ(reply.status, 200);
  EXPECT_THAT(reply.body, StartsWith("<!doctype html>"));
  EXPECT_THAT(reply.headers["content-security-policy"], StartsWith("default-src 'none'; script-src 'self';"));
  EXPECT_EQ(server.url(), "http://127.0.0.1:" + std::to_string(server.port()) + "/");
}

TEST_F(ServerTest, AnswersSeveralRequestsOnOneConnectionAndHeadWithoutABody) {
  const RunningServer server(routes);
  const std::string replies = exchange(server,
                                       "HEAD / HTTP/1.1\r\n\r\n"
                                       "GET /api/v1/history HTTP/1.1\r\n\r\n"
                                       "HEAD /api/v1/history.csv HTTP/1.1\r\n\r\n");
  EXPECT_THAT(replies, HasSubstr("\r\n\r\nHTTP/1.1 200 OK\r\nContent-Type: application/json"));
  EXPECT_THAT(replies, HasSubstr("]}\r\n0\r\n\r\nHTTP/1.1 200 OK\r\nContent-Type: text/csv"));
  EXPECT_THAT(replies, EndsWith("Connection: close\r\n\r\n"));
}

TEST_F(ServerTest, LongExportArrivesWhole) {
  for (const char* area : {"lab", "hall", "floor"}) {
    for (int i = 0; i < 480; ++i) add(counted(area, kNoon - i * 3min, i));
  }
  const RunningServer server(routes);
  const std::string reply = exchange(server, "GET /api/v1/history HTTP/1.0\r\n\r\n");
  const auto body = boost::json::parse(reply.substr(reply.find("\r\n\r\n")));
  EXPECT_EQ(body.at("results").as_array().size(), 1440U);
}

TEST_F(ServerTest, RefusesAndCountsWhatItDoesNotServe) {
  RunningServer server(routes);
  EXPECT_THAT(exchange(server, "\x16\x03\x01 not HTTP\r\n\r\n"), StartsWith("HTTP/1.1 400"));
  EXPECT_THAT(exchange(server, "POST / HTTP/1.1\r\nContent-Length: 2\r\n\r\n{}"),
              testing::AllOf(StartsWith("HTTP/1.1 405"), HasSubstr("Allow: GET, HEAD")));
  EXPECT_THAT(exchange(server, "GET / HTTP/1.1\r\nContent-Length: 99999999999\r\n\r\n"),
              StartsWith("HTTP/1.1 413"));
  EXPECT_THAT(exchange(server, "GET / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n"),
              StartsWith("HTTP/1.1 413"));
  EXPECT_THAT(exchange(server, "GET /" + std::string(50'000, 'a')), StartsWith("HTTP/1.1 431"));
  EXPECT_EQ(counters(server).malformed, 2U);
  EXPECT_EQ(counters(server).too_large, 3U);
  EXPECT_THAT(http_get(server.port(), "/metrics").body,
              HasSubstr("ratecount_http_refused_total{reason=\"too_large\"} 3\n"));
}

TEST_F(ServerTest, CutsOffAnUnfinishedRequestButDoesNotCountAnIdleClient) {
  RunningServer server(routes, {.request_time = 300ms});
  const RawClient idle(server.port(), "");
  EXPECT_EQ(exchange(server, "GET / HTTP/1.1\r\nHost: "), "");
  EXPECT_EQ(idle.read_until_closed(), "");
  EXPECT_EQ(counters(server).too_slow, 1U);
}

TEST_F(ServerTest, RefusesConnectionsBeyondTheLimitUntilOneEnds) {
  RunningServer server(routes, {.connections = 1, .request_time = 1h});
  {
    const RawClient first(server.port(), "");
    EXPECT_THAT(exchange(server, ""), StartsWith("HTTP/1.1 503"));
    EXPECT_EQ(counters(server).busy, 1U);
  }
  EXPECT_TRUE(wait_until([&] { return http_get(server.port(), "/healthz").status == 200; }));
}

TEST_F(ServerTest, ClientsThatDoNotReadHoldBoundedMemory) {
  latest.set_notice(std::string(8'000'000, 'x'));  // More than a socket buffers.
  RunningServer server(routes, {.unsent_bytes = 1'000'000});
  {
    const RawClient stalled(server.port(), "GET /api/v1/areas HTTP/1.1\r\n\r\n");
    EXPECT_THAT(stalled.read_some(), StartsWith("HTTP/1.1 200"));
    EXPECT_EQ(http_get(server.port(), "/healthz").status, 503);
  }
  EXPECT_TRUE(wait_until([&] { return http_get(server.port(), "/healthz").status == 200; }));
}

TEST_F(ServerTest, StopsWithClientsStillConnected) {
  std::optional<RunningServer> server(std::in_place, routes, WebLimits{.request_time = 1h});
  const RawClient client(server->port(), "HEAD / HTTP/1.1\r\n\r\n");
  EXPECT_THAT(client.read_some(), StartsWith("HTTP/1.1 200"));
  server.reset();
  EXPECT_EQ(client.read_until_closed(), "");
}

TEST_F(ServerTest, AFailingCallbackCostsOnlyItsRequest) {
  Routes failing({web_site()}, []() -> ServiceStatus { throw std::runtime_error("no status"); }, system_time);
  const RunningServer server(failing);
  EXPECT_EQ(http_get(server.port(), "/healthz").status, 500);
  EXPECT_EQ(http_get(server.port(), "/api/v1/areas").status, 200);
}

TEST_F(ServerTest, SaysWhyItCannotListen) {
  const RunningServer first(routes);
  boost::asio::io_context io;
  EXPECT_THAT([&] { WebServer(io, "localhost:" + std::to_string(first.port()), routes); },
              ThrowsMessage<UserError>(HasSubstr("Stop the program that has the port")));
  for (const char* address :
       {"", "8080", ":8080", "127.0.0.1", "127.0.0.1:65536", "127.0.0.1:80x", "::1:8080"}) {
    EXPECT_THAT([&] { WebServer(io, address, routes); },
                ThrowsMessage<UserError>(HasSubstr("such as 127.0.0.1:8080")));
  }
}

}  // namespace
}  // namespace ratecount::test
