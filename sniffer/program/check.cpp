#include <sys/timex.h>

#include <algorithm>
#include <array>
#include <future>
#include <set>
#include <thread>

#include "common/clock.hpp"
#include "common/mqtt/session.hpp"
#include "common/time_text.hpp"
#include "sniffer/program/commands.hpp"
#include "sniffer/program/loading.hpp"
#include "sniffer/program/privileges.hpp"
#include "sniffer/program/system.hpp"
#include "sniffer/sources/interfaces.hpp"

namespace ratecount::sniffer {
namespace {

constexpr std::chrono::seconds kListenFor{5};
constexpr const char* kClockRemedy =
    "Turn time synchronisation on with `timedatectl set-ntp true`, or on OpenWrt `service sysntpd restart`";

void report(std::string_view outcome, std::string_view subject, std::string_view text) {
  fmt::print("{:<7} {:<9} {}\n", outcome, subject, text);
  std::fflush(stdout);
}

/// Runs a test that reports its own success, and reports the UserError that it throws.
bool passes(std::string_view subject, const std::function<void()>& test) {
  try {
    test();
    return true;
  } catch (const UserError& error) {
    report("FAILED", subject, error.what());
    return false;
  }
}

void print_interfaces(const std::vector<Interface>& all, bool with_advice) {
  for (const Interface& interface : all) {
    if (interface.monitor) {
      report("found", "interface",
             interface.name + (interface.up ? " is usable" : " is usable once it is up"));
    } else if (!interface.radio.empty()) {
      const std::string advice =
          ". To add one on its radio, run as root " + add_monitor_command(interface, all);
      report("found", "interface", interface.name + " is not a monitor" + (with_advice ? advice : ""));
    }
  }
}

/// Listens to all the sources together, until each has heard a probe or failed. Drops those that failed.
bool listen_briefly(std::vector<SourceWatch*>& watches) {
  const std::size_t given = watches.size();
  const Duration start = read_instant().uptime;
  std::erase_if(watches, [&](SourceWatch* watch) {
    return !passes("source", [&] {
      watch->open(start);
      report("ok", "source", watch->source().name() + " is open");
    });
  });
  const auto done = [](const SourceWatch* watch) {
    return watch->source().ended() || (watch->hearing() && watch->source().counts().probes > 0);
  };
  for (Duration now = start; now - start < kListenFor; now = read_instant().uptime) {
    std::erase_if(watches, [&](SourceWatch* watch) {
      return !passes("source", [&] { watch->poll(now, [](const Probe&) {}); });
    });
    if (std::ranges::all_of(watches, done)) break;
    std::this_thread::sleep_for(std::chrono::milliseconds{20});
  }
  return watches.size() == given;
}

void judge_source(const SourceWatch& watch) {
  if (!watch.alive()) throw watch.diagnosis();
  const LiveSource& source = watch.source();
  const FrameCounts& counts = source.counts();
  report("ok", "frames",
         fmt::format("{} hears frames; probe requests so far: {}", source.name(), counts.probes));
  if (counts.unverified > 0) report("warning", "frames", watch.checksum_warning());
  if (!watch.hearing()) {
    report("warning", "frames",
           fmt::format("the sensor will report no data until its first probe request. If none comes with "
                       "phones nearby: {}.",
                       source.no_probes_remedy()));
  }
  if (counts.probes > 0 && counts.without_signal == counts.probes) {
    report("warning", "signal", source.name() + " gives no signal strength, so no signal limit can apply");
  }
}

bool check_sources(SnifferOptions options) {
  print_interfaces(list_interfaces(), options.live_source_count() == 0);
  options.deaf_after.reset();
  std::vector<LiveSensor> sensors;
  if (!passes("source", [&] {
        sensors = make_sensors(with_monitors_by_default(options), Pseudonymiser(SiteKey::random()));
      })) {
    return false;
  }
  std::vector<SourceWatch*> watches;
  for (LiveSensor& sensor : sensors) {
    for (SourceWatch& watch : sensor.watches) watches.push_back(&watch);
  }
  bool passed = listen_briefly(watches);
  for (const SourceWatch* watch : watches) passed = passes("source", [&] { judge_source(*watch); }) && passed;
  return passed;
}

void check_clock() {
  constexpr std::chrono::sys_days kBeforeFirstRelease = std::chrono::year{2025} / 1 / 1;
  const Time now = system_time();
  if (now < kBeforeFirstRelease) throw UserError("the clock says " + format_time(now), kClockRemedy);
  if (timex state{}; ::adjtimex(&state) == TIME_ERROR) {
    report("warning", "clock",
           fmt::format("{} is not known to be right. {}.", format_time(now), kClockRemedy));
  } else {
    report("ok", "clock", format_time(now));
  }
}

void check_key(SnifferOptions options) {
  options.ignore_files.clear();
  const Pseudonymiser pseudonymiser = load_pseudonymiser(options);
  if (options.key_file.empty()) return report("skipped", "key", "add --key-file FILE to test it");
  report("ok", "key",
         fmt::format("its id is {:08x}, which all sniffers of the site must share", pseudonymiser.key_id()));
  using std::filesystem::perms;
  if ((std::filesystem::status(options.key_file).permissions() & perms::others_read) != perms::none) {
    report("warning", "key",
           fmt::format("every user can read it. Run `chmod o= {}`.", options.key_file.string()));
  }
}

/// Why the broker cannot be used; empty if it can.
std::string try_broker(const MqttSettings& settings) {
  std::promise<std::string> outcome;
  std::future<std::string> known = outcome.get_future();
  bool settled = false;
  const auto settle = [&](const std::string& failure) {
    if (!std::exchange(settled, true)) outcome.set_value(failure);
  };
  MqttSession session(settings, {},
                      {.on_connected = [&](const Connected&) { settle(""); }, .on_failure = settle});
  session.start();
  if (known.wait_for(std::chrono::seconds{15}) == std::future_status::ready) return known.get();
  return "the broker does not answer. Check its address and the firewall.";
}

/// Tries each account on one node, and stops at the first that fails.
bool check_broker(const std::string& url, const SnifferOptions& options, MqttSettings shared) {
  shared.urls = {url};
  std::set<std::string> accounts;
  if (options.has_own_sensor()) accounts.insert(mqtt_settings_for(options.sensor, options, shared).username);
  for (const ConfiguredSender& sender : options.senders) {
    if (!sender.sensor.empty()) accounts.insert(mqtt_settings_for(sender.sensor, options, shared).username);
  }
  for (const std::string& account : accounts) {
    shared.username = account;
    const std::string failure = try_broker(shared);
    if (failure.empty()) continue;
    report("FAILED", "broker",
           fmt::format("{}{} On the broker's machine, `systemctl status mosquitto` shows whether it runs, "
                       "and `sudo tail /var/log/mosquitto/mosquitto.log` shows what it refused.",
                       accounts.size() > 1 ? "as " + account + ": " : "", failure));
    return false;
  }
  report("ok", "broker", url + " accepts the connection");
  return true;
}

bool check_brokers(const SnifferOptions& options) {
  if (options.mqtt.urls.empty()) {
    report("skipped", "broker", "add --broker URL to test it");
    return true;
  }
  bool passed = true;
  for (const std::string& url : options.mqtt.urls) {
    bool usable = false;
    passes("broker", [&] { usable = check_broker(url, options, load_mqtt_settings(options)); });
    passed = passed && usable;
  }
  return passed;
}

}  // namespace

int run_check(const SnifferOptions& options) {
  // The report says all that matters, in order.
  set_log_sink([](LogLevel, std::string_view) {});
  const std::array results{check_sources(options),
                           passes("clock", check_clock),
                           passes("key", [&] { check_key(options); }),
                           passes("ignore", [&] { load_ignore_list(options); }),
                           options.user.empty() || passes("user", [&] { check_user(options.user); }),
                           check_brokers(options)};
  set_log_sink({});
  return std::ranges::count(results, false) == 0 ? 0 : 1;
}

}  // namespace ratecount::sniffer
