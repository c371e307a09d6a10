#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "common/backoff.hpp"
#include "common/error.hpp"
#include "common/names.hpp"
#include "common/time_text.hpp"
#include "processor/outputs/text/csv_text.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/log_capture.hpp"

namespace ratecount::test {
namespace {

using namespace std::chrono_literals;

TEST(Durations, AreReadAndWritten) {
  EXPECT_EQ(parse_duration("900s"), 15min);
  EXPECT_EQ(parse_duration("1h 30 min"), 90min);
  EXPECT_EQ(parse_duration("0.5s"), parse_duration("500ms"));
  EXPECT_EQ(format_duration(26h + 90s), "1d2h1m30s");
  for (const char* bad : {"", "15", "m", "-1m", "1x", "nans", "infs", "1e3s", "99999d"}) {
    EXPECT_THROW(parse_duration(bad), UserError) << bad;
  }
}

TEST(Names, AreTextThatTopicsAndLineProtocolCanCarry) {
  for (const char* good : {"a", "Café \"Süd\", 1=2", "图书馆", "🏢"})
    EXPECT_TRUE(is_valid_name(good)) << good;
  for (const char* bad :
       {"", " a", "a/b", "a+", "#", "a\\", "a\nb", "caf\xE9", "\xC0\xAF", "\xC2\x85", "\xEF\xBF\xBF"}) {
    EXPECT_FALSE(is_valid_name(bad)) << bad;
  }
  EXPECT_FALSE(is_valid_name(std::string(65, 'a')));
}

TEST(Retries, BackOffToTenSeconds) {
  Backoff backoff;
  EXPECT_EQ(backoff.next(), 250ms);
  for (int attempt = 0; attempt < 100; ++attempt) backoff.next();
  EXPECT_EQ(backoff.next(), 10s);
}

TEST(Logs, AreThrottledAndCountWhatTheyWithhold) {
  const LogCapture log;
  ThrottledLog throttled;
  for (int second = 0; second <= 60; ++second) throttled.warn(Time{second * 1s}, "a\nb");
  EXPECT_EQ(log.text(), "a?b\na?b\na?b\na?b\na?b\na?b (55 more like this were not logged)\n");
}

TEST(Results, WithoutDataAreEmptyAndNeverZero) {
  const Result result{.time = Time{180s}, .area = "a", .window = 15min};
  EXPECT_EQ(result_csv(result), "1970-01-01T00:03:00Z,a,,,,,,,,no_data\n");
  EXPECT_THAT(result_json("s", result),
              testing::HasSubstr(R"("occupied":null,"bursts":null,"status":"no_data")"));
  EXPECT_EQ(result_line("s", result, Precision::seconds), "");
}

TEST(Results, KeepNamesFromBecomingFormulas) {
  EXPECT_EQ(csv_cell("=1+1"), "'=1+1");
  EXPECT_EQ(csv_cell("@a,\"b\""), "\"'@a,\"\"b\"\"\"");
  EXPECT_EQ(csv_cell("-1"), "-1");
}

}  // namespace
}  // namespace ratecount::test
