#include "processor/outputs/web/usual_curves.hpp"

#include <algorithm>
#include <utility>

namespace ratecount::outputs {

UsualCurves::UsualCurves(std::vector<std::string> places, history::TimeZone zone)
    : places_(std::move(places)), zone_(std::move(zone)) {}

std::shared_ptr<const UsualCurves::ByPlace> UsualCurves::fresh(Time now) const {
  // A second for each place keeps the reading a small part of the archive's time on a site of any size.
  const std::chrono::seconds lifetime{std::max<std::int64_t>(60, std::ssize(places_))};
  const std::scoped_lock lock(mutex_);
  const bool holds = std::chrono::abs(now - read_for_) < lifetime && zone_.date(now) == zone_.date(read_for_);
  return holds ? finished_ : nullptr;
}

std::shared_ptr<const UsualCurves::ByPlace> UsualCurves::read_some(history::Archive& archive, Time now) {
  constexpr std::size_t kPlacesAtOnce = 8;
  if (auto curves = fresh(now)) return curves;
  if (unfinished_.empty()) begun_ = now;
  const std::size_t end = std::min(unfinished_.size() + kPlacesAtOnce, places_.size());
  for (std::size_t next = unfinished_.size(); next < end; ++next) {
    std::optional<UsualCurve>& curve = unfinished_[places_[next]];
    try {
      archive.read([&](history::Database& database) {
        history::PlacePast past(database, places_[next]);
        curve = usual_curve(usual_week(past, zone_, begun_), zone_.date(begun_));
      });
    } catch (const history::DatabaseError&) {
      curve.reset();  // The present is still worth showing, and the health checks report the database.
    }
  }
  if (end < places_.size()) return nullptr;
  const std::scoped_lock lock(mutex_);
  read_for_ = begun_;
  return finished_ = std::make_shared<const ByPlace>(std::exchange(unfinished_, {}));
}

}  // namespace ratecount::outputs
