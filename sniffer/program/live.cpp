#include <algorithm>
#include <deque>
#include <utility>

#include "common/log.hpp"
#include "sniffer/batching/live_batcher.hpp"
#include "sniffer/program/commands.hpp"
#include "sniffer/program/listener.hpp"
#include "sniffer/program/loading.hpp"
#include "sniffer/program/printing.hpp"
#include "sniffer/program/privileges.hpp"
#include "sniffer/program/publisher.hpp"
#include "sniffer/program/system.hpp"

namespace ratecount::sniffer {
namespace {

/// Logs losses as they grow, once a minute at most.
class LossLog {
 public:
  void update(Duration now, std::uint64_t missed, std::uint64_t overflow, std::uint64_t not_kept) {
    if (now < quiet_until_ || (missed == missed_ && overflow == overflow_ && not_kept == not_kept_)) return;
    quiet_until_ = now + std::chrono::minutes{1};
    if (std::exchange(missed_, missed) != missed) {
      log_warning("the kernel has dropped {} frames that came faster than they were read", missed);
    }
    if (std::exchange(overflow_, overflow) != overflow) {
      log_warning(
          "the outage buffer is full, and its oldest {} records are lost. Bring the broker back, or raise "
          "--buffer-mb.",
          overflow);
    }
    if (std::exchange(not_kept_, not_kept) != not_kept) {
      log_warning(
          "the service has been away for so long that {} records could not be kept for it. They are lost if "
          "the broker's queue is full too. Start the service, or raise max_queued_messages at the broker.",
          not_kept);
    }
  }

 private:
  Duration quiet_until_{};
  std::uint64_t missed_ = 0;
  std::uint64_t overflow_ = 0;
  std::uint64_t not_kept_ = 0;
};

/// One sensor's way to the broker. Each has its own connection, and so its own account and its own will.
class SensorUplink {
 public:
  SensorUplink(const LiveSensor& sensor, const SnifferOptions& options, const MqttSettings& mqtt,
               Instant start)
      : sensor_(&sensor),
        batcher_(make_sender(sensor.pseudonymiser), start,
                 {.buffer_bytes = options.buffer_bytes, .lag = sensor.lag()}),
        publisher_(mqtt_settings_for(sensor.name, options, mqtt), options.site, sensor.name, batcher_) {}

  /// Takes what the sensor has just heard.
  void advance(bool last) {
    const SnifferTotals totals = make_totals(sensor_->counts(), sensor_->pseudonymiser, sensor_->missed());
    publisher_.change([&] {
      const Instant now = read_instant();
      batcher_.advance(now, sensor_->records, sensor_->hearing, totals);
      if (last) batcher_.finish(now);
      if (last && batcher_.service() == ServiceState::away) {
        log_warning(
            "the sniffer ends while the service is away, so only the broker's queue keeps its batches");
      }
      losses_.update(now.uptime, totals.missed, batcher_.buffer().overflow(), batcher_.not_kept());
    });
  }

  /// Whether the broker acknowledged everything in time.
  bool flush(const std::function<bool()>& out_of_time) {
    return publisher_.wait_until([&] { return batcher_.settled(); }, out_of_time);
  }

 private:
  const LiveSensor* sensor_;
  LiveBatcher batcher_;
  Publisher publisher_;
  LossLog losses_;
};

/// After a signal there is little time. After the end of the input it is worth waiting for a reconnect.
bool flush_live(std::deque<SensorUplink>& uplinks) {
  constexpr Duration kFlushAfterEnd = std::chrono::seconds{30};
  const Duration start = read_instant().uptime;
  const auto out_of_time = [&] {
    return read_instant().uptime - start > (stop_request().wait() ? kFlushAfterSignal : kFlushAfterEnd);
  };
  return std::ranges::all_of(uplinks, [&](SensorUplink& uplink) { return uplink.flush(out_of_time); });
}

int publish_live(Listener& listener, const SnifferOptions& options, const MqttSettings& mqtt, Instant start) {
  std::deque<SensorUplink> uplinks;
  for (const LiveSensor& sensor : listener.sensors()) uplinks.emplace_back(sensor, options, mqtt, start);
  for (bool last = false; !last;) {
    last = stop_request().wait();
    listener.listen();
    last = last || listener.ended();
    for (SensorUplink& uplink : uplinks) uplink.advance(last);
  }
  if (flush_live(uplinks)) return 0;
  log_warning("the broker has not acknowledged the last batches, so they are lost");
  return stop_request().wait() ? 0 : 1;
}

int print_live(Listener& listener) {
  RecordPrinter printer;
  const auto print = [&](const LiveSensor& sensor) { return printer.print(sensor.records); };
  for (bool last = false; !last && !listener.ended();) {
    last = stop_request().wait();
    listener.listen();
    if (!std::ranges::all_of(listener.sensors(), print)) break;
  }
  printer.finish();
  return 0;
}

}  // namespace

int run_live(const SnifferOptions& options) {
  MqttSettings mqtt = options.print ? MqttSettings{} : load_mqtt_settings(options);
  const Instant start = read_instant();
  Listener listener(make_sensors(options, load_pseudonymiser(options)));
  drop_privileges(options, mqtt);
  const int status = options.print ? print_live(listener) : publish_live(listener, options, mqtt, start);
  for (const LiveSensor& sensor : listener.sensors()) {
    log_summary(sensor.counts(), sensor.pseudonymiser,
                listener.sensors().size() > 1 ? sensor.name + ": " : "");
  }
  return status;
}

}  // namespace ratecount::sniffer
