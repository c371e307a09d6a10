#include <unordered_map>
#include <unordered_set>

#include "tests/service/pipeline.hpp"
#include "tests/service/state_files.hpp"

namespace ratecount::test {
namespace {

/// Every address of a capture in every usual spelling, and its longer SSIDs.
class Secrets {
 public:
  explicit Secrets(const std::string& capture) {
    FileSource source{std::filesystem::path(capture)};
    for (Probe probe; source.next(probe);) {
      const MacAddress& a = probe.address;
      add({a.begin(), a.end()});
      add({a.rbegin(), a.rend()});
      for (const char* mark : {"", ":", "-"}) {
        add(fmt::format("{1:02x}{0}{2:02x}{0}{3:02x}{0}{4:02x}{0}{5:02x}{0}{6:02x}", mark, a[0], a[1], a[2],
                        a[3], a[4], a[5]));
        add(fmt::format("{1:02X}{0}{2:02X}{0}{3:02X}{0}{4:02X}{0}{5:02X}{0}{6:02X}", mark, a[0], a[1], a[2],
                        a[3], a[4], a[5]));
      }
      const auto elements = probe.elements;
      if (elements.size() >= 2 && elements[0] == 0 && elements[1] >= 6 &&
          elements.size() >= 2U + elements[1]) {
        add({elements.begin() + 2, elements.begin() + 2 + elements[1]});
        ++ssids_;
      }
    }
  }

  int ssids() const { return ssids_; }

  std::size_t found_in(std::string_view bytes) const {
    std::size_t found = 0;
    for (std::size_t at = 0; at + kStart <= bytes.size(); ++at) {
      const auto candidates = by_start_.find(bytes.substr(at, kStart));
      if (candidates == by_start_.end()) continue;
      for (const std::string_view secret : candidates->second)
        found += bytes.substr(at).starts_with(secret) ? 1U : 0U;
    }
    return found;
  }

 private:
  static constexpr std::size_t kStart = 6;

  void add(std::string secret) {
    const auto [kept, is_new] = all_.insert(std::move(secret));
    if (is_new) by_start_[std::string_view(*kept).substr(0, kStart)].push_back(*kept);
  }

  std::unordered_set<std::string> all_;
  std::unordered_map<std::string_view, std::vector<std::string_view>> by_start_;
  int ssids_ = 0;
};

TEST_F(Pipeline, NoAddressOrSsidLeavesTheSniffer) {
  const Broker broker({.config = {"log_type all"}});
  configure(broker);
  const std::string capture = simulated("capture", "3h");
  const Secrets secrets(capture);
  ASSERT_GT(secrets.ssids(), 0);
  ASSERT_GT(secrets.found_in(read_file(capture, "capture")), 1000U);

  const Subscriber listener(broker.settings(), {"#"});
  serve();
  const Finished sniffer = run(replay(broker.url(), capture));
  expect_stored(counted({capture}));
  ASSERT_TRUE(listener.wait_for("ratecount/lab/probes/ap", "\"end\":true"));
  std::string traffic;
  for (const MqttMessage& message : listener.messages()) traffic += message.topic + message.payload;
  EXPECT_EQ(secrets.found_in(traffic), 0U);
  EXPECT_EQ(secrets.found_in(all_files_in(folder_ / "state/journal")), 0U);
  EXPECT_EQ(secrets.found_in(http_get(page_, "/api/v1/sensors").body + http_get(page_, "/metrics").body), 0U);
  service_->stop();
  EXPECT_EQ(secrets.found_in(all_files_in(folder_ / "state")), 0U);
  EXPECT_EQ(secrets.found_in(sniffer.out + sniffer.err + service_->err() + broker.log()), 0U);
  EXPECT_EQ(secrets.found_in(
                http_get(influx_.port(), "/query?db=counts&q=" + url_encode("SELECT * FROM /.*/")).body),
            0U);
}

TEST_F(Pipeline, PseudonymsAreDeletedOnceTheyAreCounted) {
  const Broker broker;
  configure(broker);
  const std::string capture = simulated("capture", "1h");
  const std::vector<MqttMessage> messages = messages_of(capture);
  const std::string& payload = messages.at(messages.size() - 2).payload;
  const std::uint64_t id = std::stoull(payload.substr(payload.rfind("\"id\":\"") + 6, 16), nullptr, 16);
  const std::string stored = stored_pseudonym(id);

  // While the replay is open, its latest pseudonym must be found. Otherwise its absence would prove nothing.
  serve();
  publish_all(broker.settings(), {messages.begin(), messages.end() - 1});
  ASSERT_TRUE(wait_until([&] { return metric(page_, "messages_total") >= std::ssize(messages) - 1; }));
  service_->stop();
  EXPECT_NE(plain_bytes_of(folder_ / "state/checkpoint").find(stored), std::string::npos);

  serve();
  publish(broker.settings(), messages.back());
  expect_stored(counted({capture}));
  service_->stop();
  EXPECT_EQ(all_files_in(folder_ / "state").find(stored), std::string::npos);
}

}  // namespace
}  // namespace ratecount::test
