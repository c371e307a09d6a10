#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <exception>
#include <thread>

#include "common/error.hpp"
#include "processor/service/service.hpp"
#include "schemas/batch_writer.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/temp_dir.hpp"
#include "tests/support/wait.hpp"

namespace ratecount::test {
namespace {

/// Like the broker's link: a thread delivers a backlog and waits for room, and stop() waits for that thread.
class BackloggedTransport final : public Transport {
 public:
  void start(SiteInput& site) override {
    const Record record{.time = system_time(), .id = 1};
    const std::string batch = write_batch({.records = std::vector<Record>(10'000, record)});
    for (int count = 0; count < 21; ++count) site.receive({"ratecount/first/probes/ap", batch}, record.time);
    thread_ = std::jthread([this, &site] {
      site.wait_for_room();
      released_ = true;
    });
  }
  void stop() override {
    if (!wait_until([this] { return released_.load(); })) std::terminate();  // The service would never exit.
  }
  void publish(MqttMessage /*message*/) override {}
  void pulse() override {}
  Health health() const override { return {}; }

 private:
  std::atomic<bool> released_ = false;
  std::jthread thread_;
};

class FailingTransport final : public Transport {
 public:
  void start(SiteInput& /*site*/) override { throw UserError("this site cannot start", "Mend it"); }
  void stop() override {}
  void publish(MqttMessage /*message*/) override {}
  void pulse() override {}
  Health health() const override { return {}; }
};

TEST(FailedStart, DoesNotHangOnAnEarlierSiteWithABacklog) {
  const TempDir folder;
  std::vector<Config> sites;
  for (const std::string name : {"first", "second"}) {
    const std::string text = fmt::format("site = '{0}'\nstate_dir = '{0}'\nhttp.enabled = false\n", name);
    sites.push_back(parse_config(text, folder / "site.toml", ConfigUse::plugin));
  }
  const auto connect = [](const Config& config) -> std::unique_ptr<Transport> {
    if (config.site == "first") return std::make_unique<BackloggedTransport>();
    return std::make_unique<FailingTransport>();
  };
  EXPECT_THAT([&] { const Service service(sites, connect); },
              testing::ThrowsMessage<UserError>(testing::HasSubstr("cannot start")));
}

}  // namespace
}  // namespace ratecount::test
