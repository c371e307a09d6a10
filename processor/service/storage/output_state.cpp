#include "processor/service/storage/output_state.hpp"

#include "processor/service/storage/output_fields.hpp"

namespace ratecount::service {

OutputState::OutputState(const config::Config& config, Time start)
    : present(config.counting, start),
      triggers(config.site, config.triggers),
      latest(config.site, config.counting, present, triggers),
      names_(config.counting.names) {
  latest.set_timezone(config.timezone);
  latest.set_keep(config.keep);
  latest.set_opening_hours(config.opening_hours);
  for (const std::string& name : config.public_places) latest.make_public(name);
}

OutputSnapshot OutputState::snapshot() const {
  OutputSnapshot snapshot{.triggers = triggers.states(), .head_counts = head_counts};
  for (const outputs::ShownPlace& place : latest.places()) {
    if (const Result* last = present.last(place.name, kLatestTime)) snapshot.presents.push_back(*last);
  }
  return snapshot;
}

void OutputSnapshot::save(std::ostream& out) const {
  for (const Result& present : presents)
    counting::write_section(out, kPlaceSection, counting::to_tagged(std::pair(present.area, present)));
  for (const auto& trigger : triggers)
    counting::write_section(out, kTriggerSection, counting::to_tagged(trigger));
  counting::write_section(out, kHeadCountSection, counting::to_tagged(head_counts));
}

void OutputState::load(counting::Tag section, std::string_view bytes) {
  counting::TaggedReader field(bytes);
  if (section == kPlaceSection) {
    // Tags 3 and 4 are retired; see old_past.hpp.
    std::pair<std::string, std::optional<Result>> place;
    field.read(place);
    if (!place.second) return;
    place.second->area = names_.current(place.first);
    present.restore(*place.second);
  } else if (section == kHeadCountSection) {
    field.read(head_counts);
  } else if (section == kTriggerSection) {
    std::pair<std::string, outputs::TriggerState> trigger;
    field.read(trigger);
    auto& [state, sent, in_force] = trigger.second;
    state.follow_renaming(names_);
    if (sent) sent->area = std::string(names_.current(sent->area));
    triggers.restore(trigger.first, std::move(trigger.second));
  }
}

}  // namespace ratecount::service
