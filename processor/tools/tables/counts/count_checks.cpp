#include "processor/tools/tables/counts/counts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

namespace ratecount::tools {
namespace {

/// 1 for a word for coming in, -1 for one for going out, and 0 for anything else.
int passage_in(const Cell& cell) {
  constexpr std::string_view kIn =
      "in inbound incoming entry entries enter enters entered entering arrive arrived arrival checkin "
      "ingress ein eingang rein entrada entre";
  constexpr std::string_view kOut =
      "out outbound outgoing exit exits exited exiting leave leaves left leaving depart departed departure "
      "checkout egress aus ausgang raus salida sortie";
  const std::string word = letters_and_digits(cell.text);
  return cell.text == "+" || is_one_of(kIn, word) ? 1 : is_one_of(kOut, word) ? -1 : 0;
}

/// A row of the table's sample, with the count that was read from it.
struct SampledCount {
  const Row& row;
  Time time;
  double people;
};

/// In order of time.
using Sample = std::vector<SampledCount>;

/// Beside "in" and "out", the number is a head count only if it rises and falls with them.
bool marks_door_events(const Table& table, const Sample& sample, Column column) {
  std::size_t passages = 0;
  bool follows = true;
  bool by_one = true;
  bool repeats = false;
  for (std::size_t at = 0; at < sample.size(); ++at) {
    const int passage = passage_in(sample[at].row[column]);
    if (passage != 0) ++passages;
    if (passage == 0 || at == 0) continue;
    const double step = passage * (sample[at].people - sample[at - 1].people);
    follows &= step > 0;
    by_one &= step == 1;
    repeats |= passage == passage_in(sample[at - 1].row[column]);
  }
  if (passages >= 2 && 5 * passages >= 4 * sample.size()) return !by_one && !(follows && repeats);
  return table.header().is_named(column, "direction dir inout richtung") && table.variety(column) > 1;
}

/// Empty if the values look like people.
std::string_view doubt_about_values(const Header& header, const Sample& sample) {
  if (sample.size() < 4) return {};
  const auto [least, most] = std::ranges::minmax_element(sample, {}, &SampledCount::people);
  const auto capacity = header.find("capacity maxcapacity roomcapacity seats maxoccupancy");
  const auto over_capacity = std::ranges::count_if(sample, [&](const SampledCount& each) {
    return capacity && each.people > each.row[*capacity].number().value_or(each.people);
  });
  if (least->people == most->people) return "never varies";
  if (most->people <= 1) return "never exceeds 1, as a share or an occupied flag does";
  if (5 * over_capacity >= std::ssize(sample)) return "often exceeds the capacity, as a percentage would";
  const bool rises = sample.size() >= 10 && std::ranges::is_sorted(sample, {}, &SampledCount::people);
  return rises ? "never falls, as a running total of entries does" : "";
}

/// Whether the column tells apart most rows that give one time different counts. Where those are not
/// `frequent`, it must hold a few recurring names.
bool tells_rows_apart(const Sample& sample, Column column, bool frequent) {
  std::set<std::string> values;
  std::size_t conflicts = 0;
  std::size_t differing = 0;
  for (std::size_t at = 1; at < sample.size(); ++at) {
    if (sample[at].time != sample[at - 1].time || sample[at].people == sample[at - 1].people) continue;
    ++conflicts;
    const std::string one = ascii_lower(sample[at].row[column].text);
    const std::string other = ascii_lower(sample[at - 1].row[column].text);
    if (one.empty() || other.empty() || one == other) continue;
    ++differing;
    values.insert({one, other});
  }
  // With no conflict in the sample, the other place lies beyond it, and any column may name it.
  if (2 * differing <= conflicts) return frequent && conflicts == 0;
  const bool is_text = !number_in_cell(*values.begin());
  const bool recurs = values.size() <= differing;
  return frequent ? is_text || recurs : is_text && recurs && conflicts >= 3;
}

/// Places that are counted in turn make the count jump between rows far more than within each of them.
bool alternates_with(const Sample& sample, Column column) {
  std::map<std::string_view, double> latest;
  double within = 0;
  double across = 0;
  std::size_t turns = 0;
  for (std::size_t at = 0; at < sample.size(); ++at) {
    const Cell& cell = sample[at].row[column];
    const double people = sample[at].people;
    if (!is_filled(cell) || is_number(cell)) return false;
    within += std::abs(people - std::exchange(latest.try_emplace(cell.text, people).first->second, people));
    if (at == 0) continue;
    across += std::abs(people - sample[at - 1].people);
    if (cell.text != sample[at - 1].row[column].text) ++turns;
  }
  return 2 * turns > sample.size() && 2 * latest.size() <= sample.size() && across > 3 * within;
}

}  // namespace

void refuse_second_table(const Table& table, std::size_t title_line, const std::vector<CountedRow>& rows) {
  const auto below = std::ranges::upper_bound(rows, title_line, {}, &CountedRow::line);
  if (below == rows.begin() || table.is_chosen("area")) return;
  const auto span = std::ranges::minmax_element(rows.begin(), below, {}, &CountedRow::time);
  const auto within = std::count_if(below, rows.end(), [&](const CountedRow& row) {
    return row.time() >= span.min->time() && row.time() <= span.max->time();
  });
  if (2 * within < std::max(rows.end() - below, std::ptrdiff_t{1})) return;
  throw UserError(
      table.place(title_line) + ": a second table seems to start here, over the same times",
      "Keep one file or sheet for each area. If all rows are of one place, give --columns area=none");
}

std::vector<std::string> check_head_counts(const Table& table, Column count,
                                           const std::vector<CountedRow>& rows) {
  const Header& header = table.header();
  Sample sample;
  std::size_t conflicts = 0;
  for (std::size_t at = 0; at < rows.size(); ++at) {
    const auto& [counted, line] = rows[at];
    const auto row = std::ranges::lower_bound(table.sample(), line, {}, &Row::line);
    if (counted.people && row != table.sample().end() && row->line == line)
      sample.push_back({*row, counted.time, *counted.people});
    if (at > 0 && counted.time == rows[at - 1].count.time && counted != rows[at - 1].count) ++conflicts;
  }
  // Now and then a later row corrects an earlier one.
  const bool frequent = 5 * conflicts >= rows.size();
  const auto columns_unless = [&](std::string_view chosen_role, const ColumnTest& test) {
    return table.is_chosen(chosen_role) ? "" : header.labels(table.free_columns(test));
  };

  const std::string doors =
      columns_unless("people", [&](Column column) { return marks_door_events(table, sample, column); });
  if (!doors.empty()) {
    throw table.error(
        fmt::format("the rows seem to be door events: {} says in or out, and {} is how many passed", doors,
                    header.label(count)),
        "Add them up to the number of people present. If that is what the column holds already, confirm it "
        "with --columns people=HEADING");
  }
  const std::string places =
      columns_unless("area", [&](Column column) { return tells_rows_apart(sample, column, frequent); });
  if (!places.empty()) {
    throw table.error(
        fmt::format("rows of the same time have different counts, so {} may name several places", places),
        "Choose one with --area NAME and --columns area=HEADING. If they are of one place, give --columns "
        "area=none");
  }

  std::vector<std::string> warnings;
  const bool is_confirmed = table.is_chosen("people") || is_headed_as_people(header, count);
  if (const std::string_view doubt = doubt_about_values(header, sample); !doubt.empty() && !is_confirmed) {
    warnings.push_back(
        fmt::format("{}: {} {}. Check that it is the number of people present, and confirm it with --columns "
                    "people=HEADING.",
                    table.name(), header.label(count), doubt));
  }
  if (frequent) {
    warnings.push_back(
        fmt::format("{}: {} rows repeat an earlier row's time with another count. The later row holds. If "
                    "they are of different places, keep one file for each area.",
                    table.name(), conflicts));
  }
  const std::string turns =
      columns_unless("area", [&](Column column) { return alternates_with(sample, column); });
  if (!turns.empty()) {
    warnings.push_back(fmt::format(
        "{}: the count jumps back and forth with {}. If that names places, choose one with --area NAME.",
        table.name(), turns));
  }
  return warnings;
}

}  // namespace ratecount::tools
