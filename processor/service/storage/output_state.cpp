#include "processor/service/storage/output_state.hpp"

#include "processor/service/storage/output_fields.hpp"

namespace ratecount::service {
namespace {

/// For state from before usage was kept, whose history has the last day.
outputs::UsageLog usage_of_history(const outputs::History& history, const outputs::ShownPlace& place,
                                   Time now) {
  outputs::UsageLog usage;
  for (const outputs::HistoryRow& row : history.rows()) {
    Result result = row.to_result(place.name);
    result.window = place.step;
    result.lower_bound = place.group && row.status == Status::degraded;
    usage.add(result, place.step, now);
  }
  return usage;
}

}  // namespace

OutputState::OutputState(const config::Config& config, Time start)
    : present(config.counting, start),
      triggers(config.site, config.triggers),
      latest(config.site, config.counting, present, triggers),
      start_(start) {
  latest.set_timezone(config.timezone);
}

OutputSnapshot OutputState::snapshot() const {
  OutputSnapshot snapshot{.triggers = triggers.states(), .head_counts = head_counts};
  for (const outputs::ShownPlace& place : latest.places()) {
    const Result* last = present.last(place.name, kLatestTime);
    snapshot.places.push_back({place.name, last ? std::optional(*last) : std::nullopt, latest.past(place)});
  }
  return snapshot;
}

void OutputSnapshot::save(std::ostream& out) && {
  for (; !places.empty(); places.pop_front()) {
    const Place& place = places.front();
    std::string bytes;
    counting::TaggedWriter field(bytes);
    field(1, place.name);
    field(2, place.last);
    field(3, place.past->history);
    field(4, place.past->usage.contents());
    counting::write_section(out, kPlaceSection, bytes);
  }
  for (const auto& trigger : triggers)
    counting::write_section(out, kTriggerSection, counting::to_tagged(trigger));
  counting::write_section(out, kHeadCountSection, counting::to_tagged(head_counts));
}

void OutputState::load(counting::Tag section, std::string_view bytes) {
  counting::TaggedReader field(bytes);
  if (section == kPlaceSection) {
    std::string name;
    std::optional<Result> last;
    outputs::History history;
    std::optional<outputs::UsageLog::Contents> stored_usage;
    field(1, name);
    field(2, last);
    field(3, history);
    field(4, stored_usage);
    if (last) present.restore(*last);
    const outputs::ShownPlace* place = latest.find(name);
    if (place == nullptr) return;
    outputs::UsageLog usage = stored_usage ? outputs::UsageLog(std::move(*stored_usage))
                                           : usage_of_history(history, *place, start_);
    latest.restore(name, {std::move(history), std::move(usage)});
  } else if (section == kHeadCountSection) {
    field.read(head_counts);
  } else if (section == kTriggerSection) {
    std::pair<std::string, outputs::TriggerState> trigger;
    field.read(trigger);
    triggers.restore(trigger.first, std::move(trigger.second));
  }
}

}  // namespace ratecount::service
