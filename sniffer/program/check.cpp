#include <sys/timex.h>

#include <algorithm>
#include <array>
#include <future>
#include <thread>

#include "common/clock.hpp"
#include "common/mqtt/session.hpp"
#include "common/time_text.hpp"
#include "sniffer/program/commands.hpp"
#include "sniffer/program/privileges.hpp"
#include "sniffer/program/setup.hpp"
#include "sniffer/program/system.hpp"
#include "sniffer/sources/interfaces.hpp"

namespace ratecount {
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

void print_interfaces(const std::vector<Interface>& all) {
  for (const Interface& interface : all) {
    if (interface.monitor) {
      report("found", "interface",
             interface.name + (interface.up ? " is usable" : " is usable once it is up"));
    } else if (!interface.radio.empty()) {
      report("found", "interface",
             fmt::format("{} is not a monitor. To add one on its radio, run as root {}", interface.name,
                         add_monitor_command(interface, all)));
    }
  }
}

void check_source(SourceWatch& watch) {
  const Duration start = read_instant().uptime;
  const LiveSource& source = watch.source();
  watch.open(start);
  report("ok", "source", source.name() + " is open");
  for (Duration now = start; now - start < kListenFor && !source.ended(); now = read_instant().uptime) {
    watch.poll(now, [](const Probe&) {});
    if (watch.hearing() && source.counts().probes > 0) break;
    std::this_thread::sleep_for(std::chrono::milliseconds{50});
  }
  if (!watch.hearing()) throw watch.diagnosis();
  const FrameCounts& counts = source.counts();
  report("ok", "frames",
         fmt::format("{} hears frames; probe requests so far: {}", source.name(), counts.probes));
  if (counts.unverified > 0) report("warning", "frames", watch.checksum_warning());
  if (counts.probes > 0 && counts.without_signal == counts.probes) {
    report("warning", "signal", source.name() + " gives no signal strength, so no signal limit can apply");
  }
}

bool check_sources(SnifferOptions options) {
  const std::vector<Interface> all = list_interfaces();
  print_interfaces(all);
  if (options.live_source_count() == 0 && options.read.empty()) {
    for (const Interface& interface : all) {
      if (interface.monitor) options.interfaces.push_back(interface.name);
    }
  }
  options.deaf_after.reset();
  std::vector<SourceWatch> watches;
  bool passed = passes("source", [&] {
    watches = make_watches(options);
    if (watches.empty()) throw UserError("no interface is in monitor mode", monitor_remedy(all));
  });
  for (SourceWatch& watch : watches) passed = passes("source", [&] { check_source(watch); }) && passed;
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

/// Why the broker cannot be reached; empty if it can.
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

bool check_brokers(const SnifferOptions& options) {
  if (options.mqtt.urls.empty()) {
    report("skipped", "broker", "add --broker URL to test it");
    return true;
  }
  MqttSettings settings;
  if (!passes("broker", [&] { settings = load_mqtt_settings(options); })) return false;
  bool passed = true;
  for (const std::string& url : options.mqtt.urls) {
    settings.urls = {url};
    const std::string failure = try_broker(settings);
    passed = passed && failure.empty();
    if (failure.empty()) {
      report("ok", "broker", url + " accepts the connection");
    } else {
      const bool absent = failure.starts_with("cannot connect");
      report("FAILED", "broker",
             failure +
                 (absent ? " On its machine, try `sudo systemctl start mosquitto`."
                         : " For its side of this, run `sudo tail /var/log/mosquitto/mosquitto.log` there."));
    }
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

}  // namespace ratecount
