#include "processor/outputs/web/history_api.hpp"

#include <memory>
#include <utility>

#include "processor/history/reports/series.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "processor/outputs/web/stored_answer.hpp"

namespace ratecount::outputs {
namespace {

struct HistoryWriter {
  std::shared_ptr<const std::vector<std::string>> places;
  history::Series::Query query;
  Time now;
  bool csv = false;
  std::size_t place = 0;
  std::optional<history::Series> series;
  LongJsonArray array;

  bool operator()(history::Database& database, std::string& out) {
    if (place == places->size()) {
      if (!csv) out += LongJsonArray::end();
      return false;
    }
    const std::string& name = (*places)[place];
    history::PlacePast past(database, name);
    if (!series) series.emplace(past, query, now);
    for (Result& row : series->next(past)) {
      row.area = name;
      out += csv ? result_csv(row, ResultFields::history)
                 : array.element(result_object(row, ResultFields::history));
    }
    if (series->finished()) {
      series.reset();
      ++place;
    }
    return true;
  }
};

}  // namespace

WebResponse answer_history(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area", "from", "to", "every"});
  auto names = std::make_shared<std::vector<std::string>>();
  for (const ShownPlace* place : chosen_places(*site.latest, target)) names->push_back(place->name);
  const history::Series::Query query{target.time("from"), target.time("to").value_or(Time::max()),
                                     target.duration("every")};
  if (query.from > query.to) throw UserError(R"("from" is later than "to")", "Swap them");
  const bool csv = target.wants_csv();
  WebResponse start = csv ? csv_download(csv_header(ResultFields::history), "ratecount.csv")
                          : WebResponse{.body = LongJsonArray::begin(site_json(site.name(), {}), "results")};
  return continued_from(*site.archive, std::move(start), HistoryWriter{std::move(names), query, now, csv});
}

}  // namespace ratecount::outputs
