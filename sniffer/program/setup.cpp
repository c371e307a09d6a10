#include "sniffer/program/setup.hpp"

#include <cstdlib>
#include <random>

#include "common/files.hpp"

namespace ratecount {
namespace {

std::string environment_text(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

}  // namespace

IgnoreList load_ignore_list(const SnifferOptions& options) {
  IgnoreList ignore;
  for (const std::string& path : options.ignore_files) ignore.add_file(path);
  return ignore;
}

Pseudonymiser load_pseudonymiser(const SnifferOptions& options) {
  IgnoreList ignore = load_ignore_list(options);
  const SiteKey key = options.key_file.empty() ? SiteKey::random() : SiteKey::load(options.key_file);
  Pseudonymiser pseudonymiser(key, options.rotate_at, std::move(ignore));
  if (options.no_sequence_numbers) pseudonymiser.leave_out_sequence_numbers();
  return pseudonymiser;
}

MqttSettings load_mqtt_settings(const SnifferOptions& options) {
  MqttSettings settings = options.mqtt;
  if (settings.username.empty()) settings.username = environment_text("RATECOUNT_MQTT_USERNAME");
  settings.password = options.password_file.empty()
                          ? environment_text("RATECOUNT_MQTT_PASSWORD")
                          : read_secret_file(options.password_file, "password file");
  check_mqtt_settings(settings);
  return settings;
}

std::vector<SourceWatch> make_watches(const SnifferOptions& options) {
  std::vector<SourceWatch> watches;
  const auto watch = [&](std::unique_ptr<LiveSource> source) {
    watches.emplace_back(std::move(source), options.deaf_after);
  };
  for (const std::string& name : options.interfaces) watch(make_interface_source(name));
  for (const std::string& path : options.hostapd_sockets) watch(make_hostapd_source(path));
  for (const std::string& endpoint : options.tzsp_endpoints) watch(make_tzsp_source(endpoint));
  for (const std::string& path : options.streams) watch(make_stream_source(path));
  for (const std::string& path : options.ubus_streams) watch(make_ubus_source(path));
  if (!options.read.empty()) watch(make_playback_source(options.read, options.speed.value_or(1)));
  return watches;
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

void log_summary(const FrameCounts& counts, const Pseudonymiser& pseudonymiser) {
  log_info(
      "{} frames: {} probe requests ({} without a signal, {} on the ignore list), {} of other types, "
      "{} sent by the radio itself, {} damaged",
      counts.frames(), counts.probes, counts.without_signal, pseudonymiser.ignored(), counts.other_type,
      counts.own, counts.damaged());
}

}  // namespace ratecount
