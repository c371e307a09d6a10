#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "processor/config/geofence_model.hpp"
#include "processor/counting/settings.hpp"

namespace ratecount::config {

/// The first word of a model file.
inline constexpr std::string_view kGeofenceMark = "ratecount-geofence";

/// Reads a model that `ratecount geofence` wrote. Throws UserError.
Geofence load_geofence(const std::filesystem::path& path);

/// The text of a model file, from which parse_geofence_model() gives back the same model.
std::string format_geofence_model(const GeofenceModel& model);

/// Throws UserError with the line; `name` stands for the file.
GeofenceModel parse_geofence_model(std::string_view text, std::string_view name);

}  // namespace ratecount::config
