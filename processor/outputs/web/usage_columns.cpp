#include "processor/outputs/web/usage_columns.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "processor/outputs/text/csv_text.hpp"
#include "processor/outputs/text/result_text.hpp"

namespace ratecount::outputs {
namespace {

json::value in_parts_of_one(std::optional<double> value, double parts) {
  // Adding zero turns -0 into 0.
  return value ? json::value(std::round(*value * parts) / parts + 0.0) : nullptr;
}

json::value in_hours(std::optional<double> seconds) {
  return seconds ? hundredths(*seconds / 3600) : nullptr;
}

json::value in_percent(std::optional<double> share) { return share ? tenths(100 * *share) : nullptr; }

std::optional<double> part_of(const std::optional<Estimate>& estimate, double Estimate::* part) {
  return estimate ? std::optional(*estimate.*part) : std::nullopt;
}

}  // namespace

std::string format_date(history::LocalDate date) {
  const std::chrono::year_month_day parts{date};
  return fmt::format("{:04}-{:02}-{:02}", int{parts.year()}, unsigned{parts.month()}, unsigned{parts.day()});
}

json::value tenths(std::optional<double> value) { return in_parts_of_one(value, 10); }
json::value hundredths(std::optional<double> value) { return in_parts_of_one(value, 100); }

/// The columns are in the order of the CSV, where a new one goes at the end.
json::object usage_columns(const history::UsageFigures& figures, double share, std::optional<bool> group) {
  const auto if_data = [&figures](json::value value) {
    return figures.counted_seconds > 0 ? std::move(value) : nullptr;
  };
  const auto if_range = [&figures](json::value value) {
    return figures.open.lacks_range ? nullptr : std::move(value);
  };
  const std::optional<Estimate> utilisation = figures.utilisation();
  const std::optional<Estimate> people = figures.mean_people();
  json::array doubts = doubt_names(figures.doubts());
  if (figures.has_gaps()) doubts.emplace_back("gaps");

  json::object row;
  row["peak"] = if_data(tenths(figures.peak));
  row["mean_while_occupied"] = tenths(figures.mean_while_occupied());
  row["hours_occupied"] = if_data(in_hours(figures.occupied_seconds));
  row["hours_above"] = in_hours(figures.seconds_above);
  row["data_percent"] = in_percent(figures.share_with_data());
  row["above_people"] = figures.capacity ? hundredths(share * *figures.capacity) : nullptr;
  if (group) row["group"] = *group;
  row["calibration"] = if_data(json::value(name_of(figures.calibration)));
  row["corrected"] = figures.corrected;
  row["utilisation_percent"] = in_percent(part_of(utilisation, &Estimate::value));
  row["utilisation_low"] = if_range(in_percent(part_of(utilisation, &Estimate::low)));
  row["utilisation_high"] = if_range(in_percent(part_of(utilisation, &Estimate::high)));
  row["mean_people"] = tenths(part_of(people, &Estimate::value));
  row["mean_low"] = if_range(tenths(part_of(people, &Estimate::low)));
  row["mean_high"] = if_range(tenths(part_of(people, &Estimate::high)));
  row["in_use_percent"] = in_percent(figures.share_in_use());
  row["hours_open"] = in_hours(figures.open.seconds);
  row["open_data_percent"] = in_percent(figures.open_share_with_data());
  row["doubts"] = std::move(doubts);
  row["peak_doubts"] = doubt_names(figures.peak_doubts);
  row["missing"] = array_of(figures.missing, [](const auto& area) {
    return json::object{{"name", area.first}, {"hours", in_hours(area.second)}};
  });
  return row;
}

json::object change_columns(const history::UsageChange& change) {
  const auto in_its_unit = change.of_utilisation ? in_percent : tenths;
  return {{"change", name_of(change.verdict)},
          {"change_of", change.of_utilisation ? "utilisation_percent" : "mean_people"},
          {"difference", in_its_unit(part_of(change.difference, &Estimate::value))},
          {"difference_low", in_its_unit(part_of(change.difference, &Estimate::low))},
          {"difference_high", in_its_unit(part_of(change.difference, &Estimate::high))}};
}

std::string usage_csv_header(const json::object& row) {
  return join_texts(array_of(row, [](const auto& column) { return column.key(); }), ",") + '\n';
}

std::string usage_csv_row(json::object row) {
  std::string text;
  std::string_view separator;
  for (auto& column : row) {
    json::value& value = column.value();
    // The missing areas are given by their names, none of which holds a slash.
    if (column.key().ends_with("missing"))
      value = join_texts(array_of(value.as_array(), [](const auto& area) { return area.at("name"); }), " / ");
    text.append(std::exchange(separator, ",")).append(csv_cell_of_json(value));
  }
  return text + '\n';
}

}  // namespace ratecount::outputs
