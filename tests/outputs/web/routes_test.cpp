#include <gmock/gmock.h>

#include <boost/json/parse.hpp>
#include <cmath>

#include "processor/outputs/text/result_text.hpp"
#include "tests/outputs/web/example_site.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

using boost::json::parse;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

class RoutesTest : public ::testing::Test, protected ExampleSite {
 protected:
  std::string text(const std::string& target) { return whole_body(get_locally(routes, target)); }
  boost::json::value json(const std::string& target) { return parse(text(target)); }

  std::vector<double> people_in_history(const std::string& query) {
    const auto body = json("/api/v1/history?" + query);
    std::vector<double> people;
    for (const auto& row : body.at("results").as_array())
      people.push_back(row.at("people").to_number<double>());
    return people;
  }
};

TEST_F(RoutesTest, AreasGiveTheLatestResultAndSayWhenItIsStale) {
  add(counted("lab", kNoon, 12));
  switch_fan_to_high();
  const auto body = json("/api/v1/areas?area=lab");
  EXPECT_EQ(body.at("sensors"), parse(R"({"total":3,"ok":1})"));
  EXPECT_EQ(body.at("triggers"), parse(R"([{"name":"fan","area":"lab","level":"high"}])"));
  ASSERT_EQ(body.at("areas").as_array().size(), 1U);
  EXPECT_EQ(body.at_pointer("/areas/0/result/people").to_number<double>(), 12);
  EXPECT_EQ(body.at_pointer("/areas/0/capacity"), 40);
  EXPECT_EQ(body.at_pointer("/areas/0/stale"), false);
  now += 1h;
  EXPECT_EQ(json("/api/v1/areas?area=lab").at_pointer("/areas/0/stale"), true);
}

TEST_F(RoutesTest, MissingDataIsNullAndNeverZero) {
  add(counted("lab", kNoon - 3min, 12));
  add(no_data("lab", kNoon));
  const auto areas = json("/api/v1/areas?area=lab&area=hall").at("areas");
  EXPECT_EQ(areas.at_pointer("/0/result/status"), "no_data");
  EXPECT_EQ(areas.at_pointer("/0/result/people"), nullptr);
  EXPECT_EQ(areas.at_pointer("/0/last_counted/people"), 12);
  EXPECT_EQ(areas.at_pointer("/1/result"), nullptr);
}

TEST_F(RoutesTest, HistoryIsCutAndThinnedAsAsked) {
  for (int i = 0; i <= 10; ++i) add(counted("lab", kNoon + i * 3min, i));
  EXPECT_THAT(people_in_history("from=2026-03-12T12:06:00Z&to=2026-03-12T13:12:00+01:00"),
              ElementsAre(2, 3, 4));
  EXPECT_THAT(people_in_history("from=2026-03-12T12:27:00.000Z"), ElementsAre(9, 10));
  EXPECT_THAT(people_in_history("every=15m"), ElementsAre(0, 5, 10));
  EXPECT_THAT(people_in_history("from=2026-03-13"), ElementsAre());
  EXPECT_THAT(people_in_history("area=hall"), ElementsAre());
}

TEST_F(RoutesTest, LongHistoryComesInPiecesWhileResultsArrive) {
  for (int i = 0; i <= 480; ++i) add(counted("lab", kNoon + i * 3min, i));
  WebResponse response = get_locally(routes, "/api/v1/history?area=lab");
  ASSERT_TRUE(response.more(response.body));
  add(counted("lab", kNoon + 481 * 3min, 481));
  const auto rows = parse(whole_body(std::move(response))).at("results").as_array();
  ASSERT_EQ(rows.size(), 482U);
  for (std::size_t i = 0; i < rows.size(); ++i) EXPECT_EQ(rows[i].at("people").to_number<std::size_t>(), i);
}

TEST_F(RoutesTest, NamesStayTextInJsonAndCsv) {
  add(counted(kOddName, kNoon, 4));
  const std::string query = "?area=" + url_encode(kOddName);
  EXPECT_EQ(json("/api/v1/history" + query).at_pointer("/results/0/area"), kOddName);
  EXPECT_EQ(text("/api/v1/history.csv" + query),
            "time,area,devices,devices_sd,people,people_low,people_high,occupied,bursts,status,lower_bound,"
            "grade,window\n"
            R"(2026-03-12T12:00:00Z,"<img src=x> ""Café"", & 'co'",8,1.5,4,3,5,1,70,ok,0,sound,900)"
            "\n");
}

TEST_F(RoutesTest, ExportHasTheRowsThatCountPrints) {
  std::string expected = csv_header(ResultFields::history);
  for (int i = 0; i < 480; ++i) {
    const Result result = counted("lab", kNoon + i * 3min, i * 16.6543217);
    add(result);
    expected += result_csv(result, ResultFields::history);
  }
  EXPECT_EQ(text("/api/v1/history.csv"), expected);
}

TEST(CsvExport, HoldsNoSpreadsheetFormula) {
  for (const std::string name : {"=SUM(A1)", "@home", "-A1"}) {
    ExampleSite site({.areas = {{.name = name}}});
    site.add(counted(name, kNoon, 4));
    EXPECT_THAT(whole_body(get_locally(site.routes, "/api/v1/history.csv")), HasSubstr("'" + name));
  }
}

TEST_F(RoutesTest, SensorsCanBeThoseOfOneAreaOrGroup) {
  const auto lab = json("/api/v1/sensors?area=lab").at("sensors").as_array();
  ASSERT_EQ(lab.size(), 1U);
  EXPECT_EQ(lab[0].at("last_heard"), "2026-03-12T11:59:58Z");
  EXPECT_EQ(lab[0].at_pointer("/totals/records_late"), 3);
  EXPECT_EQ(json("/api/v1/sensors?area=floor").at("sensors").as_array().size(), 2U);
  EXPECT_EQ(json("/api/v1/sensors?area=" + url_encode(kOddName)).at("sensors").as_array().size(), 3U);
}

TEST_F(RoutesTest, HealthzFailsWithTheProblemsText) {
  EXPECT_EQ(get_locally(routes, "/healthz").status, 200U);
  status.checks[1].problem = "answers \"404\"\n";
  EXPECT_EQ(get_locally(routes, "/healthz").status, 503U);
  EXPECT_EQ(json("/healthz").at_pointer("/checks/1/problem"), "answers \"404\"\n");
  EXPECT_EQ(get_locally(routes, "/api/v1/status").status, 200U);
}

TEST_F(RoutesTest, SeveralSitesAreToldApartByName) {
  const SiteSettings gym{.areas = {{.name = "gym"}}};
  const Present present(gym, kNoon);
  const LatestResults annex("the annex", gym, present, triggers);
  Routes both(
      {web_site(), {&annex, [] { return std::vector<SensorHealth>{}; }}}, [] { return ServiceStatus{}; },
      [] { return kNoon; });
  EXPECT_EQ(parse(get_locally(both, "/api/v1/status").body).at("sites"), parse(R"(["campus","the annex"])"));
  EXPECT_EQ(parse(get_locally(both, "/api/v1/areas?site=the+annex").body).at_pointer("/areas/0/name"), "gym");
  EXPECT_THAT(get_locally(both, "/api/v1/areas").body, HasSubstr("Add site=NAME"));
}

TEST_F(RoutesTest, AQueryMayHoldRawUtf8AndBrackets) {
  ExampleSite site({.areas = {{.name = "Café [2] a=b"}}});
  for (const char* name : {"Café+[2]+a=b", "Caf%c3%A9%20%5B2%5D%20a%3Db"}) {
    const auto body = parse(get_locally(site.routes, std::string("/api/v1/areas?&area=") + name + "&").body);
    EXPECT_EQ(body.at_pointer("/areas/0/name"), "Café [2] a=b");
  }
  for (const char* name : {"%", "%4", "a%4", "%4g", "ab%-1cd"}) {
    EXPECT_EQ(get_locally(routes, std::string("/api/v1/areas?area=") + name).status, 400U) << name;
  }
}

TEST(JsonText, KeepsEveryCharacterOfALongText) {
  std::string text;
  for (int i = 0; i < 20'000; ++i) text.append(1, static_cast<char>(i % 128)).append("é");
  EXPECT_EQ(parse(json_text(json::string(text))).as_string(), text);
  EXPECT_EQ(json_text(R"(é/"\)"), R"("é/\"\\")");
  EXPECT_EQ(json_text(""), R"("")");
}

TEST(JsonText, HasPlainDecimalsAtAnyDepth) {
  const std::string text = R"({"a\"":[32.95,-0.001,{"b":1773316800.25}],"c":{},"d":[[],null,true,7]})";
  EXPECT_EQ(json_text(parse(text)), text);
  EXPECT_EQ(json_text(json::array{40.0, std::nan(""), HUGE_VAL}), "[40,null,null]");
}

TEST(JsonText, OfALongArrayIsThatOfTheWholeObject) {
  LongJsonArray array;
  std::string text = LongJsonArray::begin({{"v", 1}}, "rows");
  EXPECT_EQ(text + LongJsonArray::end(), R"({"v":1,"rows":[]})");
  for (const double row : {1.5, 2.0}) text += array.element(row);
  EXPECT_EQ(text + LongJsonArray::end({{"last", true}}), R"({"v":1,"rows":[1.5,2],"last":true})");
}

TEST_F(RoutesTest, OnlyTheMachinesOwnAndTheAllowedHostNamesAreServed) {
  const auto status_for = [this](std::string_view host) {
    return routes.answer({.target = "/api/v1/areas", .host = host, .client = "::1"}).status;
  };
  EXPECT_EQ(status_for("counts.example"), 403U);
  EXPECT_EQ(routes.answer({.target = "/", .host = "counts.example"}).status, 403U);
  routes.allow_hosts(names_of_machine("pi.example.org"));
  routes.allow_hosts({"counts.example"});
  for (const char* host : {"pi", "Pi.local:8080", "pi.example.org", "counts.example", "Counts.Example.:8080",
                           "localhost:8080", "192.168.1.20:8080", "[::1]:8080", ""}) {
    EXPECT_EQ(status_for(host), 200U) << host;
  }
  for (const char* host : {"other.example", "pi.other.example", "counts.example.org", "a.counts.example",
                           "127.0.0.1.example:80", "localhost.example"}) {
    EXPECT_EQ(status_for(host), 403U) << host;
  }
}

TEST_F(RoutesTest, BadRequestsGetACauseAndARemedy) {
  const std::vector<std::tuple<std::string, unsigned, std::string>> cases{
      {"/api/v1/areas?area=attic", 404, "See /api/v1/areas"},
      {"/api/v1/areas?site=%FF", 404, "See /api/v1/status"},
      {"/api/v1/areas?site=a&site=b", 400, "given twice"},
      {"/api/v1/history?form=2026-03-12", 400, "Use only site, area, from, to, every"},
      {"/api/v1/history?from=2026-03-12T12:00:00", 400, "not a time with a zone"},
      {"/api/v1/history?from=2026-02-30", 400, "not a time"},
      {"/api/v1/history?from=2026-03-13&to=2026-03-12", 400, "Swap them"},
      {"/api/v1/history?every=0s", 400, "a second or more"},
      {"/api/v1/history?area=50%", 400, "%25"},
      {"/../CMakeLists.txt", 404, "no such path"},
      {"", 400, "Start the path"}};
  for (const auto& [target, code, words] : cases) {
    EXPECT_EQ(get_locally(routes, target).status, code) << target;
    EXPECT_THAT(json(target).at("error").as_string().c_str(), HasSubstr(words));
  }
}

}  // namespace
}  // namespace ratecount::test
