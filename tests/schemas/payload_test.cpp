#include <gmock/gmock.h>

#include <random>

#include "common/files.hpp"
#include "schemas/batch_writer.hpp"
#include "schemas/payload_reader.hpp"
#include "tests/support/json_schema.hpp"
#include "tests/support/paths.hpp"

namespace ratecount {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::Not;

Batch read_batch(std::string_view payload) {
  Batch batch;
  EXPECT_EQ(PayloadReader().read(payload, batch), std::nullopt);
  return batch;
}

std::string refusal(std::string_view payload) {
  Batch batch;
  return PayloadReader().read(payload, batch).value_or("accepted");
}

std::string with_record(const std::string& fields) {
  return R"({"v":1,"records":[{"t":5,"id":"00000000000000aa")" + fields + "}]}";
}

Batch longest_batch(std::size_t records) {
  constexpr auto kAll = ~std::uint64_t{0};
  const Time late = kLatestTime - 1us;
  const Record record{late, kAll, kAll, kAll, 65535, 4095, -127, true};
  return {kAll,
          kAll,
          late,
          late.time_since_epoch(),
          late,
          late,
          false,
          true,
          true,
          ~std::uint32_t{0},
          {kAll, kAll, kAll, kAll, kAll},
          std::vector(records, record)};
}

TEST(Payload, VersionOneIsWrittenAndReadExactlyLikeThis) {
  const Batch batch{.session = 0x0123456789abcdef,
                    .number = 7,
                    .sent = Time{1710420850s + 250ms},
                    .uptime = 35s + 1us,
                    .since = Time{1710420815s},
                    .until = Time{1710420850s},
                    .key_id = 0xc0ffee,
                    .totals = {.frames = 90, .missed = 2},
                    .records = {{Time{1710420847533395us}, 0xa1, 0xb2, 0xc3, 2447, 1952, -43, true}}};
  const std::string payload =
      R"({"v":1,"session":"0123456789abcdef","number":7,"sent":1710420850.250000,"uptime":35.000001,)"
      R"("since":1710420815,"until":1710420850,"key":"00c0ffee","totals":{"frames":90,"missed":2},)"
      R"("records":[{"t":1710420847.533395,"id":"00000000000000a1","prev":"00000000000000b2","local":true,)"
      R"("rssi":-43,"mhz":2447,"seq":1952,"kind":"00000000000000c3"}]})";
  EXPECT_EQ(write_batch(batch), payload);
  EXPECT_EQ(read_batch(payload), batch);
}

TEST(Payload, DefaultsAreLeftOut) {
  EXPECT_EQ(write_batch({}), R"({"v":1})");
  std::string line = "> ";
  append_record(line, {.time = Time{5s}, .id = 0xaa});
  EXPECT_EQ(line, R"(> {"t":5,"id":"00000000000000aa"})");
}

TEST(Payload, TheLongestBatchFitsAndComesBack) {
  const Batch batch = longest_batch(kMaxRecordsPerBatch);
  EXPECT_TRUE(read_batch(write_batch(batch)) == batch);
}

TEST(Payload, EveryTimeComesBackToTheMicrosecond) {
  std::mt19937_64 random(1);
  std::uniform_int_distribution<Duration::rep> ticks(0, kLatestTime.time_since_epoch().count());
  Batch batch{.records = {{Time{}}, {Time{1us}}, {Time{999'999us}}, {kLatestTime}}};
  while (batch.records.size() < kMaxRecordsPerBatch) batch.records.push_back({Time{Duration{ticks(random)}}});
  EXPECT_TRUE(read_batch(write_batch(batch)) == batch);
}

TEST(Payload, AnAbsurdTimeIsClampedAndCostsNoOtherRecord) {
  const Batch batch = read_batch(write_batch({.until = Time{-3s}, .records = {{Time::max()}, {Time{7s}}}}));
  EXPECT_EQ(batch, (Batch{.until = Time{}, .records = {{kLatestTime}, {Time{7s}}}}));
}

TEST(Payload, AReusedBatchKeepsNothingOfTheLastOne) {
  PayloadReader reader;
  Batch batch = longest_batch(3);
  ASSERT_EQ(reader.read(R"({"v":1})", batch), std::nullopt);
  EXPECT_EQ(batch, Batch{});
}

TEST(Payload, WhatOtherSendersWriteIsRead) {
  const Batch batch = read_batch(
      "\xEF\xBB\xBF{ \"records\": [ {\"id\": \"00000000000000AA\", \"t\": 1.5e3, \"rssi\": -43.0,\r\n"
      R"("seq": null, "vendor": {"x": [1]}} ], "sent": null, "number": 2.0, "firmware": "x", "v": 1.0 })");
  EXPECT_EQ(batch, (Batch{.number = 2, .records = {{.time = Time{1500s}, .id = 0xaa, .signal = -43}}}));
}

TEST(Payload, SignalsThatDriversMakeUpAreUnknown) {
  for (const char* field : {R"(,"rssi":0)", R"(,"rssi":-128)"}) {
    EXPECT_EQ(read_batch(with_record(field)).records.at(0).signal, kUnknownSignal);
  }
}

TEST(Payload, TheReaderNamesEachFaultAndTheSchemaAgrees) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "not valid JSON"},
      {R"({"v":1,"records":[)", "not valid JSON"},
      {"{\"v\":1,\"x\":\"\xFF\"}", "not valid JSON"},
      {"[1]", "not a JSON object"},
      {"{}", R"(Add "v":1)"},
      {R"({"v":"1"})", R"("v" has a wrong value)"},
      {R"({"records":7,"v":2})", "has version 2, and this program reads version 1. Upgrade"},
      {R"({"v":1,"t":5,"id":"00000000000000aa"})", "inside the batch's array"},
      {R"({"v":1,"records":{}})", "an array"},
      {R"({"v":1,"records":[7]})", "record 1: it is not an object"},
      {R"({"v":1,"records":[{"t":5}]})", R"("id" is missing)"},
      {R"({"v":1,"records":[{"t":null,"id":"00000000000000aa"}]})", R"("t" is missing)"},
      {R"({"v":1,"sent":1710420847533})", "not milliseconds"},
      {R"({"v":1,"until":-1})", "from 1970 to 2200"},
      {R"({"v":1,"uptime":1e300})", R"("uptime")"},
      {R"({"v":1,"number":-1})", R"("number")"},
      {R"({"v":1,"key":"123"})", "8 hex digits"},
      {R"({"v":1,"replay":1})", "true or false"},
      {R"({"v":1,"totals":{"missed":0.5}})", R"("totals")"},
      {with_record(R"(,"kind":"000000000000000g")"), "16 hex digits"},
      {with_record(R"(,"rssi":-256)"), "-128 to 127"},
      {with_record(R"(,"mhz":65536)"), R"("mhz")"},
      {with_record(R"(,"seq":4096)"), R"("seq")"}};
  std::vector<std::string> payloads;
  for (const auto& [payload, cause] : cases) {
    EXPECT_THAT(refusal(payload), HasSubstr(cause)) << payload;
    payloads.push_back(payload);
  }
  const std::string faults = test::validate_json("batch", payloads);
  EXPECT_EQ(std::ranges::count(faults, '\n'), cases.size()) << faults;
}

TEST(Payload, ARefusalNeverQuotesAnAddress) {
  for (const char* payload : {R"({"v":1,"records":[{"t":5,"id":"02:5e:5e:11:22:33"}]})",
                              R"({"v":1,"records":[{"t":5,"id":"025e5e112233"}]})",
                              R"({"v":1,"02:5e:5e:11:22:33":1,"end":"02:5e:5e:11:22:33"})",
                              R"({"v":"02:5e:5e:11:22:33"})", "02:5e:5e:11:22:33"}) {
    EXPECT_THAT(refusal(payload), testing::AllOf(Not("accepted"), Not(HasSubstr("5e"))));
  }
}

TEST(Payload, LimitsHoldAtTheirEdges) {
  const auto padded = [](std::size_t size) { return R"({"v":1})" + std::string(size - 7, ' '); };
  EXPECT_EQ(refusal(padded(kMaxPayloadBytes)), "accepted");
  EXPECT_THAT(refusal(padded(kMaxPayloadBytes + 1)), HasSubstr("larger than 2000000 bytes"));

  const auto nested = [](std::size_t depth) {
    return R"({"v":1,"x":)" + std::string(depth - 1, '[') + "0" + std::string(depth - 1, ']') + "}";
  };
  EXPECT_EQ(refusal(nested(kMaxJsonDepth)), "accepted");
  EXPECT_THAT(refusal(nested(kMaxJsonDepth + 1)), HasSubstr("more than 16 levels"));
  EXPECT_THAT(refusal(nested(500'000)), HasSubstr("more than 16 levels"));

  EXPECT_THAT(refusal(write_batch(longest_batch(kMaxRecordsPerBatch + 1))),
              HasSubstr("more than 10000 records"));
}

TEST(Payload, PresenceComesBack) {
  PayloadReader reader;
  Presence presence = Presence::offline;
  for (const Presence written : {Presence::online, Presence::offline}) {
    EXPECT_EQ(reader.read(write_presence(written), presence), std::nullopt);
    EXPECT_EQ(presence, written);
  }
  EXPECT_THAT(reader.read(R"({"v":1,"state":"away"})", presence).value(),
              HasSubstr(R"("online" or "offline")"));
  EXPECT_THAT(reader.read(R"({"v":3,"state":"online"})", presence).value(), HasSubstr("version 3"));
}

TEST(Payload, WhatIsWrittenConformsToTheSchemas) {
  EXPECT_EQ(test::validate_json("batch", {write_batch({}), write_batch(longest_batch(2))}), "");
  EXPECT_EQ(
      test::validate_json("presence", {write_presence(Presence::online), write_presence(Presence::offline)}),
      "");
}

TEST(Payload, TheResultSchemaTellsMissingDataFromAnEmptyRoom) {
  const auto result = [](const std::string& status, const std::string& count) {
    std::string json = R"({"v":1,"site":"s","time":"2024-03-14T13:00:00Z","area":"a","window":900)";
    for (const char* key :
         {"devices", "devices_sd", "people", "people_low", "people_high", "occupied", "bursts"}) {
      json.append(",\"").append(key).append("\":").append(count);
    }
    return json + R"(,"status":")" + status + "\"}";
  };
  const std::string faults = test::validate_json("occupancy", {result("ok", "0"), result("no_data", "null"),
                                                               result("ok", "null"), result("no_data", "0")});
  EXPECT_THAT(faults, testing::AllOf(testing::StartsWith("payload 2"), HasSubstr("payload 3")));
}

TEST(Payload, TheManualsExamplesConform) {
  const auto example = [](const char* page, const std::string& start, const char* end) {
    const std::string text = read_file(test::source_path(page), "manual");
    const std::size_t from = text.find(R"({"v":1,")" + start);
    return text.substr(from, text.find(end, from) - from);
  };
  const std::vector<std::string> batches{example("docs/mqtt.md", "replay", "'"),
                                         example("docs/mqtt.md", "session", "`"),
                                         example("docs/mqtt.md", "sent", "`")};
  for (const std::string& batch : batches) EXPECT_EQ(refusal(batch), "accepted");
  EXPECT_EQ(test::validate_json("batch", batches), "");
  EXPECT_EQ(test::validate_json("occupancy", {example("docs/mqtt.md", "site", "`")}), "");
  EXPECT_EQ(test::validate_json("trigger", {example("docs/automation.md", "site", "`")}), "");
}

}  // namespace
}  // namespace ratecount
