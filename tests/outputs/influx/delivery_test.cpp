#include "processor/outputs/influx/delivery.hpp"
#include "tests/support/groups.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <set>
#include <sstream>

namespace ratecount {
namespace {

using namespace std::chrono_literals;

struct Tally {
  std::set<std::string> stored;
  std::uint64_t written = 0;
  std::uint64_t rejected = 0;
  std::size_t requests = 0;
};

/// Delivers to a server that stores a request whole, or nothing of it.
Tally deliver(const std::string& lines, const std::function<HttpResponse(std::string_view)>& server) {
  Tally tally;
  InfluxDelivery delivery(false);
  for (delivery.start(lines); !delivery.done() && tally.requests < 1000; ++tally.requests) {
    const HttpResponse response = server(delivery.body());
    std::istringstream body{std::string(delivery.body())};
    for (std::string line; response.status == 204 && std::getline(body, line);) {
      if (!line.starts_with('#')) tally.stored.insert(line);
    }
    const InfluxDelivery::Outcome outcome = delivery.answered(response);
    tally.written += outcome.written;
    tally.rejected += outcome.rejected;
  }
  return tally;
}

TEST(InfluxDelivery, BadLinesInAnyPlaceCostNoGoodOne) {
  const HttpResponse refusals[] = {{400, "unable to parse"}, {422, "partial write"}, {400, "no"}, {413}};
  for (const HttpResponse& refusal : refusals) {
    for (unsigned bad = 0; bad < 128; ++bad) {
      std::string lines;
      std::set<std::string> good;
      for (std::size_t at = 0; at < 7; ++at) {
        const std::string line = (bad >> at & 1U) != 0 ? "bad" : "good" + std::string(at * at, 'x');
        if (line != "bad") good.insert(line);
        lines += line + "\n";
      }
      const Tally tally = deliver(lines, [&](std::string_view body) {
        return body.find("bad") == std::string_view::npos ? HttpResponse{204} : refusal;
      });
      EXPECT_EQ(tally.stored, good);
      EXPECT_EQ(tally.written, good.size());
      EXPECT_EQ(tally.rejected, 7 - good.size());
    }
  }
}

TEST(InfluxDelivery, OneBadLineAmongAThousandTakesFewRequests) {
  std::string lines;
  for (int at = 0; at < 1024; ++at) lines += at == 700 ? "bad!\n" : "good\n";
  const Tally tally = deliver(lines, [](std::string_view body) {
    return body.find("bad") == std::string_view::npos ? HttpResponse{204}
                                                      : HttpResponse{400, "partial write"};
  });
  EXPECT_EQ(tally.requests, 21U);
}

TEST(InfluxDelivery, AServerThatRefusesEverythingForAWhileCostsNothing) {
  for (const int status : {0, 301, 400, 401, 403, 404, 413, 422, 429, 500, 503}) {
    for (int outage = 1; outage < 12; ++outage) {
      for (const std::string lines : {"a\n", "a\nb\nc\n"}) {
        int left = outage;
        const Tally tally =
            deliver(lines, [&](std::string_view) { return HttpResponse{left-- > 0 ? status : 204}; });
        EXPECT_EQ(tally.stored.size(), count_lines(lines)) << status << " for " << outage;
        EXPECT_EQ(tally.rejected, 0U);
      }
    }
  }
}

TEST(InfluxDelivery, AFirstBatchThatIsTooLargeIsHalvedThoughTheServerRefusesAnEmptyWrite) {
  const Tally tally = deliver("a\nb\nc\nd\n", [](std::string_view body) {
    if (body.starts_with('#')) return HttpResponse{400, "incoming write was empty"};
    return HttpResponse{count_lines(body) > 1 ? 413 : 204};
  });
  EXPECT_EQ(tally.written, 4U);
  EXPECT_EQ(tally.rejected, 0U);
}

TEST(InfluxDelivery, AWebPageIsNoConfirmation) {
  InfluxDelivery delivery(false);
  delivery.start("a\n");
  EXPECT_TRUE(delivery.answered({200, "<html>Please log in</html>"}).failed);
  EXPECT_EQ(delivery.answered({200}).written, 1U);
}

TEST(InfluxDelivery, PausesDoubleToTenSecondsAndRetryAfterCountsWithinThat) {
  InfluxDelivery delivery(false);
  delivery.start("a\n");
  EXPECT_EQ(delivery.answered({503}).pause, 250ms);
  EXPECT_EQ(delivery.answered({404}).pause, 500ms);
  EXPECT_EQ(delivery.answered({.status = 429, .retry_after = 7s}).pause, 7s);
  EXPECT_EQ(delivery.answered({.status = 429, .retry_after = 1h}).pause, 10s);
  for (int i = 0; i < 100; ++i) delivery.answered({401});
  EXPECT_EQ(delivery.answered({}).pause, 10s);
  EXPECT_EQ(delivery.answered({204}).pause, 0s);
  delivery.start("b\n");
  EXPECT_EQ(delivery.answered({}).pause, 250ms);
}

TEST(InfluxDelivery, TriesToCreateAMissingDatabaseOncePerPause) {
  InfluxDelivery delivery(true);
  delivery.start("a\n");
  for (const Duration pause : {250ms, 500ms}) {
    EXPECT_FALSE(delivery.answered({404}).failed);
    ASSERT_TRUE(delivery.creates_database());
    EXPECT_EQ(delivery.answered({200}).written, 0U);
    EXPECT_EQ(delivery.answered({404}).pause, pause);
    EXPECT_FALSE(delivery.creates_database());
  }
}

}  // namespace
}  // namespace ratecount
