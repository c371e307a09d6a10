#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "common/files.hpp"
#include "processor/tools/captures/recording.hpp"
#include "schemas/batch_writer.hpp"
#include "tests/service/readback.hpp"
#include "tests/support/broker.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/mqtt_clients.hpp"
#include "tests/support/paths.hpp"

namespace ratecount::test {

using testing::HasSubstr;
using testing::Not;

/// The lines of mosquitto.conf that load the plugin.
inline std::vector<std::string> plugin_lines(const std::string& config) {
  return {"plugin " + plugin_library().string(), "plugin_opt_config " + config};
}

/// The real programs of one site "lab", between a real InfluxDB and a broker that the test supplies.
class Pipeline : public testing::Test {
 protected:
  Pipeline() { run_or_throw({sniffer_program(), "--create-key", key_}); }

  /// Simulated, and across the rotation at 03:00.
  std::string simulated(const std::string& name = "capture", const std::string& duration = "4h") const {
    run_or_throw({ratecount_program(), "simulate", "--start", "2025-01-06T01:00:00Z", "--duration", duration,
                  "--seed", std::to_string(name.size()), "-o", folder_ / name});
    return folder_ / name;
  }

  /// `mqtt` is the body of [mqtt], and `rest` follows it.
  void configure(const std::string& mqtt, const std::string& rest = "") const {
    folder_.write("site.toml",
                  fmt::format("site = \"lab\"\n[http]\nlisten = \"127.0.0.1:{}\"\n[influxdb]\nurl = \"{}\"\n"
                              "database = \"counts\"\n[mqtt]\n{}\n{}",
                              page_, influx_.url(), mqtt, rest));
  }
  void configure(const Broker& broker, const std::string& rest = "") const {
    configure("url = \"" + broker.url() + "\"", rest);
  }

  void launch() { service_.emplace(Command{ratecount_program(), "serve", "--config", config_}); }
  void serve() {
    launch();
    ASSERT_TRUE(service_->wait_for_output("listening on")) << service_->err();
  }

  Command replay(const std::string& url, const std::string& capture, const std::string& sensor = "ap") const {
    return {sniffer_program(), "--read", capture,      "--broker", url, "--site", "lab",
            "--sensor",        sensor,   "--key-file", key_};
  }

  /// What a sniffer would publish for the capture, in small batches.
  static std::vector<MqttMessage> messages_of(const std::string& capture, const std::string& site = "lab") {
    constexpr std::ptrdiff_t kSize = 100;
    std::vector<MqttMessage> messages;
    for (const auto& [sensor, whole] : load_recording({{"ap", capture}}, {}).batches) {
      for (std::ptrdiff_t from = 0; from < std::ssize(whole.records); from += kSize) {
        const bool last = from + kSize >= std::ssize(whole.records);
        Batch part{.session = 7, .number = messages.size() + 1, .since = whole.since, .replay = true};
        part.records.assign(whole.records.begin() + from,
                            last ? whole.records.end() : whole.records.begin() + from + kSize);
        part.until = last ? whole.until : std::min(*whole.until, part.records.back().time);
        part.end = last && whole.end;
        messages.push_back({"ratecount/" + site + "/probes/ap", write_batch(part)});
      }
    }
    return messages;
  }

  Rows counted(const Command& inputs) const {
    Command command{ratecount_program(), "count", "--config", config_};
    command.insert(command.end(), inputs.begin(), inputs.end());
    Rows rows = lines_of(run_or_throw(command));
    rows.erase(rows.begin());
    std::ranges::sort(rows);
    return rows;
  }

  void expect_stored(const Rows& expected, const std::string& site = "lab") const {
    ASSERT_GT(expected.size(), 15U);
    EXPECT_TRUE(wait_until([&] { return stored_rows(influx_, site).size() >= expected.size(); }))
        << (service_ ? service_->err() : "");
    EXPECT_EQ(stored_rows(influx_, site), expected);
  }

  TempDir folder_;
  const std::string config_ = folder_ / "site.toml";
  const std::string key_ = folder_ / "site.key";
  const std::uint16_t page_ = free_port();
  Influx influx_;
  std::optional<Process> service_;
};

}  // namespace ratecount::test
