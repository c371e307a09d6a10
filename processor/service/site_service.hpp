#pragma once

#include <atomic>
#include <memory>

#include "common/clock.hpp"
#include "processor/service/checkpointer.hpp"
#include "processor/service/event_processor.hpp"
#include "processor/service/journalled_head_counts.hpp"
#include "processor/service/message_reader.hpp"
#include "processor/service/recent_losses.hpp"
#include "processor/service/source_log.hpp"
#include "processor/service/storage/state_lock.hpp"
#include "processor/service/transport.hpp"

namespace ratecount::service {

/// Joins the parts of one running site: messages go through the journal into the engine, and its results go
/// to the outputs. Apart from SiteInput and sync(), use it on the loop's thread.
class SiteService final : public SiteInput {
 public:
  /// Restores the checkpoint and applies the journal. Throws UserError.
  SiteService(boost::asio::io_context& io, config::Config config, std::unique_ptr<Transport> transport,
              Clock clock);
  ~SiteService() { transport_->stop(); }

  void start() { transport_->start(*this); }
  /// Call it about once a second.
  void pulse();
  /// Ends the back-pressure. All sites share Paho's thread, so call it on each before stopping any.
  void stop_waiting() { events_.stop_waiting(); }
  /// Counts what has arrived, sends the safe levels, leaves the broker and writes a checkpoint. The outputs
  /// may still be busy.
  void stop();
  /// Makes the journal and the outbox survive a power cut.
  void sync() { checkpointer_.sync(); }

  std::vector<std::string> subscriptions() const override { return reader_.subscriptions(); }
  bool wants(std::string_view topic) const override { return reader_.wants(topic); }
  void receive(const IncomingMessage& message, Time arrival) override;
  void tick(Time now) override { put(TickEvent{now}); }
  void wait_for_room() override;
  void announce() override;

  const config::Config& config() const { return config_; }
  Outputs& outputs() { return outputs_; }
  outputs::HeadCountStore& head_counts() { return head_counts_; }
  std::vector<SensorHealth> sensors() const;
  void add_status(outputs::ServiceStatus& status);

 private:
  void put(Event event);
  /// See JournalledHeadCounts::Commit.
  void commit(Event event);
  /// Applies one event per turn of the loop, so that HTTP requests and InfluxDB writes are not held up.
  void drain();
  /// Applies the events that are queued now, but none that arrive meanwhile.
  void catch_up();

  boost::asio::io_context& io_;
  const config::Config config_;
  const Clock clock_;
  StateLock lock_;
  std::unique_ptr<Transport> transport_;
  MessageReader reader_;
  SavedState state_;
  Outputs outputs_;
  EventQueue events_;
  EventProcessor processor_;
  Checkpointer checkpointer_;
  JournalledHeadCounts head_counts_{state_.site, processor_.head_counts(), clock_,
                                    [this](Event event) { commit(std::move(event)); }};
  RecentLosses losses_;
  bool stopped_ = false;

  std::atomic<std::uint64_t> messages_ = 0;
  std::atomic<std::uint64_t> refused_ = 0;
  SourceLog refusal_log_;  ///< Of the receiving thread.
};

}  // namespace ratecount::service
