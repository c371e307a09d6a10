#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <boost/asio/io_context.hpp>
#include <boost/json/parse.hpp>
#include <deque>
#include <functional>
#include <map>

#include "processor/outputs/automation/home_assistant.hpp"
#include "processor/outputs/web/routes.hpp"
#include "processor/service/site_service.hpp"
#include "processor/service/storage/site_loading.hpp"
#include "schemas/batch_writer.hpp"
#include "sniffer/batching/live_batcher.hpp"
#include "tests/outputs/web/answers.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/log_capture.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {

using namespace std::chrono_literals;
using testing::HasSubstr;

inline constexpr Time kTenOClock = std::chrono::sys_days{std::chrono::year{2025} / 1 / 15} + 10h;

/// Two rooms and their floor, each with a fan that is on without data.
inline constexpr std::string_view kTwoRooms = R"(
area = [{name = "hall", sensors = ["a"], window = "1m", step = "10s", ratio = 1},
        {name = "annex", sensors = ["b"], window = "1m", step = "10s", ratio = 1}]
group = [{name = "floor", areas = ["hall", "annex"]}]
trigger = [{name = "hall", area = "hall", topic = "fan/hall", level = [{on = 2, off_after = "20s"}]},
           {name = "annex", area = "annex", topic = "fan/annex", level = [{on = 2, off_after = "20s"}]},
           {name = "floor", area = "floor", topic = "fan/floor", level = [{on = 2, off_after = "20s"}]}]
[home_assistant]
)";

/// A whole service with the sniffers' own batchers, stepped second by second on one thread. A queue stands in
/// for the broker, so that hours of faults take moments and always take the same course.
class SteppedSite {
 public:
  struct Sniffer {
    std::optional<LiveBatcher> batcher;  ///< Nothing while it has no power.
    bool linked = true;
    int people = 0;      ///< Up to 20, each with a device that probes every 20 s.
    int signal = -50;    ///< Of the first of them. Each further one is 1 dB louder.
    int neighbours = 0;  ///< The same for people outside the room.
    int neighbour_signal = -90;
  };

  explicit SteppedSite(std::string_view first_settings = kTwoRooms) : settings(first_settings) {
    for (const char* name : {"a", "b"}) power_up(name);
    start();
  }

  void power_up(const std::string& name) {
    sniffers[name].batcher.emplace(Sender{++sessions_, 1}, Instant{true_time(), elapsed});
  }

  void start() {
    service_.emplace(io_, config(), link_, [this] { return now(); });
    service_->announce();
    settle();
  }

  Config config() const {
    return load_site(folder.write("site.toml", "site = \"lab\"\n" + settings), ConfigUse::plugin);
  }

  /// Without `in_order`, it ends as by a kill: with no checkpoint.
  void stop(bool in_order = true) {
    if (in_order) service_->stop();
    service_.reset();
  }

  void run(Duration time) {
    for (const Duration end = elapsed + time; elapsed < end;) {
      elapsed += 1s;
      for (auto& [name, sniffer] : sniffers) run_sniffer(name, sniffer);
      if (service_) service_->pulse();
      if (service_ && connected) exchange();
      if (each_second) each_second();
    }
  }

  /// Publishes to the broker.
  void send(std::string topic, std::string payload) {
    queued_.push_back({std::move(topic), std::move(payload)});
  }

  std::string get(std::string_view target) {
    const auto status = [this] {
      ServiceStatus all;
      service_->add_status(all);
      return all;
    };
    Routes routes({web_site()}, status, [this] { return now(); });
    return whole_body(get_locally(routes, target));
  }

  boost::json::value page(const std::string& place) {
    return boost::json::parse(get("/api/v1/areas?area=" + place)).at("areas").at(0);
  }

  std::vector<std::string> payloads(std::string_view topic) const {
    std::vector<std::string> found;
    for (const MqttMessage& message : published) {
      if (message.topic == topic) found.push_back(message.payload);
    }
    return found;
  }

  Time true_time() const { return kTenOClock + elapsed; }
  Time now() const { return true_time() + clock_error; }
  bool running() const { return service_.has_value(); }
  WebSite web_site() { return service_->web_site(); }
  const LatestResults& latest() { return *web_site().latest; }

  std::string settings;  ///< For the next start.
  LogCapture log;
  TempDir folder;
  std::map<std::string, Sniffer> sniffers;
  Duration elapsed{};
  Duration clock_error{};  ///< Of the service's clock.
  bool connected = true;   ///< Whether the service reaches the broker.
  std::vector<MqttMessage> published;
  std::function<void(const MqttMessage&)> on_publish;
  std::function<void()> each_second;

 private:
  struct Link final : Transport {
    explicit Link(SteppedSite& owner) : site(owner) {}
    void start(SiteInput& /*site*/) override {}
    void publish(MqttMessage message) override {
      if (site.on_publish) site.on_publish(message);
      site.published.push_back(std::move(message));
    }
    void pulse() override {}
    void stop() override {}
    Health health() const override { return {site.connected ? "" : "Not connected to the MQTT broker."}; }

    SteppedSite& site;
  };

  void run_sniffer(const std::string& name, Sniffer& sniffer) {
    if (!sniffer.batcher) return;
    const Instant instant{true_time(), elapsed};
    std::vector<Record> records;
    const int device = static_cast<int>(elapsed / 1s % 20);
    const auto hear = [&](int id, int signal) {
      records.push_back({.time = instant.wall - 500ms,
                         .id = static_cast<std::uint64_t>(id),
                         .signal = static_cast<std::int8_t>(signal)});
    };
    if (device < sniffer.people) hear(1 + device, sniffer.signal + device);
    if (device < sniffer.neighbours) hear(101 + device, sniffer.neighbour_signal + device);
    sniffer.batcher->advance(instant, records);
    while (sniffer.linked && !sniffer.batcher->settled()) {
      send("ratecount/lab/probes/" + name, write_batch(*sniffer.batcher->next(instant)));
      sniffer.batcher->acknowledged();
    }
  }

  void exchange() {
    for (; !queued_.empty(); queued_.pop_front())
      service_->receive({queued_.front().topic, queued_.front().payload}, now());
    service_->tick(now());
    settle();
  }

  void settle() {
    io_.restart();
    io_.poll();
  }

  Link link_{*this};
  std::uint64_t sessions_ = 0;
  std::deque<MqttMessage> queued_;
  boost::asio::io_context io_;
  std::optional<SiteService> service_;
};

/// The manual's record by hand, at any time.
inline std::string record_by_hand(Time time) {
  return fmt::format(
      R"({{"v":1,"replay":true,"end":true,"records":[{{"t":{:.1f},"id":"5f1c0b7e9a3d2c48","rssi":-43}}]}})",
      to_seconds(time.time_since_epoch()));
}

inline std::string state_topic(const std::string& place) {
  return home_assistant_state_topic({}, "lab", place);
}

}  // namespace ratecount::test
