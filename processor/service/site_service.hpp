#pragma once

#include <atomic>
#include <memory>

#include "common/clock.hpp"
#include "processor/outputs/web/web_site.hpp"
#include "processor/service/checkpointer.hpp"
#include "processor/service/event_processor.hpp"
#include "processor/service/journalled_head_counts.hpp"
#include "processor/service/message_reader.hpp"
#include "processor/service/recent_losses.hpp"
#include "processor/service/site_alerts.hpp"
#include "processor/service/source_log.hpp"
#include "processor/service/storage/state_lock.hpp"
#include "processor/service/transport.hpp"

namespace ratecount::service {

/// Joins the parts of one running site: messages go through the journal into the engine, and its results go
/// to the outputs. Apart from sync() and the calls that SitePort passes on, use it on the loop's thread.
class SiteService final : private outputs::SiteUpkeep {
 public:
  /// Restores the stored state and applies the journal. `transport` must outlive it. Throws UserError.
  SiteService(boost::asio::io_context& io, config::Config config, Transport& transport, Clock clock);

  /// Call it about once a second.
  void pulse();
  /// Ends the back-pressure. All sites share Paho's thread, so call it on each before stopping any.
  void stop_waiting() { events_.stop_waiting(); }
  /// Counts what has arrived, sends the safe levels, leaves the broker and writes a checkpoint. The outputs
  /// may still be busy. Returns whether the state has been saved.
  bool stop();
  /// Counts what has arrived and writes a checkpoint. Returns whether that has succeeded.
  bool save();
  /// Leaves what arrives from now on in the journal, for a site with another configuration to count.
  void hold() { held_ = true; }
  /// Ends hold(), if that site does not come.
  void go_on();
  /// Stops counting after save(), so that a site with the `next` configuration can go on. It leaves the
  /// broker and the equipment as they are, except for what that configuration no longer drives.
  void hand_over(const config::Config& next);
  /// Calls `done` once the outputs and the alerts have nothing more to send, after stop() or hand_over().
  void when_idle(const std::function<void()>& done);
  /// Makes the journal, the outbox and the alerts survive a power cut.
  void sync();
  /// Adds the health check "configuration", which fails while the text is not empty. It must outlive this.
  void watch_reloads(const std::string& problem) { reload_problem_ = &problem; }

  // SiteInput describes these four.
  void receive(const IncomingMessage& message, Time arrival);
  void tick(Time now) { put(TickEvent{now}); }
  void wait_for_room();
  void announce();

  const config::Config& config() const { return config_; }
  history::Archive& archive() { return archive_; }
  outputs::WebSite web_site();
  void add_status(outputs::ServiceStatus& status);

 private:
  outputs::AlertList alerts() const override { return alerts_.list(); }
  std::vector<outputs::ReceiverStatus> alert_receivers() const override { return alerts_.receivers(); }
  void send_test_alert() override { alerts_.send_test(clock_()); }
  bool broker_away() const override;
  void forget_sensor(const std::string& sensor) override { commit(ForgetEvent{sensor}); }

  void review_alerts(Time now);
  std::vector<SensorHealth> sensors() const;
  void put(Event event);
  /// A head count that cannot be saved is not used.
  void put_head_count(const HeadCountEvent& count);
  /// See JournalledHeadCounts::Commit.
  void commit(Event event);
  /// Applies one event per turn of the loop, so that HTTP requests and InfluxDB writes are not held up.
  void drain();
  /// Safe from any thread.
  void drain_soon();
  /// Applies the events that are queued now, but none that arrive meanwhile.
  void catch_up();

  boost::asio::io_context& io_;
  const config::Config config_;
  const Clock clock_;
  StateLock lock_;
  Transport& transport_;
  MessageReader reader_;
  SavedState state_;
  history::Archive archive_;
  history::Recorder recorder_;
  Outputs outputs_;
  EventQueue events_;
  EventProcessor processor_;
  Checkpointer checkpointer_;
  JournalledHeadCounts head_counts_{state_.site, processor_.head_counts(), clock_,
                                    [this](Event event) { commit(std::move(event)); }};
  SiteAlerts alerts_{io_, config_, transport_, archive_, clock_};
  RecentLosses losses_;
  const std::string* reload_problem_ = nullptr;
  bool stopped_ = false;
  bool held_ = false;

  std::atomic<std::uint64_t> messages_ = 0;
  std::atomic<std::uint64_t> refused_ = 0;
  std::atomic<std::uint64_t> unsaved_head_counts_ = 0;
  SourceLog refusal_log_;  ///< Of the receiving thread.
};

}  // namespace ratecount::service
