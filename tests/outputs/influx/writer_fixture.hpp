#pragma once

#include <gmock/gmock.h>

#include <optional>

#include "processor/outputs/influx/line_protocol.hpp"
#include "processor/outputs/influx/writer.hpp"
#include "tests/outputs/http/scripted_server.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/log_capture.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {

/// Points number `from` up to but without `to`, each with its number as value and second.
inline std::string points(int from, int to) {
  std::string lines;
  for (int at = from; at < to; ++at) {
    lines += InfluxLine("m").number("v", at).at(Time{std::chrono::seconds{at}}, Precision::seconds);
  }
  return lines;
}

class WriterFixture : public testing::Test {
 protected:
  /// Starts a writer, or starts it again on the same outbox.
  void start(const InfluxSettings& settings, Duration timeout = kPatience) {
    writer_.emplace(io_, settings, temp_ / "outbox", timeout);
  }

  InfluxStats stats() const { return writer_->stats(); }

  void drain() {
    bool idle = false;
    writer_->when_idle([&] { idle = true; });
    ASSERT_TRUE(run_until(io_, [&] { return idle; })) << logs_.text();
    EXPECT_EQ(stats().waiting, 0U);
  }

  std::string await_failure() {
    EXPECT_TRUE(run_until(io_, [&] { return !stats().healthy; }));
    return stats().last_error;
  }

  LogCapture logs_;
  TempDir temp_;
  boost::asio::io_context io_;
  std::optional<InfluxWriter> writer_;
};

}  // namespace ratecount::test
