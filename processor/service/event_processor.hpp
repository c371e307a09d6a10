#pragma once

#include <cstdint>

#include "common/clock.hpp"
#include "common/log.hpp"
#include "processor/service/area_log.hpp"
#include "processor/service/event_queue.hpp"
#include "processor/service/head_count_handler.hpp"
#include "processor/service/outputs.hpp"
#include "processor/service/sensor_log.hpp"
#include "processor/service/storage/saved_state.hpp"

namespace ratecount::service {

/// Applies a site's events to the engine, and hands its results to the outputs. Use it on the loop's thread.
class EventProcessor {
 public:
  /// All that is passed must outlive it.
  EventProcessor(const config::Config& config, const Clock& clock, SavedState& state, Outputs& outputs)
      : config_(config),
        clock_(clock),
        state_(state),
        outputs_(outputs),
        sensor_log_(config.site),
        area_log_(config.site, state.site),
        head_counts_(config, clock, state, outputs, area_log_) {}

  /// Applies the events that the journal holds beyond the checkpoint. Returns their number.
  std::uint64_t recover(EventQueue& events);
  /// An event that throws is counted and logged, and the next one is applied as usual.
  void apply(EventQueue::Entry entry);

  /// Every message from before this time has been applied.
  Time last_tick() const { return last_tick_; }
  HeadCountHandler& head_counts() { return head_counts_; }
  void add_status(const StatusList& list, const SegmentLogStats& journal) const;

 private:
  void handle(BatchEvent& event);
  void handle(const TickEvent& event);
  void handle(const CameraEvent& event);
  void handle(const PresenceEvent& event);
  void handle(const ForgetEvent& event);
  void handle(const HeadCountEvent& event) { head_counts_.add(event, head_count_effects()); }
  void handle(const UndoEvent& event) { head_counts_.undo(event, head_count_effects()); }
  HeadCountHandler::Effects head_count_effects() const;

  const config::Config& config_;
  const Clock& clock_;
  SavedState& state_;
  Outputs& outputs_;
  SensorLog sensor_log_;
  AreaLog area_log_;
  HeadCountHandler head_counts_;
  ThrottledLog failure_log_;
  bool recovering_ = false;
  bool muted_ = false;  ///< Journal entries update the state, but no output is sent.
  Time last_tick_;
  std::optional<Time> tick_of_run_;  ///< The last tick, unless the service has been restarted since.
  std::uint64_t failed_ = 0;
};

}  // namespace ratecount::service
