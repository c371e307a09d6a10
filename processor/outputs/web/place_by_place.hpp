#pragma once

// Answers about many places, which are written in pieces on the archive's thread.

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/history/reports/place_past.hpp"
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

/// Writes the places a few at a time, so that other requests get their turn. It suits continued_from().
class PlaceByPlace {
 public:
  struct Plan {
    std::vector<AskedPlace> places;
    std::string_view separator;
    /// It may be called again for the same place.
    std::function<std::string(const AskedPlace&, history::PlacePast&)> write;
    std::function<std::string()> end;
    std::size_t places_per_piece = 64;  ///< At most.
  };

  explicit PlaceByPlace(Plan plan) : plan_(std::make_shared<const Plan>(std::move(plan))) {}

  bool operator()(history::Database& database, std::string& out);

 private:
  std::shared_ptr<const Plan> plan_;
  std::size_t next_ = 0;
};

/// An end for a plan that is known beforehand.
inline std::function<std::string()> ending(std::string text) {
  return [text = std::move(text)] { return text; };
}

}  // namespace ratecount::outputs
