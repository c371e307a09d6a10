#include <gmock/gmock.h>

#include <boost/json/parse.hpp>

#include "tests/outputs/web/example_site.hpp"
#include "tests/outputs/web/running_server.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

using boost::json::parse;
using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

constexpr std::string_view kStranger = "203.0.113.9";
constexpr const char* kReadingPaths[] = {
    "/metrics",        "/api/v1/status",      "/api/v1/areas",      "/api/v1/sensors",
    "/api/v1/history", "/api/v1/history.csv", "/api/v1/usual",      "/api/v1/week?area=lab",
    "/api/v1/usage",   "/api/v1/usage.csv",   "/api/v1/headcounts", "/api/v1/headcounts.csv",
    "/api/v1/qrcodes", "/api/v1/form"};

class Access : public ::testing::Test, protected ExampleSite {
 protected:
  Access() { serve({web_site()}); }

  void serve(std::vector<WebSite> sites) {
    served_.emplace(std::move(sites), [this] { return status; }, [this] { return now; });
  }

  /// From a stranger, unless the request names its client.
  WebResponse ask(WebRequest request) {
    if (request.client.empty()) request.client = kStranger;
    request.host = "192.168.1.20:8080";
    return completed(served_->answer(request));
  }

  unsigned read_from(std::string_view client, bool forwarded = false) {
    return ask({.target = "/api/v1/areas", .client = client, .forwarded = forwarded}).status;
  }

  unsigned post_with(std::string_view secret, std::string_view body,
                     std::string_view target = "/api/v1/headcounts") {
    return ask({.method = "POST", .target = target, .page_token = secret, .body = body}).status;
  }

  /// A second site on the same page, with a token and a network of its own.
  void serve_with_annex() {
    WebSite other = annex_.web_site();
    other.token = "annex-token";
    other.open_to = {IpNetwork("10.0.0.0/8")};
    status = {.checks = {{.name = "disk", .site = "campus"},
                         {.name = "broker", .problem = "away", .site = "annex"}},
              .metrics = {{.name = "messages", .value = 5, .site = "campus"},
                          {.name = "messages", .value = 7, .site = "annex"}}};
    serve({web_site(), other});
  }

  ExampleSite annex_{example_settings(), "annex"};
  std::optional<Routes> served_;
  const std::string lab_key_ = area_key(web_site(), "lab");
};

TEST_F(Access, AStrangerGetsThePagesFilesAndTheStatusCodeOnly) {
  for (const char* path : {"/", "/main.js", "/icon.svg"})
    EXPECT_EQ(ask({.target = path}).status, 200U) << path;
  for (const char* path : kReadingPaths) EXPECT_EQ(ask({.target = path}).status, 401U) << path;
  for (const char* path :
       {"/nothing", "/api/v1/areas?site=none", "/api/v1/areas?area=none", "/api/v1/token"}) {
    EXPECT_EQ(ask({.target = path}).status, 401U) << path;
  }
  EXPECT_EQ(ask({.method = "POST", .target = "/healthz"}).status, 401U);
  EXPECT_EQ(parse(ask({.target = "/metrics"}).body).at("error"),
            "the request has no token, and the address 203.0.113.9 is not in open_to. Send the header "
            "\"Authorization: Bearer TOKEN\", or in [http] add the address or its network to open_to.");

  EXPECT_EQ(ask({.target = "/healthz"}).status, 200U);
  status.checks[0].problem = "away";
  EXPECT_EQ(ask({.target = "/healthz"}).status, 503U);
  EXPECT_EQ(ask({.target = "/healthz"}).body, "");
  EXPECT_THAT(ask({.target = "/healthz", .client = "::1"}).body, HasSubstr("away"));
}

TEST_F(Access, LoopbackAndTheTokenReadEverythingAndOnlyTheTokenCounts) {
  const std::string bearer = std::string("Bearer ") + kExampleToken;
  for (const char* path : kReadingPaths) {
    EXPECT_EQ(ask({.target = path, .client = "127.0.0.1"}).status, 200U) << path;
    EXPECT_EQ(ask({.target = path, .authorization = bearer}).status, 200U) << path;
    EXPECT_EQ(ask({.target = path, .authorization = "Basic YTpi", .page_token = kExampleToken}).status, 200U)
        << path;
  }
  constexpr std::string_view kCount = R"({"area":"lab","people":3})";
  EXPECT_EQ(ask({.method = "POST", .target = "/api/v1/headcounts", .body = kCount, .client = "::1"}).status,
            401U);
  EXPECT_EQ(post_with(kExampleToken, kCount), 201U);
  EXPECT_EQ(ask({.method = "DELETE", .target = "/api/v1/headcounts/1", .client = "::1"}).status, 401U);
  EXPECT_THAT(ask({.target = "/api/v1/qrcodes", .client = "::1"}).body, Not(HasSubstr("#key=")));
}

TEST_F(Access, OpenToTakesNetworksOfBothFamilies) {
  for (const char* client : {"127.0.0.1", "127.8.9.1", "::1", "::ffff:127.0.0.1"})
    EXPECT_EQ(read_from(client), 200U) << client;
  WebSite site = web_site();
  site.open_to = {IpNetwork("192.168.0.0/23"), IpNetwork("fe80::/10"), IpNetwork("::ffff:10.1.2.3")};
  serve({site});
  for (const char* client : {"192.168.0.0", "192.168.1.255", "::ffff:192.168.1.7", "fe80::5%1", "10.1.2.3"}) {
    EXPECT_EQ(read_from(client), 200U) << client;
  }
  for (const char* client : {"192.168.2.0", "::192.168.1.7", "fec0::5", "10.1.2.4", "127.0.0.1", "unknown"}) {
    EXPECT_EQ(read_from(client), 401U) << client;
  }
  EXPECT_FALSE(IpNetwork("::/0").contains("::ffff:10.0.0.1"));
  EXPECT_FALSE(IpNetwork("0.0.0.0/0").contains("::1"));
  EXPECT_TRUE(IpNetwork("0.0.0.0/0").contains(kStranger));
}

TEST_F(Access, AForwardedRequestNeedsTheTokenUnlessTheProxyIsTrusted) {
  {
    const RunningServer server(routes);
    EXPECT_EQ(http_get(server.port(), "/metrics", {{"Viable", "1"}}).status, 200);
    for (const char* name :
         {"Forwarded", "X-Forwarded-For", "x-forwarded-proto", "X-Real-IP", "Via", "CF-Connecting-IP"}) {
      const HttpReply reply = http_get(server.port(), "/metrics", {{name, "127.0.0.1"}});
      EXPECT_EQ(reply.status, 401) << name;
      EXPECT_THAT(reply.body, HasSubstr("the proxy at 127.0.0.1 is not in trusted_proxies"));
    }
    EXPECT_EQ(
        http_get(server.port(), "/metrics", {{"Via", "1.1 a"}, {"RateCount-Token", kExampleToken}}).status,
        200);
  }
  WebSite site = web_site();
  site.trusted_proxies = {IpNetwork("10.0.0.2")};
  serve({site});
  EXPECT_EQ(read_from("10.0.0.2", true), 200U);
  EXPECT_EQ(read_from("10.0.0.3", true), 401U);
  EXPECT_EQ(read_from("127.0.0.1", true), 401U);
  EXPECT_EQ(
      ask({.method = "DELETE", .target = "/api/v1/headcounts/1", .client = "10.0.0.2", .forwarded = true})
          .status,
      401U);
}

TEST_F(Access, AServiceWithoutATokenNamesBothRemedies) {
  WebSite site = web_site();
  site.token.clear();
  serve({site});
  const WebResponse response = ask({.target = "/api/v1/status", .page_token = area_key(site, "lab")});
  EXPECT_EQ(response.status, 401U);
  EXPECT_EQ(parse(response.body).at("takes_token"), false);
  EXPECT_THAT(response.body, AllOf(HasSubstr("set token, token_file or token_env"), HasSubstr("to open_to")));
}

TEST_F(Access, SitesThatShareAPageShowOnlyWhatEachAllows) {
  serve_with_annex();
  for (const char* path : {"/metrics", "/api/v1/status", "/metrics?site=annex"}) {
    EXPECT_THAT(ask({.target = path, .page_token = kExampleToken}).body,
                AllOf(HasSubstr("campus"), Not(HasSubstr("annex"))));
    EXPECT_THAT(ask({.target = path, .client = "10.1.1.1"}).body,
                AllOf(HasSubstr("annex"), Not(HasSubstr("campus"))));
  }
  EXPECT_EQ(parse(ask({.target = "/api/v1/status", .page_token = kExampleToken, .client = "10.1.1.1"}).body)
                .at("sites"),
            parse(R"(["campus","annex"])"));
  EXPECT_EQ(ask({.target = "/api/v1/areas?site=annex", .page_token = kExampleToken}).status, 401U);
  EXPECT_EQ(ask({.target = "/api/v1/areas?site=annex", .client = "::1"}).status, 401U);
  EXPECT_EQ(ask({.target = "/api/v1/areas?site=annex", .page_token = "annex-token"}).status, 200U);
  EXPECT_EQ(ask({.target = "/api/v1/areas?site=campus&site=annex", .client = "::1"}).status, 400U);
  EXPECT_EQ(ask({.target = "/api/v1/token", .page_token = "annex-token", .client = "::1"}).body,
            R"({"v":1,"sites":["annex"]})");
  const WebResponse health = ask({.target = "/healthz", .page_token = kExampleToken});
  EXPECT_EQ(health.status, 503U);
  EXPECT_EQ(health.body, "");
  EXPECT_EQ(post_with(lab_key_, R"({"area":"lab","people":3})", "/api/v1/headcounts?site=annex"), 401U);
}

TEST_F(Access, EveryPathThatCouldTellAGoodGuessCountsBadOnes) {
  for (const char* path : {"/healthz", "/metrics", "/api/v1/token", "/api/v1/form?area=lab"}) {
    now += 1h;
    for (int i = 0; i < 60; ++i) ask({.target = path, .page_token = "guess"});
    EXPECT_EQ(ask({.target = "/api/v1/areas", .page_token = kExampleToken}).status, 429U) << path;
    EXPECT_EQ(ask({.target = "/healthz", .page_token = kExampleToken}).body, "");
  }
  for (int i = 0; i < 100; ++i) {
    ASSERT_EQ(ask({.target = "/api/v1/areas", .page_token = "outdated", .client = "::1"}).status, 200U);
  }
  EXPECT_EQ(ask({.target = "/api/v1/token", .page_token = kExampleToken, .client = "::1"}).status, 200U);
}

TEST(RenamedArea, TakesHeadCountsFromItsOldCode) {
  ExampleSite site({.areas = {{.name = "lab"}, {.name = "hall"}}, .names = {.renamed = {{"office", "lab"}}}});
  const std::string key = area_key(site.web_site(), "office");
  const auto status_of = [&](std::string_view method, std::string_view target, std::string_view body) {
    return site.routes
        .answer({.method = method, .target = target, .page_token = key, .body = body, .client = "10.0.0.9"})
        .status;
  };
  EXPECT_EQ(status_of("GET", "/api/v1/form?area=office", ""), 200U);
  EXPECT_EQ(status_of("POST", "/api/v1/headcounts", R"({"area": "office", "people": 3})"), 201U);
  EXPECT_EQ(status_of("POST", "/api/v1/headcounts", R"({"area": "hall", "people": 3})"), 401U);
  EXPECT_EQ(site.head_counts.list("lab").size(), 1U);
}

TEST_F(Access, AKeyGivesAndUndoesItsOwnAreasCountsAndReadsNoMore) {
  // printf 'head counts/campus/lab' | openssl dgst -sha256 -hmac 0123456789abcdef
  EXPECT_EQ(lab_key_, "55871ea05b3ef45b1eec17737ee43c6d");
  EXPECT_EQ(post_with(kExampleToken, R"({"area":"hall","people":40})"), 201U);
  EXPECT_EQ(post_with(lab_key_, R"({"area":"lab","people":3})"), 201U);
  EXPECT_EQ(post_with(lab_key_, R"({"area":"hall","people":3})"), 401U);
  EXPECT_EQ(post_with(lab_key_, R"({"area":"lab","people":3,"time":"2026-03-12T09:00:00Z"})"), 401U);

  for (const char* path : kReadingPaths)
    EXPECT_EQ(ask({.target = path, .page_token = lab_key_}).status, 401U) << path;
  for (const char* path :
       {"/api/v1/areas?area=lab", "/api/v1/history?area=lab", "/api/v1/qrcodes?area=lab",
        "/api/v1/headcounts?area=lab&area=hall", "/api/v1/form?area=hall", "/api/v1/token"}) {
    EXPECT_EQ(ask({.target = path, .page_token = lab_key_}).status, 401U) << path;
  }
  EXPECT_EQ(ask({.target = "/api/v1/form?area=lab", .page_token = lab_key_}).body,
            R"({"v":1,"site":"campus","now":"2026-03-12T12:00:00Z","timezone":"UTC","utc_offset":0,)"
            R"("notice":null,"writable":true,"areas":[{"name":"lab","group":false,"was":[]}]})");
  EXPECT_EQ(parse(ask({.target = "/api/v1/headcounts?area=lab", .page_token = lab_key_}).body)
                .at_pointer("/headcounts/0/id"),
            2);

  EXPECT_EQ(ask({.method = "DELETE", .target = "/api/v1/headcounts/1", .page_token = lab_key_}).status, 404U);
  EXPECT_EQ(ask({.method = "DELETE", .target = "/api/v1/headcounts/2", .page_token = lab_key_}).status, 200U);
  EXPECT_EQ(head_counts.counts["hall"].size(), 1U);
  EXPECT_THAT(head_counts.counts["lab"], IsEmpty());
}

TEST_F(Access, AKeyCannotUseUpTheWritesOfOthers) {
  constexpr std::string_view kCount = R"({"area":"lab","people":3})";
  for (int i = 0; i < 60; ++i) ASSERT_EQ(post_with(lab_key_, kCount), 201U);
  EXPECT_EQ(post_with(lab_key_, kCount), 429U);
  EXPECT_EQ(post_with(kExampleToken, kCount), 201U);
}

}  // namespace
}  // namespace ratecount::test
