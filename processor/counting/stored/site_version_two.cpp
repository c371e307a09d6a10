// In version 2, one sensor, area or group held its live count and its replays, and an area its learning too.
// The tags of the live count and of the learning are still today's. Those of replays are moved here.

#include "processor/counting/stored/raw_record.hpp"
#include "processor/counting/stored/site_sections.hpp"
#include "schemas/time.hpp"

namespace ratecount::counting::version_two {
namespace {

/// A session stays with the engine whose batches it holds. One that holds none goes to both.
void keep_sessions(RawRecord& sensor, bool replay) {
  sensor.edit(2, [replay](RawRecord& order) {
    order.edit(1, [replay](RawRecord& session) {
      if (!session.has(3)) return true;
      const auto inner = [](const RawRecord& outer, Tag tag) {
        return RawRecord(outer.get<std::string>(tag));
      };
      return inner(inner(inner(session, 3), 2), 1).get<bool>(8) == replay;
    });
    return true;
  });
}

/// Both engines keep every sensor's name, so that the areas' indexes stay valid. The health goes to the live
/// one, unless the sensor has only replayed.
std::string sensor_for(bool replay, RawRecord sensor) {
  const bool was_live = sensor.has(16) || sensor.get(4, Time::min()) != Time::min();
  keep_sessions(sensor, replay);
  if (replay == was_live) sensor.keep_only({1, 2, 5, 7});
  if (replay) sensor.move(5, 4);
  return sensor.bytes();
}

bool to_replay_watermarks(RawRecord& watermarks) {
  watermarks.edit(1, [](RawRecord& entry) {
    entry.edit(2, [](RawRecord& member) {
      member.set(3, member.has(4) ? Duration::max() : Duration::min());
      member.move(4, 2);
      member.move(6, 5);
      return true;
    });
    return true;
  });
  watermarks.move(3, 2);
  watermarks.move(5, 4);
  return true;
}

std::string replay_area(RawRecord slot) {
  slot.keep_only({1, 5, 6, 7});
  slot.move(7, 2);
  slot.edit(6, [](RawRecord& area) {
    area.move(3, 2);
    area.edit(1, to_replay_watermarks);
    return true;
  });
  return slot.bytes();
}

/// A window's key was whether it is replayed, and its end.
std::string group_for(bool replay, RawRecord slot) {
  slot.edit(3, [replay](RawRecord& group) {
    if (replay) group.move(3, 2);
    group.edit(1, [replay](RawRecord& window) {
      const auto key = window.get<std::pair<bool, Time>>(1);
      window.set(1, key.second);
      return key.first == replay;
    });
    return true;
  });
  return slot.bytes();
}

}  // namespace

SectionVisitor upgrading(const SectionVisitor& visit) {
  return [&visit](Tag section, std::string_view bytes) {
    if (section == kLiveSections.sensor) {
      visit(kLiveSections.sensor, sensor_for(false, RawRecord(bytes)));
      visit(kReplaySections.sensor, sensor_for(true, RawRecord(bytes)));
    } else if (section == kLiveSections.area) {
      visit(kLiveSections.area, bytes);
      visit(kLearningSection, bytes);
      visit(kReplaySections.area, replay_area(RawRecord(bytes)));
    } else if (section == kLiveSections.group) {
      visit(kLiveSections.group, group_for(false, RawRecord(bytes)));
      visit(kReplaySections.group, group_for(true, RawRecord(bytes)));
    } else if (section == kClocksSection) {
      visit(section, bytes);
    }
  };
}

}  // namespace ratecount::counting::version_two
