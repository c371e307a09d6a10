#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "processor/config/config.hpp"
#include "processor/history/recorder.hpp"
#include "processor/outputs/bacnet/server.hpp"
#include "processor/outputs/http/webhook_sender.hpp"
#include "processor/outputs/influx/writer.hpp"
#include "processor/service/status_list.hpp"
#include "processor/service/storage/saved_state.hpp"
#include "processor/service/transport.hpp"
#include "schemas/topics.hpp"

namespace ratecount::service {

/// Sends a site's results to its outputs. InfluxDB, the database and the occupancy topics get all of them.
/// Home Assistant and the equipment behind the triggers get only current results; see Present.
class Outputs {
 public:
  /// All that is passed must outlive it. Throws UserError.
  Outputs(boost::asio::io_context& io, const config::Config& config, Transport& transport, SavedState& state,
          history::Recorder& recorder, const Clock& clock);

  void send(const std::vector<Result>& results, Time now);
  /// Takes line protocol, stamped in seconds.
  void store(std::string_view lines);
  /// Says that the journal has been applied. Nothing is switched before this.
  void resume(Time now);
  /// Acts on results that have expired or become current. Call it about once a second.
  void review(Time now);
  /// Publishes what a new broker or a restarted Home Assistant has to know.
  void announce(Time now);
  /// Sends every trigger's safe level, and tells BACnet's subscribers that there are no data any more.
  void stop(Time now);
  /// Ends so that outputs with the `next` configuration go on. Only what they will not drive gets its safe
  /// level.
  void hand_over(const config::Config& next, Time now);

  /// Makes the points that wait for InfluxDB survive a power cut. Safe from any thread.
  std::error_code sync();
  /// Whether a full disk has left any of them in memory only.
  bool has_unsaved_points() const;
  /// Calls `done` once nothing waits for InfluxDB or a webhook.
  void when_idle(const std::function<void()>& done);

  history::Recorder& recorder() { return recorder_; }
  const outputs::LatestResults& latest() const { return state_.latest; }
  const outputs::Present& present() const { return state_.present; }
  void add_status(const StatusList& list) const;

 private:
  /// Call it when the place has a new present.
  void act_on(const std::string& place, Time now);
  void tell_home_assistant(const Result& result);
  void switch_levels(const std::vector<outputs::TriggerChange>& levels);

  const config::Config& config_;
  Transport& transport_;
  Topics topics_;
  OutputState& state_;
  history::Recorder& recorder_;
  std::optional<outputs::InfluxWriter> influx_;
  outputs::WebhookSender webhooks_;
  std::optional<outputs::bacnet::BacnetServer> bacnet_;
  bool resumed_ = false;
  std::uint64_t results_ = 0;
};

}  // namespace ratecount::service
