#include "processor/outputs/web/usage_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <ranges>
#include <vector>

#include "common/time_text.hpp"
#include "processor/outputs/text/result_text.hpp"

namespace ratecount::outputs {
namespace {

/// Writes the cells of one row. Each name and word must be one that needs no escaping.
class UsageCells {
 public:
  enum class Part : std::uint8_t { names, values };

  UsageCells(UsageFormat format, Part part, std::string_view prefix = "")
      : csv_(format == UsageFormat::csv), part_(part), prefix_(prefix) {}

  void number(std::string_view name, std::optional<double> value, double parts) {
    add(name, usage_number(value, parts, csv_ ? UsageFormat::csv : UsageFormat::json));
  }
  void hours(std::string_view name, std::optional<double> seconds) {
    number(name, seconds ? std::optional(*seconds / 3600) : std::nullopt, 100);
  }
  void percent(std::string_view name, std::optional<double> share) {
    number(name, share ? std::optional(100 * *share) : std::nullopt, 10);
  }
  void flag(std::string_view name, bool value) {
    add(name, csv_ ? (value ? "1" : "0") : (value ? "true" : "false"));
  }
  void word(std::string_view name, std::optional<std::string_view> value) {
    add(name, csv_ ? std::string(value.value_or("")) : value ? json_string(*value) : "null");
  }

  void doubts(std::string_view name, Doubts doubts, bool gaps) {
    std::vector<std::string_view> words;
    for (std::size_t doubt = 0; doubt < std::size(kDoubtNames); ++doubt) {
      if (doubts.has(static_cast<Doubt>(doubt))) words.push_back(kDoubtNames[doubt]);
    }
    if (gaps) words.emplace_back("gaps");
    add(name, csv_ ? fmt::to_string(fmt::join(words, " ")) : json_array(words, json_string));
  }

  /// No name of an area holds a slash.
  void areas(std::string_view name, const std::map<std::string, double>& seconds) {
    const auto area_json = [](const auto& area) {
      return fmt::format(R"({{"name":{},"hours":{}}})", json_string(area.first),
                         usage_number(area.second / 3600, 100));
    };
    add(name, csv_ ? csv_cell(fmt::to_string(fmt::join(std::views::keys(seconds), " / ")))
                   : json_array(seconds, area_json));
  }

  std::string take() { return std::move(text_); }

 private:
  void add(std::string_view name, std::string_view value) {
    if (csv_ || !text_.empty()) text_ += ',';
    if (!csv_) text_.append("\"").append(name).append("\":");
    text_.append(prefix_).append(part_ == Part::names ? name : value);
  }

  bool csv_;
  Part part_;
  std::string_view prefix_;
  std::string text_;
};

std::optional<double> part_of(const std::optional<Estimate>& estimate, double Estimate::* part,
                              bool known = true) {
  return estimate && known ? std::optional(*estimate.*part) : std::nullopt;
}

/// The columns, in order. A new one goes at the end.
std::string usage_columns(const UsageRow& row, UsageCells cells) {
  const history::UsageFigures& it = row.figures;
  const auto if_data = [&it](auto value) {
    return it.counted_seconds > 0 ? std::optional(value) : std::nullopt;
  };
  const std::optional<Estimate> utilisation = it.utilisation();
  const std::optional<Estimate> people = it.mean_people();
  const bool has_range = !it.open.lacks_range;
  cells.number("peak", if_data(it.peak), 10);
  cells.number("mean_while_occupied", it.mean_while_occupied(), 10);
  cells.hours("hours_occupied", if_data(it.occupied_seconds));
  cells.hours("hours_above", it.seconds_above);
  cells.percent("data_percent", it.share_with_data());
  cells.number("above_people", it.capacity ? std::optional(row.share * *it.capacity) : std::nullopt, 100);
  if (row.format == UsageFormat::csv) cells.flag("group", row.group);
  cells.word("calibration", if_data(name_of(it.calibration)));
  cells.flag("corrected", it.corrected);
  cells.percent("utilisation_percent", part_of(utilisation, &Estimate::value));
  cells.percent("utilisation_low", part_of(utilisation, &Estimate::low, has_range));
  cells.percent("utilisation_high", part_of(utilisation, &Estimate::high, has_range));
  cells.number("mean_people", part_of(people, &Estimate::value), 10);
  cells.number("mean_low", part_of(people, &Estimate::low, has_range), 10);
  cells.number("mean_high", part_of(people, &Estimate::high, has_range), 10);
  cells.percent("in_use_percent", it.share_in_use());
  cells.hours("hours_open", it.open.seconds);
  cells.percent("open_data_percent", it.open_share_with_data());
  cells.doubts("doubts", it.doubts(), it.has_gaps());
  cells.doubts("peak_doubts", it.peak_doubts, false);
  cells.areas("missing", it.missing);
  return cells.take();
}

}  // namespace

std::string format_date(history::LocalDate date) {
  const std::chrono::year_month_day parts{date};
  return fmt::format("{:04}-{:02}-{:02}", int{parts.year()}, unsigned{parts.month()}, unsigned{parts.day()});
}

std::string usage_number(std::optional<double> value, double parts, UsageFormat format) {
  if (!value) return format == UsageFormat::csv ? "" : "null";
  return fmt::to_string(std::round(*value * parts) / parts + 0.0);  // Adding zero turns -0 into 0.
}

std::string usage_json_head(const LatestResults& latest, Time now) {
  return fmt::format(R"({{"v":1,"site":{},"now":"{}","timezone":{},)", json_string(latest.site()),
                     format_time(now), json_string(latest.timezone().name()));
}

std::string usage_header(std::string_view prefix) {
  return usage_columns({{}, false, 0, UsageFormat::csv}, {UsageFormat::csv, UsageCells::Part::names, prefix});
}

std::string usage_cells(const UsageRow& row) {
  return usage_columns(row, {row.format, UsageCells::Part::values});
}

std::string change_cells(const history::UsageChange& change, UsageFormat format) {
  UsageCells cells(format, UsageCells::Part::values);
  cells.word("change", name_of(change.verdict));
  cells.word("change_of", change.of_utilisation ? "utilisation_percent" : "mean_people");
  for (const auto& [name, part] : {std::pair{"difference", &Estimate::value},
                                   {"difference_low", &Estimate::low},
                                   {"difference_high", &Estimate::high}}) {
    const std::optional<double> value = part_of(change.difference, part);
    change.of_utilisation ? cells.percent(name, value) : cells.number(name, value, 10);
  }
  return cells.take();
}

}  // namespace ratecount::outputs
