#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "processor/outputs/web/head_count_store.hpp"
#include "processor/service/area_log.hpp"
#include "processor/service/event.hpp"
#include "processor/service/outputs.hpp"
#include "processor/service/source_log.hpp"
#include "processor/service/storage/saved_state.hpp"

namespace ratecount::service {

/// Applies head counts and their undoing to the engine, stores them, and logs what became of
/// them. Its decisions depend only on the saved state, so recovery from the journal repeats them exactly.
class HeadCountHandler {
 public:
  /// Whether an event is also written to InfluxDB, and logged. An event recovered from the journal is not
  /// logged again.
  enum class Effects : std::uint8_t { state_only, stored, stored_and_logged };

  /// All that is passed must outlive it.
  HeadCountHandler(const config::Config& config, const Clock& clock, SavedState& state, Outputs& outputs,
                   AreaLog& area_log)
      : config_(config), clock_(clock), state_(state), outputs_(outputs), area_log_(area_log) {}

  /// The count's id is the number of the journal entry that is being applied.
  void add(HeadCountEvent event, Effects effects);
  void undo(const UndoEvent& event, Effects effects);
  void tick(Time now) {
    state_.outputs->head_counts.last_tick = now;
    since_tick_ = 0;
  }

  /// What became of the latest count that came by HTTP, unless it has been taken already.
  std::optional<outputs::HeadCountStore::Added> take_answer() { return std::exchange(answer_, std::nullopt); }
  /// The area that has a count with this id.
  std::optional<std::string> area_with(std::uint64_t id) const;

  void add_status(const StatusList& list) const;

 private:
  void undo_amended(const HeadCountEvent& event, Time given_at, Effects effects);
  /// Whether the broker has retained a count that was taken back since.
  bool was_undone(const HeadCountEvent& event) const;
  /// The time of the count that one without a time repeats, if it does.
  std::optional<Time> time_of_first_delivery(const HeadCountEvent& event) const;
  bool has_waited(const HeadCountEvent& event) const;
  void refuse(const HeadCountEvent& event, std::string_view reason);

  const config::Config& config_;
  const Clock& clock_;
  SavedState& state_;
  Outputs& outputs_;
  AreaLog& area_log_;
  std::optional<outputs::HeadCountStore::Added> answer_;
  SourceLog log_;
  std::uint64_t since_tick_ = 0;  ///< Counts by MQTT.
  std::uint64_t accepted_ = 0;
  std::uint64_t repeated_ = 0;
  std::uint64_t refused_ = 0;
  std::uint64_t undone_ = 0;
};

}  // namespace ratecount::service
