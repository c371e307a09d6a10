#include <algorithm>
#include <deque>
#include <istream>
#include <ostream>

#include "processor/counting/setup.hpp"
#include "processor/counting/site_state.hpp"
#include "processor/counting/stored/area_fields.hpp"
#include "processor/counting/stored/learner_fields.hpp"
#include "processor/counting/stored/site_sections.hpp"

namespace ratecount {

template <>
struct Stored<counting::CountingSetup> {
  static void fields(auto& field, auto& it) {
    field(1, it.window);
    field(2, it.step);
    field.choice(3, it.estimator, EstimatorName::paper);
    field(4, it.wiring);
  }
};

template <>
struct Stored<counting::CameraSetup> {
  static void fields(auto& field, auto& it) {
    field.choice(1, it.estimator, EstimatorName::paper);
    field(2, it.wiring);
    field(3, it.min_signal);
    field(4, it.softness);
    field(5, it.has_geofence);
    field(6, it.topic);
  }
};

namespace {

/// Raise it only for a change that an older RateCount must refuse. A new tag needs no new version.
constexpr char kSiteStateVersion = 3;

/// A mark for little-endian, and the version in four bytes.
void write_header(std::ostream& state, char version) { state << std::string{1, version, 0, 0, 0}; }

void write_record(std::ostream& state, counting::Tag section, const auto& fill) {
  std::string bytes;
  counting::TaggedWriter field(bytes);
  fill(field);
  counting::write_section(state, section, bytes);
}

/// Stores the settings that the next tags depend on.
bool same_settings(counting::TaggedWriter& field, counting::Tag tag, const auto& current) {
  field(tag, current);
  return true;
}

/// Whether the stored settings are the current ones.
template <class Settings>
bool same_settings(counting::TaggedReader& field, counting::Tag tag, const Settings& current) {
  Settings stored{};
  field(tag, stored);
  return stored == current;
}

void clock_fields(auto& field, counting::Now& now, Site::Counters& counters) {
  field(1, now);
  field(2, counters.refused_batches);
  field(3, counters.fixed_bursts);
  field(4, counters.replayed_rows_left_out);
}

// In the next three, tag 1 is the name, and parts that were stored under other settings are skipped. An
// area's tags and those of its learning are one series, in which 7 is retired.

void area_slot_fields(auto& field, auto& slot) {
  field(2, slot.area.counted());
  if (same_settings(field, 5, counting::counting_setup(slot.area.settings(), slot.wiring)))
    field(6, slot.area);
  field(9, slot.full_room);
}

void learning_fields(auto& field, counting::SiteLearning::OfArea& area, const std::string& wiring) {
  if (same_settings(field, 3, counting::camera_setup(*area.settings, wiring))) field(4, area.camera);
  field(8, area.learner);
}

void findings_fields(auto& field, counting::SiteLearning::OfArea& area,
                     counting::LiveEngine::AreaSlot& slot) {
  if (same_settings(field, 1, counting::camera_setup(*area.settings, slot.wiring))) field(2, area.camera);
  field(3, slot.full_room);
  field(4, area.learner.surroundings().traffic.arrived);
  field(5, area.learner.surroundings().traffic.stayed);
  field(6, area.learner.surroundings());
}

void group_slot_fields(auto& field, counting::Group& group) {
  if (same_settings(field, 2, group.settings().areas)) field(3, group);
}

std::string name_in(counting::TaggedReader& field) {
  std::string name;
  field(1, name);
  return name;
}

void load_engine_section(auto& engine, const counting::SharedState& shared, counting::EngineSections sections,
                         counting::Tag section, counting::TaggedReader& field) {
  if (section == sections.sensor) {
    counting::require_stored(engine.areas.empty() && engine.sensors.size() < Site::kMaxSensors,
                             "a sensor is out of place");
    return field.read(engine.sensors.emplace_back().sensor);
  }
  engine.connect();  // All its sensors are known by now.
  if (section == sections.area) {
    if (const auto area = shared.find_area(name_in(field))) area_slot_fields(field, engine.areas[*area]);
  } else if (const auto group = shared.find_group(name_in(field))) {
    group_slot_fields(field, engine.groups[*group]);
  }
}

}  // namespace

/// An engine at one moment.
template <class EngineType>
struct EngineSnapshot {
  explicit EngineSnapshot(const EngineType& engine)
      : areas(engine.areas.begin(), engine.areas.end()), groups(engine.groups) {
    sensors.reserve(engine.sensors.size());
    for (const auto& slot : engine.sensors) sensors.push_back(slot.sensor);
  }

  /// Frees each area once it is written.
  void save(std::ostream& state, counting::EngineSections sections) {
    for (const counting::Sensor& sensor : sensors)
      write_record(state, sections.sensor,
                   [&](counting::TaggedWriter& field) { Stored<counting::Sensor>::fields(field, sensor); });
    for (; !areas.empty(); areas.pop_front()) {
      write_record(state, sections.area, [&slot = areas.front()](counting::TaggedWriter& field) {
        field(1, slot.area.settings().name);
        area_slot_fields(field, slot);
      });
    }
    for (counting::Group& group : groups) {
      write_record(state, sections.group, [&](counting::TaggedWriter& field) {
        field(1, group.settings().name);
        group_slot_fields(field, group);
      });
    }
  }

  std::vector<counting::Sensor> sensors;
  std::deque<typename EngineType::AreaSlot> areas;
  std::vector<counting::Group> groups;
};

struct Site::Snapshot::Parts {
  counting::Now now;
  Counters counters;
  EngineSnapshot<counting::LiveEngine> live;
  std::optional<EngineSnapshot<counting::ReplayEngine>> replays;
  /// Each with its area's wiring.
  std::deque<std::pair<counting::SiteLearning::OfArea, std::string>> learning;
};

Site::Snapshot::Snapshot(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Site::Snapshot::Snapshot(Snapshot&&) noexcept = default;
Site::Snapshot& Site::Snapshot::operator=(Snapshot&&) noexcept = default;
Site::Snapshot::~Snapshot() = default;

Site::Snapshot Site::snapshot() const {
  const State& site = *state_;
  auto parts = std::make_unique<Snapshot::Parts>(
      Snapshot::Parts{site.shared.now, site.shared.counters, EngineSnapshot(site.live), {}, {}});
  if (site.replays) parts->replays.emplace(*site.replays);
  for (std::size_t area = 0; area < site.live.areas.size(); ++area)
    parts->learning.emplace_back(site.shared.learning.areas()[area], site.live.areas[area].wiring);
  return Snapshot(std::move(parts));
}

void Site::save(std::ostream& state) const { snapshot().save(state); }

std::string Site::save_findings(std::string_view area) const {
  std::string bytes;
  counting::TaggedWriter field(bytes);
  if (const auto position = state_->shared.find_area(area))
    findings_fields(field, state_->shared.learning.areas()[*position], state_->live.areas[*position]);
  return bytes;
}

void Site::restore_findings(std::string_view area, std::string_view findings) {
  const std::optional<std::size_t> position = state_->shared.find_area(area);
  if (!position) return;
  counting::TaggedReader field(findings);
  counting::SiteLearning::OfArea& learnt = state_->shared.learning.areas()[*position];
  findings_fields(field, learnt, state_->live.areas[*position]);
  learnt.learner.resume();
}

void Site::Snapshot::drop_settled_head_counts() {
  for (auto& [area, wiring] : parts_->learning) area.learner.drop_settled_head_counts();
}

void Site::Snapshot::save(std::ostream& state) && {
  const std::unique_ptr<Parts> site = std::move(parts_);
  write_header(state, kSiteStateVersion);
  write_record(state, counting::kClocksSection,
               [&](counting::TaggedWriter& field) { clock_fields(field, site->now, site->counters); });
  site->live.save(state, counting::kLiveSections);
  for (; !site->learning.empty(); site->learning.pop_front()) {
    write_record(state, counting::kLearningSection,
                 [&area = site->learning.front()](counting::TaggedWriter& field) {
                   field(1, area.first.settings->name);
                   learning_fields(field, area.first, area.second);
                 });
  }
  if (site->replays) site->replays->save(state, counting::kReplaySections);
  counting::end_sections(state);
}

Site::Site(SiteSettings settings, std::istream& state)
    : state_(std::make_unique<State>(std::move(settings))) {
  State& site = *state_;
  counting::SharedState& shared = site.shared;
  const counting::SectionVisitor load = [&](counting::Tag section, std::string_view bytes) {
    const auto is_of = [section](counting::EngineSections engine) {
      return section >= engine.sensor && section <= engine.group;
    };
    counting::TaggedReader field(bytes);
    if (section == counting::kClocksSection) {
      clock_fields(field, shared.now, shared.counters);
    } else if (is_of(counting::kLiveSections)) {
      load_engine_section(site.live, shared, counting::kLiveSections, section, field);
    } else if (is_of(counting::kReplaySections)) {
      if (!site.replays) site.replays.emplace(shared);
      load_engine_section(*site.replays, shared, counting::kReplaySections, section, field);
    } else if (section == counting::kLearningSection) {
      site.live.connect();
      if (const auto area = shared.find_area(name_in(field)))
        learning_fields(field, shared.learning.areas()[*area], site.live.areas[*area].wiring);
    }
  };

  try {
    counting::version_one::Archive start(state);
    const auto version = static_cast<std::uint32_t>(start.number(4));
    if (version > kSiteStateVersion) throw counting::NewerFormat(version, kSiteStateVersion);
    const counting::SectionVisitor visit = version < 3 ? counting::version_two::upgrading(load) : load;
    version == 1 ? counting::version_one::read_site(start, visit) : counting::read_sections(state, visit);
  } catch (const protozero::exception& fault) {
    throw std::runtime_error(fault.what());
  }
  site.live.connect();
  if (site.replays) site.replays->connect();
}

}  // namespace ratecount
