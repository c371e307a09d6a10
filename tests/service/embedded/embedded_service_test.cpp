#include "processor/service/plugin/embedded_service.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <stdexcept>

#include "tests/support/groups.hpp"
#include "tests/support/temp_dir.hpp"
#include "tests/support/wait.hpp"

namespace ratecount::test {
namespace {

TEST(EmbeddedService, SaysOfflineAndTakesNoMoreBatchesOnceCountingHasStopped) {
  const TempDir folder;
  std::atomic<bool> fail_once = false;
  const auto clock = [&] {
    if (fail_once.exchange(false)) throw std::runtime_error("the clock broke");
    return system_time();
  };
  EmbeddedService service(folder.write("site.toml", "site = \"lab\"\nhttp.enabled = false\n"),
                          {.clock = clock, .pulse = std::chrono::milliseconds{10}});
  std::vector<std::string> states;
  const auto has_states = [&](std::size_t count) {
    service.outgoing().empty_into([&](const MqttMessage& message) {
      if (message.topic == "ratecount/lab/service" && message.retain) states.push_back(message.payload);
    });
    return states.size() >= count;
  };
  const IncomingMessage batch{"ratecount/lab/probes/ap", R"({"v":1})"};
  ASSERT_TRUE(wait_until([&] { return has_states(1); }));
  EXPECT_TRUE(service.offer(batch));

  // The loop survives some failures of the clock, so it fails until one ends the loop.
  ASSERT_TRUE(wait_until([&] {
    fail_once = true;
    return has_states(2);
  }));
  fail_once = false;
  EXPECT_THAT(states, testing::ElementsAre("online", "offline"));
  EXPECT_FALSE(service.offer(batch)) << "The sniffer must keep a batch that nobody will count.";
}

}  // namespace
}  // namespace ratecount::test
