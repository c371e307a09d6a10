#include <gmock/gmock.h>

#include <boost/json/parse.hpp>

#include "tests/outputs/web/example_site.hpp"
#include "tests/outputs/web/running_server.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

using boost::json::parse;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

constexpr std::string_view kTwelveInLab = R"({"area": "lab", "people": 12})";

class HeadCountApi : public ::testing::Test, protected ExampleSite {
 protected:
  HeadCountApi() { routes.allow_hosts({"counts.example"}); }

  /// With the token, unless the request has an authorization of its own.
  WebResponse ask(WebRequest request) {
    if (request.authorization.empty()) request.authorization = bearer_;
    if (request.target.empty()) request.target = "/api/v1/headcounts";
    request.host = "counts.example:8080";
    return completed(routes.answer(request));
  }

  WebResponse post(std::string_view body = kTwelveInLab) { return ask({.method = "POST", .body = body}); }

  const std::string bearer_ = std::string("Bearer ") + kExampleToken;
};

TEST_F(HeadCountApi, AddsListsExportsAndUndoes) {
  const WebResponse added = post(R"({"area":"hall","people":40,"time":"2026-03-12 12:30:00.25+01:00"})");
  EXPECT_EQ(added.status, 201U);
  EXPECT_EQ(parse(added.body).at("id"), 1);
  EXPECT_EQ(parse(added.body).at_pointer("/estimate/high"), 61.5);
  post("\xEF\xBB\xBF{\"people\": 0, \"area\": \"lab\", \"time\": null}\r\n");

  const auto all = parse(ask({}).body).at("headcounts").as_array();
  ASSERT_EQ(all.size(), 2U);
  EXPECT_EQ(all[0].at("area"), "lab");
  EXPECT_EQ(all[1].at("time"), "2026-03-12T11:30:00Z");
  EXPECT_EQ(ask({.target = "/api/v1/headcounts.csv?area=hall"}).body,
            "time,area,people,kind,id,estimate,estimate_low,estimate_high\n"
            "2026-03-12T11:30:00Z,hall,40,spot,1,30,4,61.5\n");

  for (const char* target : {"/api/v1/headcounts/", "/api/v1/headcounts/1x", "/api/v1/headcounts/-1"}) {
    EXPECT_EQ(ask({.method = "DELETE", .target = target}).status, 404U) << target;
  }
  EXPECT_EQ(ask({.method = "DELETE", .target = "/api/v1/headcounts/1"}).status, 200U);
  EXPECT_EQ(ask({.method = "DELETE", .target = "/api/v1/headcounts/1"}).status, 404U);
  EXPECT_EQ(parse(ask({.target = "/api/v1/headcounts?area=hall"}).body).at("headcounts"), parse("[]"));
}

TEST_F(HeadCountApi, SaysWhatIsWrongWithACount) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "neither a number nor"},
      {"area=lab&people=12", "neither a number nor"},
      {"12", "names no area"},
      {R"({"area":"lab"})", "no number of people"},
      {R"({"area":"lab","people":"12"})", "without quotes"},
      {R"({"area":"lab","people":-1})", "from 0 to 100000"},
      {R"({"area":"lab","people":1e300})", "from 0 to 100000"},
      {R"({"area":7,"people":1})", "not text"},
      {R"({"area":"lab","people":1,"tme":"2026-03-12T12:00:00Z"})", "unknown key"},
      {R"({"area":"lab","people":1,"amends":true})", "only by MQTT"},
      {R"({"area":"lab","people":1,"time":"2026-03-12T12:00:00"})", "with a zone"},
      {R"({"area":"lab","people":1,"time":"2026-03-12"})", "with a zone"}};
  for (const auto& [body, words] : cases) {
    const WebResponse response = post(body);
    EXPECT_EQ(response.status, 400U) << body;
    EXPECT_THAT(response.body, HasSubstr(words));
  }
  head_counts.outcome = HeadCountOutcome::no_data;
  EXPECT_EQ(post().status, 409U);
  head_counts.disk_full = true;
  EXPECT_EQ(post().status, 503U);
  EXPECT_THAT(head_counts.counts, IsEmpty());
}

TEST_F(HeadCountApi, EveryMethodNeedsTheToken) {
  post();
  for (const std::string& wrong : {std::string("Basic YTpi"), std::string("Bearer "), bearer_ + "x",
                                   bearer_.substr(0, bearer_.size() - 1), std::string(kExampleToken)}) {
    for (WebRequest request : {WebRequest{},
                               {.target = "/api/v1/headcounts.csv"},
                               {.method = "POST", .body = kTwelveInLab},
                               {.method = "DELETE", .target = "/api/v1/headcounts/1"}}) {
      request.authorization = wrong;
      EXPECT_EQ(ask(request).status, 401U) << wrong;
    }
  }
  EXPECT_EQ(head_counts.counts["lab"].size(), 1U);
  EXPECT_EQ(ask({.authorization = std::string("bearer  ") + kExampleToken}).status, 200U);
}

TEST_F(HeadCountApi, WithoutAConfiguredTokenNothingIsWritten) {
  WebSite site = web_site();
  site.token.clear();
  Routes read_only({site}, [] { return ServiceStatus{}; }, [] { return kNoon; });
  const WebResponse response = read_only.answer({.method = "POST",
                                                 .target = "/api/v1/headcounts",
                                                 .authorization = "Bearer ",
                                                 .body = kTwelveInLab,
                                                 .client = "::1"});
  EXPECT_EQ(response.status, 405U);
  EXPECT_THAT(response.body, HasSubstr("set token, token_file or token_env"));
  EXPECT_EQ(parse(get_locally(read_only, "/api/v1/areas").body).at("writable"), false);
  EXPECT_THAT(head_counts.counts, IsEmpty());
}

TEST_F(HeadCountApi, ATokenOpensOnlyItsOwnSite) {
  const LatestResults annex = LatestResults("annex", {.areas = {{.name = "lab"}}}, present, triggers);
  ListedHeadCounts others;
  Routes both(
      {web_site(), {.latest = &annex, .head_counts = &others, .token = "another"}},
      [] { return ServiceStatus{}; }, [] { return kNoon; });
  const auto status_at = [&](std::string_view target) {
    return both.answer({.method = "POST", .target = target, .authorization = bearer_, .body = kTwelveInLab})
        .status;
  };
  EXPECT_EQ(status_at("/api/v1/headcounts?site=annex"), 401U);
  EXPECT_EQ(status_at("/api/v1/headcounts?site=campus"), 201U);
  EXPECT_THAT(others.counts, IsEmpty());
}

TEST_F(HeadCountApi, RefusesOtherOrigins) {
  const auto status_from = [this](std::string_view origin, std::string_view fetch_site = "") {
    return ask({.method = "POST", .origin = origin, .fetch_site = fetch_site, .body = kTwelveInLab}).status;
  };
  for (const char* origin :
       {"http://other.example", "http://counts.example:3000", "http://counts.example", "null"}) {
    EXPECT_EQ(status_from(origin), 403U) << origin;
  }
  EXPECT_EQ(status_from("", "cross-site"), 403U);
  EXPECT_EQ(ask({.method = "OPTIONS", .origin = "http://other.example"}).status, 403U);
  EXPECT_THAT(head_counts.counts, IsEmpty());
  EXPECT_EQ(status_from("http://counts.example:8080"), 201U);
  EXPECT_EQ(status_from("https://proxy.example", "same-origin"), 201U);
}

TEST_F(HeadCountApi, LimitsTheRateOfWritesAlsoAcrossAStepOfTheClock) {
  for (int i = 0; i < 60; ++i) ASSERT_EQ(post().status, 201U);
  EXPECT_EQ(post().status, 429U);
  EXPECT_EQ(ask({}).status, 200U);
  now += 1s;
  EXPECT_EQ(post().status, 201U);
  EXPECT_EQ(post().status, 429U);
  now -= 24h;
  EXPECT_EQ(post().status, 201U);
}

TEST_F(HeadCountApi, SlowsDownOnlyTheClientThatSendsWrongTokens) {
  for (int i = 0; i < 60; ++i) ASSERT_EQ(ask({.authorization = "Bearer no", .client = "a"}).status, 401U);
  EXPECT_EQ(ask({.client = "a"}).status, 429U);
  EXPECT_EQ(ask({.client = "b"}).status, 200U);
  now += 1s;
  EXPECT_EQ(ask({.client = "a"}).status, 200U);
}

TEST_F(HeadCountApi, AQrCodeHoldsItsAreasKeyOnlyForTheTokensHolder) {
  const auto url_for = [this](std::string_view query, std::string_view authorization) {
    const std::string target = "/api/v1/qrcodes?area=lab" + std::string(query);
    return parse(ask({.target = target, .authorization = authorization, .client = "::1"}).body)
        .at_pointer("/codes/0/url");
  };
  EXPECT_EQ(url_for("", "Basic YTpi"), "http://counts.example:8080/?site=campus&area=lab&view=count");
  EXPECT_EQ(url_for("&keys=false", bearer_), url_for("", "Basic YTpi"));
  EXPECT_EQ(ask({.target = "/api/v1/qrcodes?keys=no"}).status, 400U);
  EXPECT_THAT(ask({.target = "/api/v1/qrcodes"}).body, Not(HasSubstr(kExampleToken)));
  EXPECT_EQ(url_for("&page=https://a.example/rc", bearer_).as_string(),
            "https://a.example/rc/?site=campus&area=lab&view=count#key=" + area_key(web_site(), "lab"));
  const WebResponse guessed = ask({.target = "/api/v1/qrcodes", .authorization = "Bearer no"});
  EXPECT_EQ(guessed.status, 401U);
  EXPECT_THAT(guessed.body, Not(HasSubstr(kExampleToken)));
  EXPECT_EQ(parse(ask({.target = "/api/v1/qrcodes"}).body).at("codes").as_array().size(), 3U);
  for (const char* page :
       {"", "a.example", "javascript:1", "http://a/?x", "http://a/%23x", "http://u:p@a/"}) {
    const std::string target = std::string("/api/v1/qrcodes?page=") + page;
    EXPECT_EQ(ask({.target = target}).status, 400U) << page;
  }
}

TEST_F(HeadCountApi, TheServerLimitsTheBodyAndCountsWhatItRefuses) {
  const RunningServer server(routes);
  const auto status_of = [&](const std::string& body, const HttpHeaders& headers) {
    return http_post(server.port(), "/api/v1/headcounts", body, headers).status;
  };
  std::string body{kTwelveInLab};
  body.resize(1024, ' ');
  EXPECT_EQ(status_of(body, {{"Authorization", bearer_}}), 201);
  EXPECT_EQ(status_of(body + ' ', {{"Authorization", bearer_}}), 413);
  EXPECT_EQ(status_of(body, {}), 401);
  EXPECT_EQ(status_of(body, {{"Authorization", bearer_}, {"Origin", "http://other.example"}}), 403);
  EXPECT_THAT(http_get(server.port(), "/metrics").body,
              HasSubstr("ratecount_http_refused_total{reason=\"forbidden\"} 2\n"));
}

}  // namespace
}  // namespace ratecount::test
