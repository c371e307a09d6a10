#include "processor/outputs/web/place_by_place.hpp"

#include <memory>
#include <utility>

#include "processor/outputs/web/stored_answer.hpp"

namespace ratecount::outputs {
namespace {

template <class Part>
class PlaceWriter {
 public:
  explicit PlaceWriter(PlaceByPlace<Part> plan)
      : plan_(std::make_shared<const PlaceByPlace<Part>>(std::move(plan))) {}

  bool operator()(history::Database& database, std::string& out) {
    constexpr std::size_t kMostBytes = std::size_t{32} << 10U;
    for (const std::size_t first = next_; next_ < plan_->places.size(); ++next_) {
      if (out.size() >= kMostBytes || next_ - first == plan_->places_per_piece) return true;
      const AskedPlace& place = plan_->places[next_];
      history::PlacePast past(database, place.name);
      out += place_text(plan_->of_place(place, past));
    }
    out += end_text(plan_->end());
    return false;
  }

 private:
  static std::string place_text(std::string text) { return text; }
  static std::string end_text(std::string text) { return text; }
  std::string place_text(json::object place) { return array_.element(std::move(place)); }
  static std::string end_text(const json::object& tail) { return LongJsonArray::end(tail); }

  std::shared_ptr<const PlaceByPlace<Part>> plan_;
  std::size_t next_ = 0;
  LongJsonArray array_;
};

}  // namespace

std::vector<AskedPlace> asked_places(const LatestResults& latest, const RequestTarget& target, Time now) {
  std::vector<AskedPlace> places;
  for (const ShownPlace* place : chosen_places(latest, target)) {
    const Result* present = latest.present().current(place->name, now);
    places.push_back({place->name, place->group, place->opening_hours,
                      present != nullptr ? std::optional(*present) : std::nullopt});
  }
  return places;
}

WebResponse text_by_place(history::Archive& archive, WebResponse start, PlaceByPlace<std::string> plan) {
  return continued_from(archive, std::move(start), PlaceWriter<std::string>(std::move(plan)));
}

WebResponse json_by_place(history::Archive& archive, json::object head, PlaceByPlace<json::object> plan) {
  return continued_from(archive, {.body = LongJsonArray::begin(std::move(head), "areas")},
                        PlaceWriter<json::object>(std::move(plan)));
}

}  // namespace ratecount::outputs
