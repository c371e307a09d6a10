#include "processor/outputs/web/place_by_place.hpp"

namespace ratecount::outputs {

std::vector<AskedPlace> asked_places(const LatestResults& latest, const RequestTarget& target, Time now) {
  std::vector<AskedPlace> places;
  for (const ShownPlace* place : chosen_places(latest, target)) {
    const Result* present = latest.present().current(place->name, now);
    places.push_back({place->name, place->group, place->opening_hours,
                      present != nullptr ? std::optional(*present) : std::nullopt});
  }
  return places;
}

bool PlaceByPlace::operator()(history::Database& database, std::string& out) {
  constexpr std::size_t kMostBytes = std::size_t{32} << 10U;
  for (const std::size_t first = next_; next_ < plan_->places.size(); ++next_) {
    if (out.size() >= kMostBytes || next_ - first == plan_->places_per_piece) return true;
    const AskedPlace& place = plan_->places[next_];
    history::PlacePast past(database, place.name);
    out.append(next_ == 0 ? "" : plan_->separator).append(plan_->write(place, past));
  }
  out += plan_->end();
  return false;
}

}  // namespace ratecount::outputs
