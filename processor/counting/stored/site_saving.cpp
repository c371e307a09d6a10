#include <algorithm>
#include <deque>
#include <istream>
#include <ostream>

#include "processor/counting/site_state.hpp"
#include "processor/counting/stored/area_fields.hpp"
#include "processor/counting/stored/learner_fields.hpp"
#include "processor/counting/stored/site_sections.hpp"

namespace ratecount {
namespace {

/// Raise it only for a change that an older RateCount must refuse. A new tag needs no new version.
constexpr char kSiteStateVersion = 2;

/// The settings under which an area's working state holds.
struct WorkingSettings {
  Duration window{};
  Duration step{};
  EstimatorName estimator{};
  std::string wiring;

  bool operator==(const WorkingSettings&) const = default;
};

/// The settings under which a camera's ratio holds.
struct RatioSettings {
  EstimatorName estimator{};
  std::string wiring;
  std::optional<double> min_signal;
  double softness = 0;
  bool has_geofence = false;
  std::string topic;

  bool operator==(const RatioSettings&) const = default;
};

}  // namespace

template <>
struct Stored<WorkingSettings> {
  static void fields(auto& field, auto& it) {
    field(1, it.window);
    field(2, it.step);
    field.choice(3, it.estimator, EstimatorName::paper);
    field(4, it.wiring);
  }
};

template <>
struct Stored<RatioSettings> {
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

RatioSettings ratio_settings(const AreaSettings& area, const std::string& wiring) {
  const BoundarySettings& boundary = area.boundary;
  return {area.estimator,
          wiring,
          boundary.min_signal,
          boundary.softness,
          boundary.geofence.has_value(),
          area.camera ? area.camera->topic : ""};
}

/// Stores the settings that the next tags depend on.
bool same_settings(TaggedWriter& field, Tag tag, const auto& current) {
  field(tag, current);
  return true;
}

/// Whether the stored settings are the current ones.
template <class Settings>
bool same_settings(TaggedReader& field, Tag tag, const Settings& current) {
  Settings stored{};
  field(tag, stored);
  return stored == current;
}

void clock_fields(auto& field, auto& site) {
  field(1, site.now);
  field(2, site.counters.refused_batches);
  field(3, site.counters.fixed_bursts);
}

/// Tag 1 is the name. Parts that were stored under other settings are skipped.
void area_slot_fields(auto& field, auto& slot) {
  const AreaSettings& area = slot.area.settings();
  field(2, slot.area.counted().live);
  if (same_settings(field, 3, ratio_settings(area, slot.wiring))) field(4, slot.camera);
  if (same_settings(field, 5, WorkingSettings{area.window, area.step, area.estimator, slot.wiring}))
    field(6, slot.area);
  field(7, slot.area.counted().replayed);
  field(8, slot.learner);
}

/// Tag 1 is the name.
void group_slot_fields(auto& field, Group& group) {
  if (same_settings(field, 2, group.settings().areas)) field(3, group);
}

}  // namespace

struct Site::Snapshot::Parts {
  Now now;
  Counters counters;
  std::vector<Sensor> sensors;
  std::deque<State::AreaSlot> areas;
  std::vector<Group> groups;
};

Site::Snapshot::Snapshot(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Site::Snapshot::Snapshot(Snapshot&&) noexcept = default;
Site::Snapshot& Site::Snapshot::operator=(Snapshot&&) noexcept = default;
Site::Snapshot::~Snapshot() = default;

Site::Snapshot Site::snapshot() const {
  const State& site = *state_;
  auto parts =
      std::make_unique<Snapshot::Parts>(Snapshot::Parts{.now = site.now,
                                                        .counters = site.counters,
                                                        .areas = {site.areas.begin(), site.areas.end()},
                                                        .groups = site.groups});
  parts->sensors.reserve(site.sensors.size());
  for (const State::SensorSlot& slot : site.sensors) parts->sensors.push_back(slot.sensor);
  return Snapshot(std::move(parts));
}

void Site::save(std::ostream& state) const { snapshot().save(state); }

void Site::Snapshot::save(std::ostream& state) && {
  const std::unique_ptr<Parts> site = std::move(parts_);
  std::string bytes;
  const auto write = [&](Tag section, const auto& fill) {
    bytes.clear();
    TaggedWriter field(bytes);
    fill(field);
    write_section(state, section, bytes);
  };

  // It begins like version 1, with a mark for little-endian and the version in four bytes.
  state << std::string{1, kSiteStateVersion, 0, 0, 0};
  write(kClocksSection, [&](TaggedWriter& field) { clock_fields(field, *site); });
  for (const Sensor& sensor : site->sensors)
    write(kSensorSection, [&](TaggedWriter& field) { Stored<Sensor>::fields(field, sensor); });
  for (; !site->areas.empty(); site->areas.pop_front()) {
    write(kAreaSection, [&slot = site->areas.front()](TaggedWriter& field) {
      field(1, slot.area.settings().name);
      area_slot_fields(field, slot);
    });
  }
  for (Group& group : site->groups) {
    write(kGroupSection, [&](TaggedWriter& field) {
      field(1, group.settings().name);
      group_slot_fields(field, group);
    });
  }
  end_sections(state);
}

Site::Site(SiteSettings settings, std::istream& state)
    : state_(std::make_unique<State>(std::move(settings))) {
  State& site = *state_;
  bool connected = false;  // The areas are built once all sensors are known.
  const SectionVisitor load = [&](Tag section, std::string_view bytes) {
    TaggedReader field(bytes);
    if (section == kClocksSection) clock_fields(field, site);
    if (section == kSensorSection) {
      require_stored(!connected && site.sensors.size() < kMaxSensors, "a sensor is out of place");
      field.read(site.sensors.emplace_back().sensor);
    }
    if (section != kAreaSection && section != kGroupSection) return;
    if (!std::exchange(connected, true)) site.connect();
    std::string name;
    field(1, name);
    if (State::AreaSlot* slot = site.find_area(name); slot != nullptr && section == kAreaSection)
      area_slot_fields(field, *slot);
    for (Group& group : site.groups) {
      if (section == kGroupSection && group.settings().name == name) group_slot_fields(field, group);
    }
  };

  try {
    version_one::Archive start(state);
    const auto version = static_cast<std::uint32_t>(start.number(4));
    if (version > kSiteStateVersion) throw NewerFormat(version, kSiteStateVersion);
    version == 1 ? version_one::read_site(start, load) : read_sections(state, load);
  } catch (const protozero::exception& fault) {
    throw std::runtime_error(fault.what());
  }
  if (!connected) site.connect();
}

}  // namespace ratecount
