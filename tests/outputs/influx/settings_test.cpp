#include "processor/outputs/influx/settings.hpp"

#include <gmock/gmock.h>

#include "common/error.hpp"
#include "tests/support/groups.hpp"

namespace ratecount {
namespace {

TEST(InfluxSettings, TheVersionFollowsFromTheSettingsUnlessGiven) {
  EXPECT_EQ(influx_version({.database = "d"}), 1);
  EXPECT_EQ(influx_version({.bucket = "b", .org = "o", .token = "t"}), 2);
  EXPECT_EQ(influx_version({.database = "d", .token = "t"}), 3);
  EXPECT_EQ(influx_version({.version = 1, .database = "d", .token = "t"}), 1);
}

TEST(InfluxSettings, EachMistakeIsNamedWithoutTheSecret) {
  const std::string url = "http://127.0.0.1:8086";
  const std::pair<InfluxSettings, const char*> mistakes[] = {
      {{.database = "d"}, "'url'"},
      {{.url = url}, "'database'"},
      {{.url = url + "?p=hunter2", .database = "d"}, "query"},
      {{.url = "http://me:hunter2@127.0.0.1", .database = "d"}, "username and password, or token"},
      {{.url = url, .version = 4, .database = "d"}, "version 4"},
      {{.url = url, .bucket = "b"}, "'org'"},
      {{.url = url, .org = "o"}, "'bucket'"},
      {{.url = url, .database = "d", .bucket = "b", .org = "o"}, "'database' is of no use"},
      {{.url = url, .version = 3, .database = "d", .retention_policy = "r"}, "'retention_policy'"},
      {{.url = url, .database = "d", .password = "hunter2"}, "only one of"},
      {{.url = url, .database = "d", .username = "a:b", .password = "hunter2"}, "colon"},
      {{.url = url, .database = "d", .token = "hunter2\r\nX: y"}, "line break"},
      {{.url = url, .database = "d", .ca_file = "ca.pem"}, "https://"},
      {{.url = url, .database = "d", .backlog_bytes = 10}, "64 KiB"},
  };
  for (const auto& mistake : mistakes) {
    EXPECT_THAT([&] { check_influx_settings(mistake.first); },
                testing::ThrowsMessage<UserError>(testing::AllOf(
                    testing::HasSubstr(mistake.second), testing::Not(testing::HasSubstr("hunter2")))));
  }
}

}  // namespace
}  // namespace ratecount
