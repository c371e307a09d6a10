#include "processor/history/reports/partial_sum.hpp"

#include <algorithm>
#include <cmath>

#include "processor/counting/full_room.hpp"
#include "processor/history/reports/people_sum.hpp"

namespace ratecount::history {
namespace {

void add_side_by_side(Usage& sum, PeopleSum& people, const Usage& area) {
  PeopleSum of_area;
  of_area.add(area, 1);
  people += of_area;
  sum.people += area.people;
  sum.devices += area.devices;
  sum.devices_sd = std::sqrt(sum.devices_sd * sum.devices_sd + area.devices_sd * area.devices_sd);
  sum.seconds = std::max(sum.seconds, area.seconds);
  sum.occupied_seconds = std::max(sum.occupied_seconds, area.occupied_seconds);
  sum.occupied_people = std::max({sum.occupied_people, area.occupied_people, sum.people});
  sum.peak = std::max({sum.peak, area.peak, sum.people});
  sum.calibration = std::min(sum.calibration, area.calibration);
  sum.doubts.add(area.doubts);
  sum.corrected = sum.corrected || area.corrected;
  sum.people_only = sum.people_only || area.people_only;
}

}  // namespace

void PartialSums::load(const Setup& group, Time midnight) {
  group_ = &group;
  midnight_ = midnight;
  members_.clear();
  for (const PlaceId area : group.areas) {
    const auto [entry, is_new] = known_.try_emplace(area);
    Member& member = entry->second;
    if (is_new) {
      member.name = database_.one<std::string>("SELECT name FROM places WHERE id = ?", area).value_or("");
      member.setups = setups_of(database_, area);
    }
    member.day = load_day(database_, area, midnight);
    if (!member.name.empty()) members_.push_back(&member);
  }
}

const PartialSum& PartialSums::of(const Setup& group, Time start) {
  if (const Time midnight = floor_to(start, kOneDay); &group != group_ || midnight != midnight_)
    load(group, midnight);
  sum_.usage = {};
  sum_.missing.clear();
  PeopleSum people;
  double all_full = 0;
  double missing_full = 0;
  for (const Member* member : members_) {
    const Setup* setup = setup_at(member->setups, start);
    const double full =
        setup != nullptr && setup->capacity ? *setup->capacity : counting::FullRoom::kDefaultPeople;
    all_full += full;
    if (const Usage area = member->day ? member->day->at(start) : Usage{}; area.seconds > 0) {
      add_side_by_side(sum_.usage, people, area);
    } else {
      sum_.missing.push_back(&member->name);
      missing_full += full;
    }
  }
  if (sum_.usage.seconds <= 0) return sum_;
  if (!sum_.missing.empty()) sum_.usage.doubts.add(Doubt::part_missing);
  const Estimate range = people.sum();
  sum_.usage.people_low = range.low;
  sum_.usage.people_high = range.high + missing_full;
  sum_.share_of_areas = 1 - static_cast<double>(sum_.missing.size()) / static_cast<double>(members_.size());
  sum_.share_of_capacity = 1 - missing_full / all_full;
  return sum_;
}

}  // namespace ratecount::history
