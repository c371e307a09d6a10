#include "processor/service/recent_losses.hpp"
#include "tests/support/groups.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace ratecount::test {
namespace {

TEST(RecentLosses, ALossIsReportedForAnHourAndOnlyAtItsSite) {
  using namespace std::chrono_literals;
  using testing::HasSubstr;
  RecentLosses losses;
  const std::string site = "lab";
  const std::string other = "other";
  const auto problem = [&](Duration now, std::uint64_t points, std::uint64_t messages) {
    ServiceStatus status;
    StatusList{status, other}.counter("influxdb_damaged", "", 9);
    const StatusList list{status, site};
    list.counter("results", "", 5);
    list.counter("influxdb_dropped", "", points);
    list.counter("mqtt_lost", "", messages);
    losses.add_status(list, Time{now});
    return status.checks.at(0).problem;
  };
  EXPECT_EQ(problem(10h, 0, 0), "");
  EXPECT_THAT(problem(10h, 3, 0), HasSubstr("(3 since the start). Keep InfluxDB running"));
  EXPECT_THAT(problem(10h + 59min, 3, 2), testing::AllOf(HasSubstr("backlog_mb"), HasSubstr("MQTT")));
  EXPECT_THAT(problem(11h, 3, 2), testing::StartsWith("Results and other outgoing MQTT"));
  EXPECT_EQ(problem(12h, 3, 2), "");
  EXPECT_THAT(problem(13h, 4, 2), HasSubstr("(4 since the start)"));
  problem(1h, 4, 2);  // The clock was set back.
  EXPECT_EQ(problem(2h, 4, 2), "");
}

}  // namespace
}  // namespace ratecount::test
