#include "processor/outputs/alerts/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "processor/counting/grade.hpp"
#include "processor/outputs/alerts/sensor_facts.hpp"

namespace ratecount::outputs {
namespace {

/// `the areas "a", "b" and "c"`.
std::string areas_in_words(const std::vector<std::string>& areas) {
  constexpr std::size_t kMostNamed = 5;
  const std::size_t named = std::min(areas.size(), kMostNamed);
  std::string text = areas.size() == 1 ? "the area " : "the areas ";
  for (std::size_t at = 0; at < named; ++at)
    text += fmt::format("{}\"{}\"", at == 0 ? "" : at + 1 == areas.size() ? " and " : ", ", areas[at]);
  return named == areas.size() ? text : fmt::format("{} and {} more", text, areas.size() - named);
}

void add_fault(Diagnosis& diagnosis, SiteFault fault) {
  diagnosis.verdicts[fault.subject] = Verdict::wrong;
  diagnosis.faults.push_back(std::move(fault));
}

/// Whether no sensor is left, and several went at once. They then have one cause, such as the network between
/// them and the broker.
bool have_gone_together(const std::vector<const SensorHealth*>& sensors, Duration max_wait) {
  constexpr std::ptrdiff_t kSeveral = 3;
  Time last;
  for (const SensorHealth* sensor : sensors) {
    if (!is_gone(*sensor)) return false;
    last = std::max(last, sensor->last_heard.value_or(Time{}));
  }
  return std::ranges::count_if(sensors, [&](const SensorHealth* sensor) {
           return last - sensor->last_heard.value_or(Time{}) <= 2 * max_wait;
         }) >= kSeveral;
}

SiteFault fault_of_all_sensors(const SiteSettings& settings, std::size_t sensors) {
  SiteFault fault{.subject = {AlertKind::all_sensors, ""}, .what = "The site"};
  for (const AreaSettings& area : settings.areas) fault.areas.push_back(area.name);
  fault.cause = fmt::format("None of the {} sensors reports, so nothing is counted in {}.", sensors,
                            areas_in_words(fault.areas));
  fault.remedy =
      "Check their power, the network between them and the broker, and their accounts at the broker.";
  return fault;
}

SiteFault fault_of_sensor(const SensorHealth& sensor, const SensorAreas& areas) {
  const SensorAdvice advice = advice_for(sensor);
  SiteFault fault{.subject = {AlertKind::sensor, sensor.name}, .areas = areas.of(sensor.name)};
  fault.what = fmt::format("The sensor \"{}\" in {}", sensor.name, areas_in_words(fault.areas));
  fault.cause = fmt::format("{} {}.", fault.what, advice.cause);
  fault.remedy = advice.remedy;
  if (is_gone(sensor) && !areas.is_listed(sensor.name))
    fault.remedy += " If it has been replaced, retire it under Sensors on the live page.";
  return fault;
}

void diagnose_sensors(const SiteSigns& signs, Diagnosis& diagnosis) {
  const SensorAreas areas(signs.settings);
  std::vector<const SensorHealth*> needed;
  for (const SensorHealth& sensor : signs.sensors) {
    if (areas.is_used(sensor.name)) diagnosis.verdicts[{AlertKind::sensor, sensor.name}] = Verdict::unknown;
    if (areas.is_needed(sensor)) needed.push_back(&sensor);
  }
  if (needed.empty()) return;
  Verdict& of_all = diagnosis.verdicts[{AlertKind::all_sensors, ""}] = Verdict::unknown;
  if (!signs.hearing) return;
  if (have_gone_together(needed, signs.settings.max_wait))
    return add_fault(diagnosis, fault_of_all_sensors(signs.settings, needed.size()));
  for (const SensorHealth* sensor : needed) {
    if (!is_gone(*sensor)) of_all = Verdict::fine;
    if (sensor->state == SensorState::ok) {
      diagnosis.verdicts[{AlertKind::sensor, sensor->name}] = Verdict::fine;
    } else {
      add_fault(diagnosis, fault_of_sensor(*sensor, areas));
    }
  }
}

/// Null unless the place has a count of now.
const Result* counted_now(const SiteSigns& signs, std::string_view place) {
  const Result* result = signs.present(place);
  return result != nullptr && grade_of(*result) != Grade::absent ? result : nullptr;
}

void diagnose_capacity(const SiteSigns& signs, std::string_view kind, const std::string& place,
                       double capacity, Diagnosis& diagnosis) {
  const AlertSubject subject{AlertKind::over_capacity, std::string(signs.settings.names.first(place))};
  Verdict& verdict = diagnosis.verdicts[subject] = Verdict::unknown;
  const Result* result = counted_now(signs, place);
  if (result == nullptr) return;
  const double least = std::floor(result->count->people_low);
  if (least > capacity) {
    const std::string what = fmt::format("The {} \"{}\"", kind, place);
    return add_fault(
        diagnosis,
        {subject,
         {place},
         what,
         fmt::format("{} holds at least {:.0f} people, which is over its capacity of {}.", what, least,
                     capacity),
         "Send people elsewhere. If there are fewer than that, give a head count on the live page."});
  }
  // Otherwise a crowd near the limit, a sensor that fails or a restart would end the alert and raise it
  // again.
  const Doubts doubts = doubts_of(*result);
  const bool trusts_estimate = !doubts.any() || doubts.has(Doubt::partial);
  const bool may_still_be =
      doubts.has(Doubt::part_missing) || (trusts_estimate && result->count->people > capacity);
  if (!may_still_be) verdict = Verdict::fine;
}

void diagnose_calibration(const SiteSigns& signs, const std::string& area, Diagnosis& diagnosis) {
  const AlertSubject subject{AlertKind::calibration, std::string(signs.settings.names.first(area))};
  const Result* result = counted_now(signs, area);
  diagnosis.verdicts[subject] = result == nullptr ? Verdict::unknown : Verdict::fine;
  if (result == nullptr) return;
  const Doubts doubts = doubts_of(*result);
  const bool moved = doubts.has(Doubt::channels_moved);
  if (!moved && !doubts.has(Doubt::no_longer_fits) && !signs.no_longer_fits(area)) return;
  const std::string what = fmt::format("The calibration of the area \"{}\"", area);
  add_fault(
      diagnosis,
      {subject,
       {area},
       what,
       what + (moved ? " no longer fits, because its sensors now listen on other channels."
                     : " no longer fits, as happens when a sensor is moved or replaced."),
       moved ? "Go back to the earlier channels, or calibrate again."
             : "Put the sensors back as they were, or give new head counts on the live page, with the room "
               "busy and with it empty."});
}

/// Most checks give their own remedy, which this only adds to.
std::string_view remedy_for_check(std::string_view check) {
  if (check == "broker")
    return "Check that the broker runs, and that the service may use it. While it is away, no area is "
           "counted.";
  if (check == "disk") return "Free some space on the disk of the state folder, or check that disk.";
  return "Look at the service's log for more.";
}

void diagnose_check(const Check& check, Diagnosis& diagnosis) {
  const AlertSubject subject{AlertKind::health, check.name};
  diagnosis.verdicts[subject] = Verdict::fine;
  if (check.problem.empty()) return;
  const std::string what = fmt::format("The service's health check \"{}\"", check.name);
  const std::string_view problem =
      std::string_view(check.problem).substr(0, check.problem.find_last_not_of(". \n") + 1);
  add_fault(diagnosis, {subject,
                        {},
                        what,
                        fmt::format("{} fails: {}.", what, problem),
                        std::string(remedy_for_check(check.name))});
}

}  // namespace

Diagnosis diagnose(const SiteSigns& signs) {
  Diagnosis diagnosis;
  for (const Check& check : signs.checks) diagnose_check(check, diagnosis);
  diagnose_sensors(signs, diagnosis);
  for (const AreaSettings& area : signs.settings.areas) {
    if (area.space.capacity) diagnose_capacity(signs, "area", area.name, *area.space.capacity, diagnosis);
    diagnose_calibration(signs, area.name, diagnosis);
  }
  // A group that only sums its areas' capacities would repeat their alerts.
  for (const GroupSettings& group : signs.settings.groups) {
    if (group.capacity) diagnose_capacity(signs, "group", group.name, *group.capacity, diagnosis);
  }
  return diagnosis;
}

std::string outcome_of(const SiteFault& fault, AlertEnding ending) {
  if (ending == AlertEnding::subject_gone)
    return fault.what + " is no longer watched, because of a retirement or a change of the configuration.";
  constexpr std::string_view kEndings[] = {"works again", "has sensors that report again",
                                           "is no longer surely over its capacity", "fits again",
                                           "passes again"};
  return fmt::format("{} {}.", fault.what, kEndings[static_cast<std::size_t>(fault.subject.kind)]);
}

Alert test_alert(Time now) {
  return {.fault = {.cause = "Someone has asked RateCount for this test, so alerts reach you.",
                    .remedy = "Nothing needs to be done."},
          .since = now};
}

}  // namespace ratecount::outputs
