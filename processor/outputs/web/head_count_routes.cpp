#include "processor/outputs/web/head_count_routes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>
#include <utility>

#include "processor/outputs/text/digits.hpp"
#include "processor/outputs/web/head_count_store.hpp"
#include "processor/outputs/web/qr_code.hpp"

namespace ratecount::outputs {
namespace {

constexpr std::string_view kListPath = "/api/v1/headcounts";
constexpr std::string_view kExportPath = "/api/v1/headcounts.csv";
constexpr std::string_view kOneCountPrefix = "/api/v1/headcounts/";
constexpr std::string_view kQrCodesPath = "/api/v1/qrcodes";
constexpr std::string_view kFormPath = "/api/v1/form";

/// Continues a body one area at a time, so that counting goes on during a long answer.
std::function<bool(std::string&)> area_by_area(std::vector<const ShownPlace*> places,
                                               std::function<std::string(const std::string& area)> text_of,
                                               std::string end) {
  std::erase_if(places, [](const ShownPlace* place) { return place->group; });
  return [places = std::move(places), text_of = std::move(text_of), end = std::move(end),
          next = std::size_t{0}](std::string& out) mutable {
    const bool more = next < places.size();
    out += more ? text_of(places[next++]->name) : end;
    return more;
  };
}

WebResponse list_head_counts(const WebSite& site, const RequestTarget& target) {
  target.allow_only({"site", "area"});
  const bool csv = target.wants_csv();
  const auto text_of = [store = site.head_counts, csv,
                        array = LongJsonArray()](const std::string& area) mutable {
    std::string text;
    for (const ScoredHeadCount& scored : store->list(area))
      text += csv ? head_count_csv(area, scored) : array.element(head_count_json(area, scored));
    return text;
  };
  WebResponse response =
      csv ? csv_download(std::string{kHeadCountCsvHeader}, "headcounts.csv")
          : WebResponse{.body = LongJsonArray::begin(site_json(site.name(), {}), "headcounts")};
  response.more = area_by_area(chosen_places(*site.latest, target), text_of, csv ? "" : LongJsonArray::end());
  return response;
}

/// The part of /api/v1/areas that the form needs. It holds no count.
WebResponse describe_form(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area"});
  const json::array areas = array_of(chosen_places(*site.latest, target), [](const ShownPlace* place) {
    return json::object{
        {"name", place->name}, {"group", place->group}, {"was", json::value_from(place->former_names)}};
  });
  return json_response(
      joined(page_head(*site.latest, now), {{"writable", !site.token.empty()}, {"areas", areas}}));
}

WebResponse list_qr_codes(const WebSite& site, const WebRequest& request, const RequestTarget& target,
                          const Rights& rights) {
  target.allow_only({"site", "area", "page", "keys"});
  // Keys give head counts, so only a client that may give them itself gets any.
  const bool with_keys = target.flag("keys").value_or(true) && rights.has_token(site);
  const FormLinks links(target.text("page").value_or(fmt::format("http://{}/", request.host)), site.name());
  const auto text_of = [links, &site, with_keys, array = LongJsonArray()](const std::string& area) mutable {
    const std::string url = links.of(area, with_keys ? area_key(site, area) : "");
    const QrCode code = make_qr_code(url);
    return array.element(
        json::object{{"area", area}, {"url", url}, {"size", code.size}, {"path", code.svg_path}});
  };
  return {.body = LongJsonArray::begin(site_json(site.name(), {}), "codes"),
          .more = area_by_area(chosen_places(*site.latest, target), text_of, LongJsonArray::end())};
}

unsigned http_status_of(HeadCountOutcome outcome) {
  switch (outcome) {
    case HeadCountOutcome::accepted:
      return 201;
    case HeadCountOutcome::duplicate:
      return 200;  // So that a client may safely send a count again.
    case HeadCountOutcome::unknown_area:
      return 404;
    case HeadCountOutcome::no_data:
      return 409;
    default:
      return 400;
  }
}

WebResponse post_head_count(const WebSite& site, const WebRequest& request) {
  GivenHeadCount given = read_given_head_count(request.body);
  if (const ShownPlace* place = site.latest->find(given.area)) given.area = place->name;
  if (given.area.empty()) {
    throw UserError("the head count names no area", R"(Send it as {"area": "lab", "people": 12})");
  }
  if (given.amends) throw UserError(R"("amends" works only by MQTT)", "Undo the earlier count with DELETE");
  const HeadCountStore::Added added = site.head_counts->add(given);
  const unsigned status = http_status_of(added.outcome);
  if (status >= 400) return error_response(status, explain(added.outcome));
  json::object receipt = site_json(site.name(), head_count_json(given.area, added.scored));
  receipt["people_before"] = estimate_json(added.people_before);
  receipt["learning"] = learning_json(site.head_counts->learning(given.area));
  return json_response(std::move(receipt), status);
}

WebResponse delete_head_count(const WebSite& site, std::string_view digits, const Rights& rights) {
  const auto id = read_digits<std::uint64_t>(digits);
  const auto is_named = [id](const ScoredHeadCount& scored) { return scored.count.id == id; };
  const bool allowed =
      rights.has_token(site) || std::ranges::any_of(site.head_counts->list(rights.key_area), is_named);
  const auto area = id && allowed ? site.head_counts->remove(*id) : std::nullopt;
  if (!area) throw WebError(404, "there is no head count with that id", "See /api/v1/headcounts for the ids");
  return json_response(
      site_json(site.name(), {{"id", *id},
                              {"area", *area},
                              {"undone", true},
                              {"learning", learning_json(site.head_counts->learning(*area))}}));
}

void check_method(const WebSite& site, std::string_view method, std::string_view path) {
  if (site.token.empty() && method != "GET") {
    throw WebError(405, "this service is read-only, because it has no token",
                   "To give head counts, set token, token_file or token_env in [http]",
                   {{"Allow", "GET, HEAD"}});
  }
  const bool one_count = path.starts_with(kOneCountPrefix);
  if (one_count ? method == "DELETE" : method == "GET" || (method == "POST" && path == kListPath)) return;
  throw wrong_method(one_count ? "DELETE" : path == kListPath ? "GET, HEAD, POST" : "GET, HEAD");
}

/// Whether the request stays within what the key of this area allows.
bool suits_key(const WebSite& site, const WebRequest& request, const RequestTarget& target,
               const std::string& area) {
  const auto is_the_area = [&](const std::string& name) {
    return site.latest->find(name) == site.latest->find(area);
  };
  if (request.method == "DELETE") return true;  // Another area's count is then not found.
  if (request.method == "POST") {
    // The answer to a count for an earlier time would reveal the area's history.
    const GivenHeadCount given = read_given_head_count(request.body);
    return is_the_area(given.area) && !given.time;
  }
  const std::vector<std::string> names = target.all("area");
  return (target.path() == kListPath || target.path() == kFormPath) && names.size() == 1 &&
         is_the_area(names.front());
}

bool is_allowed(const WebSite& site, const WebRequest& request, const RequestTarget& target,
                const Rights& rights) {
  if (rights.has_token(site)) return true;
  if (rights.has_key(site) && suits_key(site, request, target, rights.key_area)) return true;
  // Even where reading is open, whoever counts should learn of a wrong token before sending a count.
  const bool failed = rights.secret == Secret::wrong || rights.secret == Secret::too_many_wrong;
  return request.method == "GET" && rights.reads(site) && !failed;
}

}  // namespace

bool HeadCountRoutes::serves(std::string_view path) {
  return path == kListPath || path == kExportPath || path == kQrCodesPath || path == kFormPath ||
         path.starts_with(kOneCountPrefix);
}

WebResponse HeadCountRoutes::answer(const WebSite& site, const WebRequest& request,
                                    const RequestTarget& target, const Rights& rights, Time now) {
  const std::string_view path = target.path();
  check_origin(request);
  check_method(site, request.method, path);
  if (!is_allowed(site, request, target, rights)) return denial({&site, 1}, request, rights);
  if (path == kFormPath) return describe_form(site, target, now);
  if (path == kQrCodesPath) return list_qr_codes(site, request, target, rights);
  if (request.method == "GET") return list_head_counts(site, target);

  target.allow_only({"site"});
  count_write(site, rights, now);
  try {
    if (request.method == "POST") return post_head_count(site, request);
    return delete_head_count(site, path.substr(kOneCountPrefix.size()), rights);
  } catch (const std::system_error& error) {
    throw unsaved_change(error);
  }
}

void HeadCountRoutes::count_write(const WebSite& site, const Rights& rights, Time now) {
  RateLimit& limit = writes_[{site.name(), rights.key_area}];
  if (!limit.allows(now)) {
    throw WebError(429, "head counts are coming too fast", "Send at most one a second",
                   {{"Retry-After", "1"}});
  }
  limit.count(now);
}

}  // namespace ratecount::outputs
