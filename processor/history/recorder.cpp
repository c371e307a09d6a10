#include "processor/history/recorder.hpp"

#include <utility>

#include "common/log.hpp"
#include "processor/history/store/forgetting.hpp"
#include "processor/history/store/ladders.hpp"
#include "processor/history/store/places.hpp"
#include "processor/history/store/schema.hpp"

namespace ratecount::history {
namespace {

/// A change to the stored place of that name.
Change for_place(std::string name, std::function<void(Database&, PlaceId)> change) {
  return [name = std::move(name), change = std::move(change)](Database& database) {
    if (const std::optional<PlaceId> place = find_place(database, name)) change(database, *place);
  };
}

}  // namespace

Recorder::Recorder(Site& site, Archive& archive, std::optional<Duration> keep, Time now)
    : site_(site), archive_(archive), keep_(keep) {
  const SiteSettings& settings = site.settings();
  for (const AreaSettings& area : settings.areas) steps_[area.name] = area.step;
  for (const GroupSettings& group : settings.groups) steps_[group.name] = steps_.at(group.areas.front());

  std::vector<ConfiguredPlace> configured = configured_places(settings);
  std::vector<std::string> warnings;
  archive.read([&](Database& database) {
    const std::vector<KnownPlace> known = known_places(database);
    const Matches matches = match_places(known, configured);
    warnings = missing_place_warnings(matches);
    stored_as_.clear();
    newest_rows_.clear();
    for (std::size_t at = 0; at < configured.size(); ++at) {
      for (const KnownPlace* place : matches.continued[at]) {
        if (configured[at].areas.empty()) stored_as_[configured[at].name].push_back(place->id);
        counted_ahead_[configured[at].name] = live_spans_after(database, place->id, now);
        if (std::optional<Row> row = last_row(database, place->id, now))
          newest_rows_.emplace_back(std::move(row->result)).area = configured[at].name;
      }
    }
    // A clock that has leapt past all that is stored may be wrong, so it has to hold for a day first.
    const Time last_clock = site_row(database).clock;
    if (keep && last_clock > Time{} && now - *keep > last_clock) may_forget_from_ = now + kOneDay;
  });
  for (const std::string& warning : warnings) log_warning("{}", warning);
  archive.add([configured = std::move(configured), now](Database& database) {
    adopt_places(database, configured, now);
  });
}

void Recorder::restore(std::uint64_t as_of) {
  archive_.read_unchanged([&](Database& database) {
    for (const auto& [area, ids] : stored_as_) {
      std::vector<std::string> states;
      for (const PlaceId id : ids) {
        for (StoredHeadCount& count : head_counts_of(database, id, as_of)) {
          if (count.id <= as_of) states.push_back(count.state);
          if (count.id > as_of || count.undone) later_[area].push_back(std::move(count));
        }
      }
      site_.restore_head_counts(area, states);
      // An area with a past in the checkpoint has newer findings there.
      if (const auto findings = site_.newest_row(area) ? std::nullopt : findings_of(database, ids.front()))
        site_.restore_findings(area, *findings);
    }
  });
  stored_as_.clear();
}

void Recorder::finish_restoring() {
  for (const auto& [area, counts] : std::exchange(later_, {})) {
    std::vector<std::string> states;
    for (const StoredHeadCount& count : counts) {
      if (count.undone) site_.remove_head_count(count.id);
      if (!count.undone && !undone_while_restoring_.contains(count.id)) states.push_back(count.state);
    }
    site_.restore_head_counts(area, states);
  }
}

void Recorder::add(std::span<const Result> results) {
  std::vector<Row> rows;
  for (const Result& result : results) {
    const auto step = steps_.find(result.area);
    if (!result.count || step == steps_.end()) continue;
    rows.push_back(row_of(result, step->second));
    rows.back().overrules = overrules(result);
  }
  if (!rows.empty()) archive_.add(std::move(rows));
}

bool Recorder::keeps_earlier_count(const Result& result) const {
  const auto counted = counted_ahead_.find(result.area);
  return counted != counted_ahead_.end() && counted->second.reaches(result.time) && !overrules(result);
}

void Recorder::undo(std::uint64_t head_count, std::uint64_t entry) {
  if (!later_.empty()) undone_while_restoring_.insert(head_count);
  archive_.add([head_count, entry](Database& database) { undo_head_count(database, head_count, entry); });
}

void Recorder::save_lessons(std::uint64_t entry, Time now) {
  for (Lesson& lesson : site_.take_lessons()) {
    archive_.add(
        for_place(lesson.area, [counts = std::move(lesson.head_counts)](Database& database, PlaceId area) {
          keep_head_counts(database, area, counts);
        }));
    if (!lesson.past) continue;
    // Correcting a year takes a while, so a flood of head counts must not do it for each.
    archive_.add(
        lesson.area,
        for_place(lesson.area, [past = std::move(*lesson.past), now](Database& database, PlaceId area) {
          correct_past(database, area, {past.calibration, past.occupied_on}, {past.from, past.until}, now);
        }));
  }
  archive_.write_soon(entry, now);
}

void Recorder::pulse(std::uint64_t entry, Time now) {
  const Time period = floor_to(now, std::chrono::hours{6});
  if (std::exchange(findings_period_, period) != period) {
    for (const AreaSettings& area : site_.settings().areas) {
      archive_.add(
          for_place(area.name, [findings = site_.save_findings(area.name)](Database& database, PlaceId id) {
            keep_findings(database, id, findings);
          }));
    }
  }
  forget_old_counts(now);
  save_lessons(entry, now);
}

void Recorder::forget_old_counts(Time now) {
  if (!keep_) return;
  const Time today = floor_to(now, kOneDay);
  const std::optional<Time> before = std::exchange(forgotten_on_, today);
  if (before && today - *before > kOneDay) may_forget_from_ = now + kOneDay;
  if (before == today || now < may_forget_from_) return;
  archive_.add([time = now - *keep_](Database& database) { forget_before(database, time); });
}

}  // namespace ratecount::history
