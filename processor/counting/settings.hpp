#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "processor/counting/people.hpp"
#include "schemas/batch.hpp"

namespace ratecount {

enum class EstimatorName : std::uint8_t { adaptive, paper };

constexpr std::string_view name_of(EstimatorName estimator) {
  return estimator == EstimatorName::paper ? "paper" : "adaptive";
}

struct BurstSettings {
  Duration span = std::chrono::seconds{4};
  /// How far two sensors' clocks may differ while a burst that both hear still counts once.
  Duration clock_tolerance = std::chrono::seconds{2};
  Duration longest_interval = std::chrono::minutes{10};  ///< At most an hour.
};

struct PaperSettings {
  Duration history = std::chrono::hours{24};
  int min_intervals = 30;
  Duration prior_interval = std::chrono::seconds{60};
  Duration prior_deviation = std::chrono::seconds{60};
};

/// A trained boundary.
struct Geofence {
  std::vector<std::string> sensors;
  /// Pr(inside), from each of those sensors' strongest raw signal; kUnknownSignal where unheard.
  std::function<double(std::span<const std::int8_t>)> inside;
};

/// Which bursts belong to an area.
struct BoundarySettings {
  std::optional<double> min_signal;  ///< dBm; a burst at the limit counts.
  /// Scale in dB of a logistic curve around the limit; 0 is a hard limit.
  double softness = 0;
  std::optional<Geofence> geofence;
  /// Areas that compete with this one: each burst goes to the area that hears it best. It is enough for one
  /// of two areas to name the other.
  std::vector<std::string> adjoins;
  bool unlimited = false;  ///< Everything that is heard counts, and no limit is to be learnt.

  bool is_set() const { return min_signal || geofence || unlimited; }
};

/// What a space is built for.
struct SpaceSettings {
  std::optional<double> capacity;    ///< People.
  std::optional<double> floor_area;  ///< Square metres.
  std::optional<double> litres_per_person;
  std::optional<double> litres_per_square_metre;
};

/// Makes an area a calibration region.
struct CameraSettings {
  std::string topic;
  double error = 0.08;  ///< The camera's NRMSE.
  Duration history = std::chrono::days{7};
};

struct AreaSettings {
  std::string name = "all";
  std::vector<std::string> sensors;  ///< Empty for every sensor of the site.
  /// The window, or with target_error the longest one. Whole seconds, like the step.
  Duration window = std::chrono::minutes{15};
  Duration step = std::chrono::minutes{3};
  /// Makes the window automatic: the shortest one in which the relative error of devices is at most this.
  std::optional<double> target_error;
  EstimatorName estimator = EstimatorName::adaptive;
  BurstSettings bursts;
  PaperSettings paper;
  BoundarySettings boundary;
  /// Whether to leave out devices that stay longer than fixed_after. Unset: on, except for `paper`.
  std::optional<bool> exclude_fixed;
  Duration fixed_after = std::chrono::hours{12};
  /// These defaults suit the default estimator. The paper's error model is Calibration{}.
  Calibration calibration{.ratio_error = kUncalibratedRatioError, .spread = kTypicalSpread};
  OccupiedSettings occupied;
  std::optional<CameraSettings> camera;
  std::string ratio_from;  ///< A calibration region whose live ratio this area borrows.
  SpaceSettings space;
  /// Whether head counts change the ratio, and the signal limit too unless the boundary is set.
  bool learn = false;
  std::string was;  ///< Its name until now, if it has been renamed.

  bool has_ladder() const {
    return estimator == EstimatorName::adaptive && !boundary.is_set() &&
           (learn || !calibration.limits.empty());
  }

  bool is_fixed(Duration present_for) const {
    return present_for > fixed_after && exclude_fixed.value_or(estimator != EstimatorName::paper);
  }
};

/// A sum of areas that share a step.
struct GroupSettings {
  std::string name;
  std::vector<std::string> areas;
  std::optional<double> capacity;  ///< Unset: the areas' sum, if all have one.
  std::string was;                 ///< As for an area.
};

/// The other names of renamed areas and groups.
struct PlaceNames {
  std::map<std::string, std::string, std::less<>> renamed;      ///< From each former name to the current one.
  std::map<std::string, std::string, std::less<>> first_names;  ///< By the current name.

  /// Any other name is returned as it is, by both.
  std::string_view current(std::string_view name) const { return look_up(renamed, name); }
  /// What the identifiers that other systems know a place by are derived from.
  std::string_view first(std::string_view name) const { return look_up(first_names, name); }

 private:
  static std::string_view look_up(const auto& names, std::string_view name) {
    const auto found = names.find(name);
    return found == names.end() ? name : found->second;
  }
};

struct SiteSettings {
  std::vector<AreaSettings> areas;
  std::vector<GroupSettings> groups;
  std::map<std::string, double, std::less<>> sensor_offsets;  ///< dB added to a sensor's signals.
  /// How long a window waits for a sensor that has stopped reporting.
  Duration max_wait = std::chrono::seconds{30};
  Duration rotate_at = kDefaultRotateAt;
  /// About how many live windows one call of Site may close, and as many replayed ones. Later calls of
  /// tick() close the rest. Unset: no limit.
  std::optional<std::int64_t> windows_per_call;
  PlaceNames names;  ///< Stored state and head counts under a former name go to the current one.
};

}  // namespace ratecount
