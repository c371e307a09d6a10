#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "processor/config/config.hpp"
#include "processor/outputs/automation/triggers.hpp"
#include "processor/outputs/http/webhook_sender.hpp"
#include "processor/outputs/influx/writer.hpp"
#include "processor/outputs/web/latest_results.hpp"
#include "processor/service/status_list.hpp"
#include "processor/service/transport.hpp"
#include "schemas/topics.hpp"

namespace ratecount {

/// Everywhere a site's results go: InfluxDB, MQTT, the page, and through the triggers the building.
///
/// Old changes of a trigger, from the journal or a backlog, are stored but not acted on: a fan must not run
/// through the last hour. The level that they end at is sent instead.
class Outputs {
 public:
  /// The configuration and the transport must outlive it. Throws UserError.
  Outputs(boost::asio::io_context& io, const Config& config, Transport& transport);

  void send(const std::vector<Result>& results, Time now);
  /// Takes line protocol, stamped in seconds.
  void store(std::string_view lines);
  /// Says that the journal has been applied, and results are new from now on.
  void resume() { resumed_ = true; }
  /// Publishes what a new broker or a restarted Home Assistant has to know.
  void announce(Time now);

  /// Safe from any thread.
  std::error_code sync();
  /// Like sync(), but fails while any point is in memory only.
  std::error_code make_durable();
  /// Calls `done` once nothing waits for InfluxDB or a webhook.
  void when_idle(const std::function<void()>& done);

  const LatestResults& latest() const { return latest_; }
  void add_status(const StatusList& list) const;

  template <class Archive>
  void save(Archive& archive) const {
    // Calls wait in memory, so after a restart every level is sent again.
    archive(latest_, triggers_, webhooks_.idle() ? owed_ : trigger_names());
  }

  template <class Archive>
  void load(Archive& archive) {
    archive(latest_, triggers_, owed_);
    for (const TriggerChange& change : triggers_.current())
      latest_.set_trigger(change.trigger, change.area, change.level);
  }

 private:
  bool is_recent(const Result& result, Time now) const;
  void tell_home_assistant(const Result& result);
  void act_on(const TriggerChange& change);
  /// Sends the level of this area's triggers whose changes were held back.
  void pay_owed(const std::string& area);
  std::set<std::string> trigger_names() const;

  const Config& config_;
  Transport& transport_;
  Topics topics_;
  LatestResults latest_;
  Triggers triggers_;
  std::optional<InfluxWriter> influx_;
  WebhookSender webhooks_;
  std::set<std::string> owed_;  ///< Triggers whose level the building has not been told.
  bool resumed_ = false;
  std::uint64_t results_ = 0;
};

}  // namespace ratecount
