#include "sniffer/program/loading.hpp"

#include <algorithm>
#include <cstdlib>
#include <random>

#include "common/files.hpp"
#include "sniffer/sources/interfaces.hpp"

namespace ratecount::sniffer {
namespace {

std::string environment_text(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

}  // namespace

IgnoreList load_ignore_list(const SnifferOptions& options) {
  IgnoreList ignore;
  for (const std::string& path : options.ignore_files) {
    if (!ignore.add_file(path)) log_warning("{}", empty_list_warning(path));
  }
  return ignore;
}

Pseudonymiser load_pseudonymiser(const SnifferOptions& options) {
  IgnoreList ignore = load_ignore_list(options);
  const SiteKey key = options.key_file.empty() ? SiteKey::random() : SiteKey::load(options.key_file);
  Pseudonymiser pseudonymiser(key, options.rotate_at, std::move(ignore));
  pseudonymiser.leave_out_sequence_numbers();
  return pseudonymiser;
}

MqttSettings load_mqtt_settings(const SnifferOptions& options) {
  MqttSettings settings = options.mqtt;
  if (settings.username.empty()) settings.username = environment_text("RATECOUNT_MQTT_USERNAME");
  settings.password = options.password_file.empty()
                          ? environment_text("RATECOUNT_MQTT_PASSWORD")
                          : read_secret_file(options.password_file, "password file");
  const auto named =
      std::ranges::find_if(options.senders, [](const auto& sender) { return !sender.sensor.empty(); });
  check_mqtt_settings(named == options.senders.end() ? settings
                                                     : mqtt_settings_for(named->sensor, options, settings));
  return settings;
}

MqttSettings mqtt_settings_for(const std::string& sensor, const SnifferOptions& options,
                               MqttSettings settings) {
  const bool names_sensors = std::ranges::any_of(
      options.senders, [](const ConfiguredSender& sender) { return !sender.sensor.empty(); });
  if (names_sensors && settings.username.empty() && !settings.password.empty()) settings.username = sensor;
  return settings;
}

SnifferOptions with_monitors_by_default(SnifferOptions options) {
  if (options.live_source_count() > 0 || !options.read.empty()) return options;
  const std::vector<Interface> all = list_interfaces();
  const bool any_up = std::ranges::any_of(all, [](const Interface& one) { return one.monitor && one.up; });
  for (const Interface& interface : all) {
    if (interface.monitor && (interface.up || !any_up)) options.interfaces.push_back(interface.name);
  }
  if (options.interfaces.empty()) throw UserError("no interface is in monitor mode", monitor_remedy(all));
  return options;
}

std::vector<LiveSensor> make_sensors(const SnifferOptions& options, const Pseudonymiser& pseudonymiser) {
  std::vector<LiveSensor> sensors;
  const auto watch = [&](std::unique_ptr<LiveSource> source, const std::string& own_name = {}) {
    const std::string& name = own_name.empty() ? options.sensor : own_name;
    const auto found = std::ranges::find(sensors, name, &LiveSensor::name);
    LiveSensor& sensor =
        found != sensors.end() ? *found : sensors.emplace_back(LiveSensor{name, pseudonymiser});
    sensor.watches.emplace_back(std::move(source), options.deaf_after);
  };
  // These come first, so that the source that reads a shared socket is polled before the others.
  std::vector<IpAddress> senders(options.senders.size());
  std::ranges::transform(options.senders, senders.begin(), &ConfiguredSender::address);
  for (const DatagramEndpoint& endpoint : options.endpoints) {
    auto sources = make_datagram_sources(endpoint, senders);
    for (std::size_t at = 0; at < sources.size(); ++at) {
      watch(std::move(sources[at]), options.senders[at].sensor);
    }
  }
  for (const std::string& name : options.interfaces) watch(make_interface_source(name));
  for (const std::string& path : options.hostapd_sockets) watch(make_hostapd_source(path));
  for (const std::string& path : options.streams) watch(make_stream_source(path));
  for (const std::string& path : options.ubus_streams) watch(make_ubus_source(path));
  if (!options.read.empty()) watch(make_playback_source(options.read, options.speed.value_or(1)));
  return sensors;
}

Sender make_sender(const Pseudonymiser& pseudonymiser) {
  std::random_device random;
  return {.session = std::uniform_int_distribution<std::uint64_t>(1)(random),
          .key_id = pseudonymiser.key_id()};
}

SnifferTotals make_totals(const FrameCounts& counts, const Pseudonymiser& pseudonymiser,
                          std::uint64_t missed) {
  return {.frames = counts.frames(),
          .damaged = counts.damaged(),
          .ignored = counts.own + pseudonymiser.ignored(),
          .missed = missed};
}

void log_summary(const FrameCounts& counts, const Pseudonymiser& pseudonymiser, std::string_view lead) {
  log_info(
      "{}{} frames: {} probe requests ({} without a signal, {} on the ignore list), {} of other types, "
      "{} sent by the radio itself, {} damaged",
      lead, counts.frames(), counts.probes, counts.without_signal, pseudonymiser.ignored(), counts.other_type,
      counts.own, counts.damaged());
}

}  // namespace ratecount::sniffer
