#include "processor/outputs/web/public_routes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "common/time_text.hpp"
#include "processor/outputs/web/usual_curves.hpp"

namespace ratecount::outputs {
namespace {

/// A copy of all that an answer may say of a place's present, so that another thread can finish it.
struct PublicPlace {
  std::string name;
  bool group = false;
  std::optional<double> capacity;
  std::optional<Claim> claim;
  std::optional<bool> open;
};

/// Nothing without opening hours.
std::optional<bool> is_open_at(const history::OpeningHours& hours, history::LocalTime time) {
  if (hours.text().empty()) return std::nullopt;
  const auto date = std::chrono::floor<std::chrono::days>(time);
  const auto minute = static_cast<std::size_t>((time - date) / std::chrono::minutes{1});
  return hours.on(date)[minute / 15].test(minute % 15);
}

/// Smaller is quieter. A doubtful count proves only as much quiet as the upper end of its range, and
/// nobody can use the quiet of a closed place.
std::pair<int, double> quietness(const PublicPlace& place) {
  if (place.open == false) return {3, 0};
  if (!place.claim) return {2, 0};
  return {place.capacity ? 0 : 1, static_cast<double>(place.claim->most()) / place.capacity.value_or(1)};
}

json::value whole_or_null(std::optional<double> value) {
  return value ? json::value(std::llround(*value)) : nullptr;
}

json::value curve_json(const std::optional<UsualCurve>& curve) {
  if (!curve) return nullptr;
  return json::object{{"hours", json::value_from(curve->hours)}, {"peak", whole_or_null(curve->peak)}};
}

json::object public_place_json(const PublicPlace& place, const std::optional<UsualCurve>& curve) {
  const std::optional<Claim>& claim = place.claim;
  const auto level_at = [&](std::int64_t people) {
    const auto level = crowd_level(people, place.capacity, curve ? curve->peak : std::nullopt);
    return level ? name_of(*level) : "unknown";
  };
  const std::string_view low = claim ? level_at(claim->least()) : "unknown";
  const std::string_view high = claim ? level_at(claim->most()) : "unknown";
  return {{"name", place.name},
          {"group", place.group},
          {"capacity", whole_or_null(place.capacity)},
          {"open", json::value_from(place.open)},
          {"level", low == high ? low : "unknown"},
          {"level_low", low},
          {"level_high", high},
          {"time", claim ? json::value(format_time(claim->time)) : nullptr},
          {"people", json::value_from(claim ? claim->people : std::nullopt)},
          {"people_low", claim ? json::value(claim->low) : nullptr},
          {"people_high", claim ? json::value(claim->high) : nullptr},
          {"usual", curve_json(curve)}};
}

/// For a site that has nothing public, not even its name or its zone is told.
json::object nothing_public(Time now) {
  return {{"v", 1},          {"site", nullptr},   {"now", format_time(now)}, {"timezone", "UTC"},
          {"utc_offset", 0}, {"notice", nullptr}, {"areas", json::array{}}};
}

std::string public_json(json::object body, const std::vector<PublicPlace>& places,
                        const UsualCurves::ByPlace& curves) {
  body["areas"] = array_of(places, [&curves](const PublicPlace& place) {
    return public_place_json(place, curves.at(place.name));
  });
  return json_text(std::move(body));
}

std::vector<PublicPlace> quietest_first(const LatestResults& latest, std::span<const ShownPlace* const> shown,
                                        Time now) {
  std::vector<PublicPlace> places;
  places.reserve(shown.size());
  for (const ShownPlace* place : shown) {
    places.push_back({place->name, place->group, place->capacity,
                      claim_of(latest.present().current(place->name, now)),
                      is_open_at(place->opening_hours, latest.timezone().local(now))});
  }
  std::ranges::stable_sort(places, {}, quietness);
  return places;
}

/// Those that the query's `area` names.
std::vector<const ShownPlace*> named_public_places(const LatestResults* latest, const RequestTarget& target) {
  std::vector<const ShownPlace*> places;
  for (const std::string& name : target.all("area")) {
    const ShownPlace* place = latest != nullptr ? latest->find(name) : nullptr;
    if (place == nullptr || !place->is_public) {
      throw WebError(404, "there is no public area or group of that name",
                     "See /api/v1/public for the names");
    }
    if (std::ranges::find(places, place) == places.end()) places.push_back(place);
  }
  return places;
}

}  // namespace

PublicRoutes::PublicRoutes(std::span<const WebSite> sites) {
  for (const WebSite& site : sites) {
    Board board{.latest = site.latest, .archive = site.archive};
    std::vector<std::string> names;
    for (const ShownPlace& place : site.latest->places()) {
      if (!place.is_public) continue;
      board.places.push_back(&place);
      names.push_back(place.name);
    }
    if (names.empty()) continue;
    board.curves = std::make_shared<UsualCurves>(std::move(names), site.latest->timezone());
    boards_.push_back(std::move(board));
  }
}

WebResponse PublicRoutes::answer(std::string_view method, const RequestTarget& target, Time now) {
  const std::string methods = "GET, HEAD, OPTIONS";
  WebResponse response = response_of([&]() -> WebResponse {
    if (method == "GET") return get(target, now);
    if (method != "OPTIONS")
      throw WebError(405, "this path is read-only", "Use GET or HEAD", {{"Allow", methods}});
    // A browser asks first if an app adds a header of its own.
    return {
        .content_type = "text/plain",
        .headers = {
            {"Allow", methods}, {"Access-Control-Allow-Headers", "*"}, {"Access-Control-Max-Age", "86400"}}};
  });
  response.headers.emplace_back("Access-Control-Allow-Origin", "*");
  return response;
}

WebResponse PublicRoutes::get(const RequestTarget& target, Time now) {
  target.allow_only({"site", "area"});
  Board* const board = chosen_board(target);
  const std::vector<const ShownPlace*> named =
      named_public_places(board != nullptr ? board->latest : nullptr, target);
  if (board == nullptr) return json_response(nothing_public(now));

  const Time second = std::chrono::floor<std::chrono::seconds>(now);
  if (named.empty() && !board->body.empty() && board->body_second == second) return {.body = board->body};
  json::object head = page_head(*board->latest, now);
  std::vector<PublicPlace> places =
      quietest_first(*board->latest, named.empty() ? board->places : named, now);
  if (const auto curves = board->curves->fresh(now)) {
    std::string body = public_json(std::move(head), places, *curves);
    if (named.empty()) {
      board->body = body;
      board->body_second = second;
    }
    return {.body = std::move(body)};
  }
  return {.more =
              [archive = board->archive, cache = board->curves, head = std::move(head),
               places = std::move(places), now](std::string& out) {
                const auto curves = cache->read_some(*archive, now);
                if (curves) out += public_json(head, places, *curves);
                return curves == nullptr;
              },
          .worker = [archive = board->archive](std::function<void()> job) { archive->post(std::move(job)); }};
}

PublicRoutes::Board* PublicRoutes::chosen_board(const RequestTarget& target) {
  const auto site_of = [](const Board& board) { return board.latest->site(); };
  if (const auto name = target.text("site")) {
    const auto found = std::ranges::find(boards_, *name, site_of);
    return found == boards_.end() ? nullptr : &*found;
  }
  if (boards_.size() <= 1) return boards_.empty() ? nullptr : &boards_.front();
  std::vector<std::string> names;
  std::ranges::transform(boards_, std::back_inserter(names), site_of);
  throw UserError("several sites have public areas",
                  fmt::format("Add site=NAME to the address, with one of: {}", fmt::join(names, ", ")));
}

}  // namespace ratecount::outputs
