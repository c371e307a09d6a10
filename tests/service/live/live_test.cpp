// The live service in this process, on an injected clock, between a real broker and a real InfluxDB.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>

#include "common/files.hpp"
#include "common/mqtt/queued_publisher.hpp"
#include "schemas/batch_writer.hpp"
#include "sniffer/batching/live_batcher.hpp"
#include "tests/service/readback.hpp"
#include "tests/service/running_service.hpp"
#include "tests/service/state_files.hpp"
#include "tests/support/broker.hpp"
#include "tests/support/json_schema.hpp"
#include "tests/support/log_capture.hpp"
#include "tests/support/mqtt_clients.hpp"

namespace ratecount::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

constexpr Time kMidnight = std::chrono::sys_days{std::chrono::year{2025} / 1 / 15};

/// The sniffer's own batcher, hearing a crowd of devices that each probe once a minute.
struct LiveSniffer {
  explicit LiveSniffer(std::uint64_t session) : batcher({session, 1}, {kMidnight, {}}) {}

  void hear(Duration uptime) {
    const auto second = static_cast<std::uint64_t>(uptime / 1s);
    std::vector<Record> records;
    if (second % 60 < devices)
      records.push_back({.time = kMidnight + uptime + skew - 500ms, .id = first_id + second % 60});
    batcher.advance({kMidnight + uptime + skew, uptime}, records);
  }

  LiveBatcher batcher;
  std::uint64_t devices = 10;
  std::uint64_t first_id = 1;
  Duration skew{};
  bool linked = true;
};

class LiveSite {
 public:
  LiveSite(const Influx& influx, std::string site, std::string extra = "")
      : influx_(influx), site_(std::move(site)), extra_(std::move(extra)) {
    sniffers.try_emplace("a", 1);
    sniffers.try_emplace("b", 2);
    publisher_.start();
    start();
  }

  void start() {
    const std::string text = fmt::format(
        "site = \"{}\"\nhttp.listen = \"127.0.0.1:{}\"\nmqtt.url = \"{}\"\ninfluxdb = {{url = \"{}\", "
        "database = \"counts\"}}\n"
        "[[area]]\nname = \"hall\"\nsensors = [\"a\", \"b\"]\nwindow = \"10m\"\nstep = \"5m\"\nexclude_fixed "
        "= false\n{}",
        site_, page, broker.url(), influx_.url(), extra_);
    service_.emplace(text, folder / "site.toml", [this] { return kMidnight + elapsed_.load(); });
    expected_messages_ = 0;
    wait_for_clock();
  }

  void stop() { service_.reset(); }

  /// Lets time pass, with the sniffers sending what they have after each stride.
  void run_until(Duration end, Duration stride = 1min) {
    while (elapsed_.load() < end) {
      pass(stride);
      exchange();
    }
  }

  /// Lets time pass without any traffic.
  void pass(Duration time) {
    for (Duration second = 1s; second <= time; second += 1s) {
      for (auto& [name, sniffer] : sniffers) sniffer.hear(elapsed_.load() + second);
    }
    elapsed_ = elapsed_.load() + time;
  }

  void exchange() {
    wait_for_clock();
    send_due();
    ASSERT_TRUE(wait_until([this] { return metric(page, "messages_total") >= expected_messages_; }));
  }

  /// Stops the service for that long. The sniffers go on sending, and hear of it only after `unnoticed`.
  void stop_for(Duration length, Duration unnoticed) {
    stop();
    for (Duration away{}; away < length; away += 1s) {
      for (auto& [name, sniffer] : sniffers) {
        if (away == unnoticed) sniffer.batcher.service_left();
      }
      pass(1s);
      send_due();
    }
    ASSERT_TRUE(publisher_.flush(kPatience));
    start();
    expected_messages_ = metric(page, "messages_total");
    for (auto& [name, sniffer] : sniffers) sniffer.batcher.service_returned(now_of(sniffer));
  }

  void send(std::string topic, std::string payload) {
    publisher_.publish({std::move(topic), std::move(payload)});
    ++expected_messages_;
  }

  /// After one more tick, and once InfluxDB has everything.
  Rows rows() {
    pass(1s);
    wait_for_clock();
    EXPECT_TRUE(wait_until([this] { return metric(page, "influxdb_waiting") == 0; }));
    return stored_rows(influx_, site_);
  }

  TempDir folder;
  Broker broker{{.config = {"max_queued_messages 1000"}, .persistence = true}};  // As on Debian.
  const std::uint16_t page = free_port();
  std::map<std::string, LiveSniffer> sniffers;

 private:
  Instant now_of(const LiveSniffer& sniffer) const {
    return {kMidnight + elapsed_.load() + sniffer.skew, elapsed_};
  }

  void send_due() {
    for (auto& [name, sniffer] : sniffers) {
      if (!sniffer.linked) continue;
      while (const auto batch = sniffer.batcher.next(now_of(sniffer))) {
        send("ratecount/" + site_ + "/probes/" + name, write_batch(*batch));
        sniffer.batcher.acknowledged();
      }
    }
  }

  void wait_for_clock() const {
    const double now = to_seconds((kMidnight + elapsed_.load()).time_since_epoch());
    ASSERT_TRUE(wait_until([&] { return metric(page, "clock_seconds") >= now; }));
  }

  const Influx& influx_;
  std::string site_;
  std::string extra_;
  std::atomic<Duration> elapsed_{};
  double expected_messages_ = 0;
  QueuedPublisher publisher_{broker.settings(), {.longest_wait = 250ms}};
  std::optional<RunningService> service_;
};

class Live : public testing::Test {
 protected:
  Rows undisturbed(Duration end, Duration stride) {
    LiveSite calm(influx_, "calm");
    calm.run_until(end, stride);
    return calm.rows();
  }

  LogCapture log_;
  Influx influx_;
};

TEST_F(Live, ABrokerAwayForAnHourCostsNothing) {
  const Rows expected = undisturbed(92min, 4min);
  ASSERT_EQ(expected.size(), 18U);
  LiveSite site(influx_, "lab");
  site.run_until(20min, 4min);
  site.broker.stop();
  site.pass(60min);
  site.broker.start();
  site.sniffers.at("b").linked = false;  // It reconnects a little later.
  site.run_until(80min + 10s, 5s);
  site.sniffers.at("b").linked = true;
  site.run_until(92min, 10s);
  EXPECT_EQ(site.rows(), expected);
}

TEST_F(Live, TenSniffersLoseNothingInTenMinutesWithoutTheService) {
  const auto rows_of = [&](const std::string& name, bool stops) {
    LiveSite site(influx_, name, "[[area]]\nname = \"all\"\nwindow = \"2m\"\nstep = \"1m\"\n");
    for (std::uint64_t number = 3; number <= 10; ++number)
      site.sniffers.try_emplace(std::to_string(number), number);
    std::uint64_t first_id = 0;
    for (auto& [sensor, sniffer] : site.sniffers) {
      sniffer.devices = 60;  // A batch every second.
      sniffer.first_id = first_id += 100;
    }
    site.run_until(5min, 20s);
    if (stops) site.stop_for(10min, 45s);
    if (stops) site.run_until(15min + 20s, 1s);
    site.run_until(20min, 20s);
    EXPECT_THAT(http_get(site.page, "/metrics").body,
                testing::Not(testing::ContainsRegex("batches_lost_total[^ ]* [1-9]")));
    return site.rows();
  };
  const Rows expected = rows_of("calm", false);
  ASSERT_GE(expected.size(), 20U);
  EXPECT_EQ(rows_of("lab", true), expected);
}

TEST_F(Live, InfluxDbAwayForADayCostsNothing) {
  const Rows expected = undisturbed(25h, 1h);
  ASSERT_EQ(expected.size(), 299U);
  LiveSite site(influx_, "lab");
  site.run_until(1h, 1h);
  influx_.stop();
  site.run_until(12h, 1h);
  site.stop();
  site.start();
  site.run_until(25h, 1h);
  EXPECT_LT(metric(site.page, "journal_bytes"), 200'000);  // Checkpoints have gone on meanwhile.
  influx_.start();
  EXPECT_EQ(site.rows(), expected);
}

TEST_F(Live, WrongClocksAreCorrectedAndReported) {
  const Rows expected = undisturbed(31min, 1min);
  LiveSite site(influx_, "lab");
  for (const Duration skew : {Duration{1h}, Duration{-10min}, Duration{0s}}) {
    site.sniffers.at("b").skew = skew;
    site.run_until(skew == 1h ? 10min : skew == 0s ? 31min : 20min);
  }
  EXPECT_EQ(site.rows(), expected);
  EXPECT_THAT(log_.text(), HasSubstr("the clock of the sensor \"b\" is 1h ahead"));
  EXPECT_THAT(
      influx_.query("counts", "SELECT min(skew) FROM sensor_health WHERE site = 'lab'").at(0).at("min"),
      "-600");
}

TEST_F(Live, DeadSensorsGiveDegradedThenNoDataAndTheSafeState) {
  LiveSite site(influx_, "lab",
                "ratio = 1\n[[trigger]]\nname = \"fan\"\narea = \"hall\"\ntopic = "
                "\"fan\"\n[[trigger.level]]\non = 50\n");
  const Subscriber listener(site.broker.settings(), {"ratecount/lab/occupancy/hall", "fan"});
  site.run_until(16min);
  site.sniffers.at("b").linked = false;
  site.run_until(26min);
  site.sniffers.at("a").linked = false;
  site.run_until(40min);

  const Rows rows = site.rows();
  ASSERT_EQ(rows.size(), 5U);
  EXPECT_THAT(rows[2], testing::AllOf(HasSubstr("00:15:00Z,hall,10,"), testing::EndsWith("ok")));
  EXPECT_THAT(rows[4], testing::AllOf(HasSubstr("00:25:00Z,hall,10,"), testing::EndsWith("degraded")));
  EXPECT_TRUE(listener.wait_for("ratecount/lab/occupancy/hall", R"("people":null)"));
  EXPECT_EQ(validate_json("occupancy", listener.payloads("ratecount/lab/occupancy/hall")), "");
  EXPECT_TRUE(listener.wait_for("fan", "on"));
  EXPECT_THAT(listener.payloads("fan"), testing::ElementsAre("off", "on"));
  EXPECT_THAT(log_.text(), HasSubstr("the sensor \"b\" has stopped reporting"));
}

TEST_F(Live, ABacklogsTriggerChangesAreStoredButNotActedOn) {
  LiveSite site(
      influx_, "lab",
      "ratio = 1\n[[trigger]]\nname = \"fan\"\narea = \"hall\"\ntopic = \"fan\"\n[[trigger.level]]\non = "
      "20\noff = 15\n");
  const Subscriber listener(site.broker.settings(), {"fan"});
  site.run_until(11min);
  for (const std::uint64_t devices : {40U, 10U, 40U, 10U, 40U}) {
    for (auto& [name, sniffer] : site.sniffers) sniffer.devices = devices;
    site.pass(30min);
  }
  site.run_until(170min);
  site.rows();
  EXPECT_EQ(influx_.query("counts", "SELECT level FROM trigger").size(), 6U);
  ASSERT_TRUE(listener.wait_for("fan", "on"));
  EXPECT_THAT(listener.payloads("fan"), testing::ElementsAre("off", "on"));
}

TEST_F(Live, ACamerasCountCalibratesAndSurvivesARestart) {
  LiveSite site(influx_, "lab", "camera.topic = \"frigate/hall/person\"\n");
  site.send("frigate/hall/person", "5");
  site.send("frigate/hall/person", "many");
  site.exchange();
  EXPECT_EQ(metric(site.page, "messages_refused_total"), 1);
  site.run_until(30min, 30s);
  site.stop();
  site.start();
  site.run_until(52min, 30s);
  EXPECT_THAT(site.rows().back(), testing::ContainsRegex("00:50:00Z,hall,10,[0-9.]+,5,"));
}

// The privacy page allows 33 minutes after a device was last heard, and 5 more for the checkpoint.
TEST_F(Live, ARunningServiceDeletesThePseudonymOfADeviceThatHasLeft) {
  constexpr std::uint64_t kVisitor = 0x5f1c'0b7e'9a3d'2c48;
  LiveSite site(influx_, "lab");
  const auto holds_visitor = [&](const std::string& bytes) {
    return bytes.find(stored_pseudonym(kVisitor)) != std::string::npos;
  };
  for (auto& [name, sniffer] : site.sniffers) sniffer.first_id = kVisitor;
  site.run_until(12min);
  site.stop();
  ASSERT_TRUE(holds_visitor(plain_bytes_of(site.folder / "state/checkpoint")));

  site.start();
  site.run_until(14min);
  for (auto& [name, sniffer] : site.sniffers) sniffer.first_id = 1;
  site.run_until(14min + 153min + 5min);
  // The clock now stands still, so this waits only for a checkpoint that is being written.
  EXPECT_TRUE(wait_until([&] { return !holds_visitor(all_files_in(site.folder / "state")); }));
}

}  // namespace
}  // namespace ratecount::test
