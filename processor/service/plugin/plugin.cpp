// Mosquitto's entry points. Everything here runs on the broker's only thread.

// The system's headers come first, so that the pragma below does not reach into them.
#include <algorithm>
#include <cstdint>
#include <ctime>
#include <memory>
#include <span>
#include <utility>

// Which of these headers declares the entry points depends on the version, and they must be visible.
#pragma GCC visibility push(default)
#include <mosquitto.h>
#if LIBMOSQUITTO_VERSION_NUMBER < 2001000
#include <mosquitto_broker.h>
#include <mosquitto_plugin.h>
#endif
#pragma GCC visibility pop

#include "common/error.hpp"
#include "common/log.hpp"
#include "processor/service/plugin/embedded_service.hpp"

namespace ratecount::service {
namespace {

constexpr int kPluginInterface = 5;

/// Brings the log lines of all threads to the broker's log.
class BrokerLog {
 public:
  BrokerLog() {
    set_log_sink([this](LogLevel level, std::string_view text) { lines_.put({level, std::string(text)}); });
  }
  BrokerLog(const BrokerLog&) = delete;
  BrokerLog& operator=(const BrokerLog&) = delete;
  ~BrokerLog() {
    set_log_sink({});
    flush();
  }

  void flush() {
    lines_.empty_into([](const auto& line) {
      const int level = line.first == LogLevel::info      ? MOSQ_LOG_INFO
                        : line.first == LogLevel::warning ? MOSQ_LOG_WARNING
                                                          : MOSQ_LOG_ERR;
      mosquitto_log_printf(level, "ratecount: %s", line.second.c_str());
    });
  }

 private:
  DroppingQueue<std::pair<LogLevel, std::string>> lines_{1000};
};

struct Plugin {
  Plugin(mosquitto_plugin_id_t* identifier, const std::string& config_file)
      : id(identifier), service(config_file) {}

  mosquitto_plugin_id_t* id;
  BrokerLog log;
  EmbeddedService service;
};

/// Passes the service's messages and log lines to the broker.
void publish_waiting(Plugin& plugin) {
  plugin.service.outgoing().empty_into([](const MqttMessage& message) {
    const int error = mosquitto_broker_publish_copy(nullptr, message.topic.c_str(),
                                                    static_cast<int>(message.payload.size()),
                                                    message.payload.data(), 1, message.retain, nullptr);
    if (error != MOSQ_ERR_SUCCESS)
      log_warning("the broker refused a message on {} (error {})", message.topic, error);
  });
  plugin.log.flush();
}

int on_message(int /*event*/, void* data, void* user) noexcept {
  auto& plugin = *static_cast<Plugin*>(user);
  const auto& message = *static_cast<const mosquitto_evt_message*>(data);
  bool refused = plugin.service.wants(message.topic);
  try {
    if (refused) {
      refused = !plugin.service.offer(
          {message.topic, {static_cast<const char*>(message.payload), message.payloadlen}});
    }
    plugin.service.turn_after_message();
    publish_waiting(plugin);
  } catch (const std::exception& error) {
    mosquitto_log_printf(MOSQ_LOG_ERR, "ratecount: %s", error.what());
  }
  // An error drops the sender's connection without an acknowledgement, so it sends the message again.
  return refused ? MOSQ_ERR_NOMEM : MOSQ_ERR_SUCCESS;
}

/// Mosquitto 2.1 ticks only when asked. If something else wakes it before the tick is due, it forgets the
/// timer, and sleeps on until its next event. It sets the timer from the sum of the two fields, but judges
/// what is due by the seconds first. So with negative seconds a tick is due on every pass, as in 2.0.
///
/// Version 2.0 ignores the fields, which it has in the same places, so a plugin built for it works in both.
void ask_for_next_tick(mosquitto_evt_tick& tick) {
  constexpr long kPauseMilliseconds = 20;
  constexpr long kSecondsBack = 2;  // The broker carries one back from the milliseconds.
  constexpr long kMilliseconds = kSecondsBack * 1000 + kPauseMilliseconds;
  tick.next_s = -kSecondsBack;
#if LIBMOSQUITTO_VERSION_NUMBER < 2001000
  tick.next_ns = kMilliseconds;
#else
  tick.next_ms = kMilliseconds;
#endif
}

int on_tick(int /*event*/, void* data, void* user) noexcept {
  ask_for_next_tick(*static_cast<mosquitto_evt_tick*>(data));
  auto& plugin = *static_cast<Plugin*>(user);
  try {
    plugin.service.turn();
    publish_waiting(plugin);
  } catch (const std::exception& error) {
    mosquitto_log_printf(MOSQ_LOG_ERR, "ratecount: %s", error.what());
  }
  return MOSQ_ERR_SUCCESS;
}

int on_reload(int /*event*/, void* /*data*/, void* user) noexcept {
  try {
    static_cast<Plugin*>(user)->service.reload();
    return MOSQ_ERR_SUCCESS;
  } catch (const std::exception&) {
    return MOSQ_ERR_NOMEM;
  }
}

constexpr std::pair<int, MOSQ_FUNC_generic_callback> kCallbacks[] = {
    {MOSQ_EVT_MESSAGE, on_message}, {MOSQ_EVT_TICK, on_tick}, {MOSQ_EVT_RELOAD, on_reload}};

std::string config_option(std::span<const mosquitto_opt> options) {
  const std::string remedy =
      "Put the line \"plugin_opt_config /path/to/ratecount.toml\" below the plugin line";
  for (const mosquitto_opt& option : options) {
    if (std::string_view(option.key) != "config")
      throw UserError(fmt::format("plugin_opt_{} is unknown", option.key), remedy);
  }
  if (options.size() != 1) throw UserError("the plugin needs exactly one configuration", remedy);
  return options.front().value;
}

}  // namespace
}  // namespace ratecount::service

int mosquitto_plugin_version(int count, const int* versions) {
  const std::span supported(versions, static_cast<std::size_t>(count));
  return std::ranges::count(supported, ratecount::service::kPluginInterface) > 0
             ? ratecount::service::kPluginInterface
             : -1;
}

int mosquitto_plugin_init(mosquitto_plugin_id_t* identifier, void** user, mosquitto_opt* options, int count) {
  using namespace ratecount::service;
  try {
    auto plugin =
        std::make_unique<Plugin>(identifier, config_option({options, static_cast<std::size_t>(count)}));
    plugin->log.flush();
    *user = plugin.release();
    for (const auto& [event, callback] : kCallbacks) {
      const int error = mosquitto_callback_register(identifier, event, callback, nullptr, *user);
      if (error != MOSQ_ERR_SUCCESS) return error;
    }
    return MOSQ_ERR_SUCCESS;
  } catch (const std::exception& error) {
    mosquitto_log_printf(MOSQ_LOG_ERR, "ratecount: %s", error.what());
    *user = nullptr;
    return MOSQ_ERR_INVAL;
  }
}

int mosquitto_plugin_cleanup(void* user, mosquitto_opt* /*options*/, int /*count*/) {
  using namespace ratecount::service;
  const std::unique_ptr<Plugin> plugin(static_cast<Plugin*>(user));
  if (!plugin) return MOSQ_ERR_SUCCESS;
  for (const auto& [event, callback] : kCallbacks)
    mosquitto_callback_unregister(plugin->id, event, callback, nullptr);
  return MOSQ_ERR_SUCCESS;
}
