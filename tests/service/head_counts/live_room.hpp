#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <atomic>
#include <boost/json/parse.hpp>

#include "schemas/batch_writer.hpp"
#include "tests/service/readback.hpp"
#include "tests/service/running_service.hpp"
#include "tests/support/broker.hpp"
#include "tests/support/log_capture.hpp"
#include "tests/support/mqtt_clients.hpp"

namespace ratecount::test {

using namespace std::chrono_literals;

inline const std::string kRoomToken = "a+long/token&for=tests";

inline boost::json::array listed_head_counts(std::uint16_t port) {
  const HttpReply reply = http_get(port, "/api/v1/headcounts", {{"Authorization", "Bearer " + kRoomToken}});
  return boost::json::parse(reply.body).at("headcounts").as_array();
}

inline std::vector<double> listed_people(std::uint16_t port) {
  std::vector<double> people;
  for (const auto& count : listed_head_counts(port)) people.push_back(count.at("people").to_number<double>());
  return people;
}

/// The service in this process, on an injected clock and a real broker. Its area "Café" is uncalibrated, and
/// has heard 12 devices inside and 30 weak ones outside for half an hour.
class LiveRoom : public testing::Test {
 protected:
  static constexpr Time kOpening = std::chrono::sys_days{std::chrono::year{2026} / 3 / 2} + 10h;

  LiveRoom() : LiveRoom("[[area]]\nname = \"Café\"\nsensors = [\"a\"]\n") { hear_until(30min); }
  /// A site that has heard nothing. `rest` follows the keys of [http].
  explicit LiveRoom(std::string rest) : rest_(std::move(rest)) { start(); }

  void start() {
    const std::string text = fmt::format(
        "site = \"shop\"\nmqtt.url = \"{}\"\n[http]\nlisten = \"127.0.0.1:{}\"\nallowed_hosts = []\ntoken = "
        "\"{}\"\n"
        "{}",
        broker_.url(), page_, kRoomToken, rest_);
    service_.emplace(text, folder_ / "site.toml", [this] { return kOpening + elapsed_.load(); });
    wait_for_clock();
  }

  void stop() { service_.reset(); }

  void wait_for_clock() {
    const double now = to_seconds((kOpening + elapsed_.load()).time_since_epoch());
    ASSERT_TRUE(wait_until([&] { return metric(page_, "clock_seconds") == now; }));
  }

  void hear_until(Duration end) {
    report_until(end);
    ASSERT_TRUE(wait_until([this] { return area().at("stale") == false; }));
  }

  /// Moves the clock, and sends what the sensor has heard meanwhile. Each device probes once a minute.
  void report_until(Duration end) {
    elapsed_ = end + 10s;
    wait_for_clock();
    const Time now = kOpening + elapsed_.load();
    Batch batch{
        .session = 1, .number = ++batches_, .sent = now, .uptime = elapsed_, .since = kOpening, .until = now};
    for (; heard_ < now; heard_ += 1s) {
      const auto device = static_cast<std::uint64_t>((heard_ - kOpening) / 1s % 60);
      if (device >= 42) continue;
      batch.records.push_back(
          {.time = heard_, .id = 1 + device, .signal = static_cast<std::int8_t>(device < 12 ? -50 : -80)});
    }
    send({{"ratecount/shop/probes/a", write_batch(batch)}});
  }

  /// Returns once the service has journalled the messages.
  void send(const std::vector<MqttMessage>& messages) {
    const double expected = metric(page_, "messages_total") + static_cast<double>(messages.size());
    publish_all(broker_.settings(), messages);
    ASSERT_TRUE(wait_until([&] { return metric(page_, "messages_total") >= expected; }));
    settle();
  }

  /// Returns once the service has applied all that the broker had for it, which a tick follows.
  void settle() {
    elapsed_ = elapsed_.load() + 1s;
    wait_for_clock();
  }

  boost::json::value area() const {
    return boost::json::parse(http_get(page_, "/api/v1/areas").body).at_pointer("/areas/0");
  }

  LogCapture log_;
  TempDir folder_;
  Broker broker_;
  const std::uint16_t page_ = free_port();
  std::atomic<Duration> elapsed_{};

 private:
  std::string rest_;
  Time heard_ = kOpening;
  std::uint64_t batches_ = 0;
  std::optional<RunningService> service_;
};

}  // namespace ratecount::test
