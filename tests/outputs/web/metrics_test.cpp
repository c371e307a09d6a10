#include <gmock/gmock.h>

#include "tests/outputs/web/example_site.hpp"
#include "tests/support/process.hpp"

namespace ratecount::test {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

TEST(Metrics, PassPromtoolAndLeaveOutMissingCounts) {
  ExampleSite site;
  Result lab = counted("lab", kNoon, 12);
  lab.count->ventilation = 90;
  site.add(lab);
  site.add(counted(kOddName, kNoon, 4, Status::degraded));
  site.add(no_data("hall", kNoon));
  site.add(counted("floor", kNoon - 1h, 50));
  site.switch_fan_to_high();
  site.status.checks[1].problem = "is down";
  site.status.metrics = {{"points_written", "Points\nwritten.", MetricKind::counter, 7, "campus"},
                         {"journal_bytes", "Size of the journal.", MetricKind::gauge, 1e6},
                         {"points_written", "Points\nwritten.", MetricKind::counter, 8, "annex"}};

  const std::string text = get_locally(site.routes, "/metrics").body;
  const Finished check = run({"promtool", "check", "metrics"}, {.input = text});
  EXPECT_EQ(check.status, 0) << check.out << check.err;

  for (const std::string line : {
           R"(people{site="campus",area="lab",kind="area"} 12)",
           R"(people_high{site="campus",area="<img src=x> \"Café\", & 'co'",kind="area"} 5)",
           R"(area_status{site="campus",area="floor",kind="group",status="no_data"} 1)",
           R"(trigger_level{site="campus",trigger="fan",level="high"} 1)",
           R"(sensor_up{site="campus",sensor="ap2"} 0)",
           R"(sensor_clock_skew_seconds{site="campus",sensor="ap2"} -10800)",
           R"(sensor_records_late_total{site="campus",sensor="ap1"} 3)",
           R"(check_ok{check="influxdb"} 0)",
           R"(points_written_total{site="annex"} 8)",
           R"(journal_bytes 1000000)",
       }) {
    EXPECT_THAT(text, HasSubstr("\nratecount_" + line + "\n"));
  }
  EXPECT_THAT(text, Not(HasSubstr(R"(ratecount_people{site="campus",area="hall")")));
  EXPECT_THAT(text, Not(HasSubstr(R"(ratecount_people{site="campus",area="floor")")));
}

}  // namespace
}  // namespace ratecount::test
