#pragma once

// Answers about many places, which are written in pieces on the archive's thread.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "processor/history/reports/place_past.hpp"
#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/web_site.hpp"

namespace ratecount::outputs {

/// All that another thread needs to know of a place.
struct AskedPlace {
  std::string name;
  bool group = false;
  history::OpeningHours opening_hours;
  std::optional<Result> present;
};

/// Those of chosen_places(). Throws UserError.
std::vector<AskedPlace> asked_places(const LatestResults& latest, const RequestTarget& target, Time now);

/// An answer that is made a few places at a time, so that other requests get their turn.
template <class Part>
struct PlaceByPlace {
  std::vector<AskedPlace> places;
  /// It may be called again for the same place.
  std::function<Part(const AskedPlace&, history::PlacePast&)> of_place;
  std::function<Part()> end = [] { return Part(); };
  std::size_t places_per_piece = 64;  ///< At most.
};

/// Continues the body of `start` with the text of each place, and that of the end.
WebResponse text_by_place(history::Archive& archive, WebResponse start, PlaceByPlace<std::string> plan);

/// An object with the members of `head`, the places under "areas", and the members of the end.
WebResponse json_by_place(history::Archive& archive, json::object head, PlaceByPlace<json::object> plan);

}  // namespace ratecount::outputs
