#include "processor/service/storage/migration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <istream>
#include <map>

#include "common/error.hpp"
#include "common/log.hpp"
#include "processor/counting/full_room.hpp"
#include "processor/counting/setup.hpp"
#include "processor/history/store/head_counts.hpp"
#include "processor/history/store/places.hpp"
#include "processor/service/storage/checkpoint.hpp"
#include "processor/service/storage/old_past.hpp"
#include "processor/service/storage/outputs_version_one.hpp"
#include "processor/service/storage/state_folder.hpp"

namespace ratecount::service {
namespace {

/// An old place, with what the checkpoint did not say about its rows.
struct OldPlace {
  OldPast past;
  std::vector<KeptHeadCount> head_counts;
  bool group = false;
  Duration step = AreaSettings{}.step;
  Duration window = AreaSettings{}.window;
  double full_room = counting::FullRoom::kDefaultPeople;
  /// Its calibration was `none` before this time, and at least `calibration` from then on.
  Time calibrated_from = Time::max();
  CalibrationGrade calibration = CalibrationGrade::rough;

  CalibrationGrade calibration_at(Time time) const {
    return time < calibrated_from ? CalibrationGrade::none : calibration;
  }
};

using OldPlaces = std::map<std::string, OldPlace>;

OldPlaces read_old_places(std::istream& in, std::uint32_t version, const config::Config& config) {
  OldPlaces places;
  const counting::SectionVisitor keep = [&places](counting::Tag section, std::string_view bytes) {
    if (section != kPlaceSection) return;
    OldPast past;
    counting::from_tagged(bytes, past);
    OldPlace& place = places[past.name];
    place.group = past.last && past.last->group;
    place.past = std::move(past);
  };
  const auto byte_order = static_cast<char>(in.peek());
  read_start(in, version, config, keep);
  // An engine gives up the head counts only of the areas that it has.
  SiteSettings settings;
  for (const auto& [name, place] : places)
    settings.areas.push_back({.name = name, .sensors = {counting::kUnknownSensor}, .learn = true});
  Site engine(settings, in);
  for (Lesson& lesson : engine.take_lessons())
    places.at(lesson.area).head_counts = std::move(lesson.head_counts);
  if (version == 1) version_one::read_outputs(in, byte_order, keep);
  return places;
}

/// Takes the rest from the configuration, where that has the place.
void describe_places(OldPlaces& places, const Site& site) {
  const SiteSettings& settings = site.settings();
  std::map<std::string_view, OldPlace*> configured;
  for (auto& [name, place] : places) {
    if (!place.head_counts.empty()) place.calibrated_from = place.head_counts.front().count.time;
    configured[settings.names.current(name)] = &place;
    if (const std::optional<Count> full = site.full_room(name)) place.full_room = full->people;
  }
  for (const AreaSettings& area : settings.areas) {
    if (!configured.contains(area.name)) continue;
    OldPlace& place = *configured.at(area.name);
    place.step = area.step;
    place.window = area.window;
    if (area.learn && !area.calibration.measured) continue;
    place.calibration = site.learning(area.name)->calibration;
    place.calibrated_from = Time::min();
  }
  for (const GroupSettings& group : settings.groups) {
    if (!configured.contains(group.name)) continue;
    OldPlace& place = *configured.at(group.name);
    place.group = true;
    place.calibration = CalibrationGrade::good;
    place.calibrated_from = Time::min();
    for (const std::string& name : group.areas) {
      if (!configured.contains(name)) continue;
      const OldPlace& area = *configured.at(name);
      place.step = area.step;
      place.window = area.window;
      place.calibration = std::min(place.calibration, area.calibration);
      place.calibrated_from = std::max(place.calibrated_from, area.calibrated_from);
    }
  }
}

void import_rows(history::Database& database, const std::string& name, const OldPlace& place) {
  std::vector<history::Row> rows;
  for (Result& result : place.past.rows()) {
    result.area = name;
    result.window = place.window;
    result.calibration = place.calibration_at(result.time);
    result.lower_bound = place.group && result.status == Status::degraded;
    rows.push_back(history::row_of(std::move(result), place.step));
  }
  history::add_rows(database, rows);
}

/// The old figures hold wherever the database has less.
void import_quarters(history::Database& database, history::PlaceId id, const OldPlace& place) {
  history::DayEditor days(database, id);
  for (auto [start, quarter] : place.past.quarters()) {
    if (days.at(start).seconds + history::quarter_bytes::kSecondsPerUnit > quarter.seconds) continue;
    quarter.people_only = true;
    quarter.people_high = std::max(place.full_room, quarter.peak);
    quarter.calibration = place.calibration_at(start);
    days.set(start, quarter);
  }
  days.save();
}

void import_place(history::Database& database, const OldPlace& place) {
  // A start that was killed may have renamed it already.
  const std::string name = history::current_name(database, place.past.name);
  const std::optional<history::PlaceId> known = history::find_place(database, name);
  const history::PlaceId id = known ? *known : history::add_place(database, name, name, place.group);
  history::keep_head_counts(database, id, place.head_counts);
  import_rows(database, name, place);
  import_quarters(database, id, place);
}

}  // namespace

void migrate_to_database(const config::Config& config, const SavedState& state, history::Archive& archive) {
  if (!state.has_old_past) return;
  OldPlaces places;
  const auto read = [&](std::istream& in, std::uint32_t version) {
    places = read_old_places(in, version, config);
  };
  if (read_checkpoint(checkpoint_file(config.state_dir), kCheckpointVersion, read) != CheckpointState::loaded)
    return;
  describe_places(places, state.site);
  const std::size_t count = places.size();
  archive.add([places = std::move(places), entry = state.applied](history::Database& database) {
    for (const auto& [name, place] : places) import_place(database, place);
    database.run("UPDATE site SET entry = max(entry, ?)", entry);
  });
  if (const std::string problem = archive.flush(); !problem.empty() || archive.status().lost > 0) {
    throw UserError(fmt::format("the data of the earlier release cannot be moved into the database in {}: {}",
                                config.state_dir.string(), problem.empty() ? "see the line above" : problem),
                    "Nothing is lost. Free some space, and start again");
  }
  log_info("site \"{}\": the past of {} areas and groups has moved into the database.", config.site, count);
}

}  // namespace ratecount::service
