#pragma once

#include <gmock/gmock.h>

#include "processor/counting/settings.hpp"
#include "processor/outputs/automation/triggers.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::test {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

inline constexpr Time kMorning{1710403200s};  // 2024-03-14 08:00

/// Low from 2 people until under 1, high from 10 until under 6. Each ends after the default hold.
inline TriggerSettings fan() {
  return {.name = "fan", .area = "lab", .levels = {{"low", 2, 1}, {"high", 10, 6}}};
}

/// The lab has a capacity and ventilation rates, the hall has neither, and the floor is both.
inline SiteSettings lab_site() {
  return {.areas = {{.name = "lab", .space = {20, 50, 7, 0.7}}, {.name = "hall"}},
          .groups = {{"floor", {"lab", "hall"}}}};
}

inline Result lab_result(Time time, std::optional<double> people) {
  Result result{time, "lab", people ? Status::ok : Status::no_data, 15min};
  result.calibration = CalibrationGrade::good;
  if (people) result.count = Count{.people = *people};
  return result;
}

}  // namespace ratecount::test
