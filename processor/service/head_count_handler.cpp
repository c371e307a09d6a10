#include "processor/service/head_count_handler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "common/time_text.hpp"

namespace ratecount::service {
namespace {

/// A count without a time is for its arrival, unless it has waited longer than this at the broker. The same
/// number within this time is taken for a second delivery of the first.
constexpr Duration kLongestDelivery = std::chrono::minutes{5};
/// How far back a count that amends others reaches. Nobody counts a room twice in this time.
constexpr Duration kAmendedWithin = std::chrono::seconds{15};
/// A fit takes milliseconds, so further counts by MQTT between two ticks share one.
constexpr std::uint64_t kFittedAtOnce = 10;
constexpr std::size_t kUndoneRemembered = 200;

std::optional<ScoredHeadCount> find_count(const Site& site, std::string_view area, const auto& matches) {
  for (const ScoredHeadCount& scored : site.head_counts(area)) {
    if (matches(scored.count)) return scored;
  }
  return std::nullopt;
}

}  // namespace

void HeadCountHandler::add(HeadCountEvent event, Effects effects) {
  event.area = std::string(config_.counting.names.current(event.area));
  const bool logged = effects == Effects::stored_and_logged;
  if (event.by_mqtt && was_undone(event)) {
    repeated_ += logged ? 1 : 0;
    return;
  }
  const Time given_at = event.time.value_or(event.arrival);
  // The engine itself recognises a count with a time.
  if (!event.time) event.time = time_of_first_delivery(event);
  if (event.by_mqtt && has_waited(event)) {
    if (logged)
      refuse(event, R"(It has waited at the broker, so its time is unknown. Send it with a "time".)");
    return;
  }

  const SpotCount count{state_.applied, event.time.value_or(floor_to(event.arrival, std::chrono::seconds{1})),
                        event.people};
  const bool in_bulk = event.by_mqtt && ++since_tick_ > kFittedAtOnce;
  const std::optional<LearningSummary> before =
      event.by_mqtt ? std::nullopt : state_.site.learning(event.area);
  const HeadCountOutcome outcome = state_.site.add_head_count(event.area, count, {event.arrival, in_bulk});
  const auto scored = find_count(state_.site, event.area, [&count](const SpotCount& kept) {
                        return kept.time == count.time && kept.people == count.people;
                      }).value_or(ScoredHeadCount{.count = count});
  if (outcome == HeadCountOutcome::accepted && effects != Effects::state_only) {
    outputs_.store(
        outputs::head_count_line(config_.site, event.area, scored, outputs::HeadCountState::given));
  }
  if (event.amends && (outcome == HeadCountOutcome::accepted || outcome == HeadCountOutcome::duplicate))
    undo_amended(event, given_at, effects);
  if (!logged) return;

  if (!event.by_mqtt) answer_ = {outcome, scored, before ? before->people : std::nullopt};
  if (outcome == HeadCountOutcome::accepted) {
    ++accepted_;
    log_info(R"(site "{}": the area "{}" has a head count of {} for {}.)", config_.site, event.area,
             count.people, format_time(count.time));
    if (in_bulk) return;  // The next tick fits it, with all others that come until then.
    outputs_.recorder().save_lessons(state_.applied, event.arrival);
    area_log_.review(event.area, event.arrival);
  } else if (outcome == HeadCountOutcome::duplicate) {
    ++repeated_;
  } else {
    refuse(event, explain(outcome));
  }
}

void HeadCountHandler::undo_amended(const HeadCountEvent& event, Time given_at, Effects effects) {
  const std::vector<ScoredHeadCount> counts = state_.site.head_counts(event.area);
  for (const ScoredHeadCount& scored : counts) {
    const SpotCount& kept = scored.count;
    if (kept.people != event.people && kept.time <= given_at && given_at - kept.time <= kAmendedWithin)
      undo({event.area, kept.id}, effects);
  }
}

bool HeadCountHandler::was_undone(const HeadCountEvent& event) const {
  return event.time && event.retained &&
         std::ranges::count(state_.outputs->head_counts.undone,
                            HeadCountMemory::Undone{event.area, *event.time, event.people}) > 0;
}

std::optional<Time> HeadCountHandler::time_of_first_delivery(const HeadCountEvent& event) const {
  const auto first = find_count(state_.site, event.area, [&event](const SpotCount& kept) {
    return kept.people == event.people && std::chrono::abs(event.arrival - kept.time) <= kLongestDelivery;
  });
  return first ? std::optional(first->count.time) : std::nullopt;
}

bool HeadCountHandler::has_waited(const HeadCountEvent& event) const {
  const std::optional<Time>& last_tick = state_.outputs->head_counts.last_tick;
  return !event.time && (event.retained || (last_tick && event.arrival - *last_tick > kLongestDelivery));
}

void HeadCountHandler::refuse(const HeadCountEvent& event, std::string_view reason) {
  ++refused_;
  if (!event.by_mqtt) return;  // The answer gives the reason.
  log_.warn(event.arrival, event.area,
            fmt::format(R"(site "{}": a {}head count for "{}" was not used. {})", config_.site,
                        event.retained ? "retained " : "", event.area, reason));
}

void HeadCountHandler::undo(const UndoEvent& event, Effects effects) {
  const auto scored =
      find_count(state_.site, event.area, [&event](const SpotCount& kept) { return kept.id == event.id; });
  if (!scored) return;
  state_.site.remove_head_count(event.id);
  outputs_.recorder().undo(event.id, state_.applied);
  auto& undone = state_.outputs->head_counts.undone;
  undone.push_back({event.area, scored->count.time, scored->count.people});
  if (undone.size() > kUndoneRemembered) undone.pop_front();
  if (effects != Effects::state_only)
    outputs_.store(
        outputs::head_count_line(config_.site, event.area, *scored, outputs::HeadCountState::undone));
  if (effects != Effects::stored_and_logged) return;
  ++undone_;
  outputs_.recorder().save_lessons(state_.applied, clock_());
  log_info(R"(site "{}": the head count of {} in the area "{}" for {} was undone.)", config_.site,
           scored->count.people, event.area, format_time(scored->count.time));
}

std::optional<std::string> HeadCountHandler::area_with(std::uint64_t id) const {
  for (const AreaSettings& area : config_.counting.areas) {
    if (find_count(state_.site, area.name, [id](const SpotCount& kept) { return kept.id == id; }))
      return area.name;
  }
  return std::nullopt;
}

void HeadCountHandler::add_status(const StatusList& list) const {
  list.counter("headcounts_accepted", "Head counts that an area has taken.", accepted_);
  list.counter("headcounts_repeated", "Head counts that had been received before.", repeated_);
  list.counter("headcounts_refused", "Head counts for an unknown area, or for a time that cannot be used.",
               refused_);
  list.counter("headcounts_undone", "Head counts that were taken back.", undone_);
}

}  // namespace ratecount::service
