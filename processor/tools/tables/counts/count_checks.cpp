#include "processor/tools/tables/counts/count_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/counts/count_columns.hpp"

namespace ratecount::tools {
namespace {

/// 1 for a word for coming in, -1 for one for going out, and 0 for anything else.
int passage_in_cell(std::string_view cell) {
  const std::string word = letters_and_digits(cell);
  if (cell == "+" ||
      is_one_of("in inbound incoming entry entries enter enters entered entering arrive arrived "
                "arrival checkin ingress ein eingang rein entrada entre",
                word)) {
    return 1;
  }
  return is_one_of(
             "out outbound outgoing exit exits exited exiting leave leaves left leaving depart departed "
             "departure checkout egress aus ausgang raus salida sortie",
             word)
             ? -1
             : 0;
}

/// A row of the table's sample, with the number of people that was read from it.
struct SampledCount {
  const TableRow* row;
  double people;
};

class HeadCountChecks {
 public:
  HeadCountChecks(const Table& table, Column count, const std::vector<CountedRow>& rows)
      : table_(table), count_(count), rows_(rows), label_(table.header().label(count)) {
    for (const auto& [counted, line] : rows) {
      const auto row = std::ranges::lower_bound(table.sample(), line, {}, &TableRow::line);
      if (counted.people && row != table.sample().end() && row->line == line) {
        sample_.push_back({&*row, *counted.people});
      }
    }
    std::erase(others_, count);
  }

  std::vector<std::string> run() && {
    if (!table_.is_chosen("people")) {
      for (const Column column : others_) refuse_door_events(column);
      check_values();
    }
    check_rows_at_one_time();
    if (!table_.is_chosen("area")) {
      for (const Column column : others_) check_alternation(column);
    }
    return std::move(warnings_);
  }

 private:
  void warn(std::string_view text) { warnings_.push_back(fmt::format("{}: {}.", table_.name(), text)); }

  /// Beside "in" and "out", the number is a head count only if it rises and falls with them.
  void refuse_door_events(Column column) const {
    std::size_t passages = 0;
    bool follows = true;
    bool by_one = true;
    bool repeats = false;
    for (std::size_t at = 0; at < sample_.size(); ++at) {
      const int passage = passage_in_cell(sample_[at].row->cell(column));
      if (passage != 0) ++passages;
      if (passage == 0 || at == 0) continue;
      const double step = passage * (sample_[at].people - sample_[at - 1].people);
      follows &= step > 0;
      by_one &= step == 1;
      repeats |= passage == passage_in_cell(sample_[at - 1].row->cell(column));
    }
    const bool in_known_words = passages >= 2 && 5 * passages >= 4 * sample_.size();
    const bool by_heading =
        table_.header().is_named(column, "direction dir inout richtung") && table_.variety(column) > 1;
    if (in_known_words ? by_one || (follows && repeats) : !by_heading) return;
    throw table_.error(
        fmt::format("the rows seem to be door events: {} says in or out, and {} is how many passed",
                    table_.header().label(column), label_),
        "Add them up to the number of people present. If that is what the column holds already, confirm it "
        "with --columns people=HEADING");
  }

  void check_values() {
    if (is_headed_as_people(table_.header(), count_) || sample_.size() < 4) return;
    const auto [least, most] = std::ranges::minmax(sample_, {}, &SampledCount::people);
    const auto capacity = table_.header().find("capacity maxcapacity roomcapacity seats maxoccupancy");
    const auto over_capacity = std::ranges::count_if(sample_, [&](const SampledCount& each) {
      return capacity && each.people > number_in_cell(each.row->cell(*capacity)).value_or(each.people);
    });
    std::string_view doubt;
    if (least.people == most.people) {
      doubt = "never varies";
    } else if (most.people <= 1) {
      doubt = "never exceeds 1, as a share or an occupied flag does";
    } else if (5 * over_capacity >= std::ssize(sample_)) {
      doubt = "often exceeds the capacity, as a percentage would";
    } else if (sample_.size() >= 10 && std::ranges::is_sorted(sample_, {}, &SampledCount::people)) {
      doubt = "never falls, as a running total of entries does";
    }
    if (doubt.empty()) return;
    warn(
        fmt::format("{} {}. Check that it is the number of people present, and confirm it with --columns "
                    "people=HEADING",
                    label_, doubt));
  }

  /// Now and then a later row corrects an earlier one. If another column tells them apart, it names places.
  void check_rows_at_one_time() {
    constexpr std::size_t kMostPairs = 200;
    std::size_t conflicts = 0;
    std::vector<std::pair<std::size_t, std::size_t>> pairs;
    for (std::size_t at = 1; at < rows_.size(); ++at) {
      if (rows_[at].count.time != rows_[at - 1].count.time || rows_[at].count == rows_[at - 1].count)
        continue;
      if (++conflicts <= kMostPairs) pairs.emplace_back(rows_[at - 1].line, rows_[at].line);
    }
    if (conflicts == 0) return;
    const bool frequent = 5 * conflicts >= rows_.size();
    if (!table_.is_chosen("area") && (frequent || conflicts >= 3)) refuse_second_place(pairs, frequent);
    if (!frequent) return;
    warn(fmt::format(
        "{} rows repeat an earlier row's time with another count, the first on line {}. The later "
        "row holds. If they are of different places, keep one file for each area",
        conflicts, pairs.front().second));
  }

  void refuse_second_place(const std::vector<std::pair<std::size_t, std::size_t>>& pairs,
                           bool frequent) const {
    std::map<std::size_t, TableRow> by_line;
    for (const auto& [first, second] : pairs) by_line[first] = by_line[second] = {};
    RowReader reader = table_.rows();
    for (TableRow row; table_.next(reader, row) && row.line <= by_line.rbegin()->first;) {
      if (!by_line.contains(row.line) || others_.empty()) continue;
      row.cells.resize(others_.back() + 1);
      by_line[row.line] = row;
    }
    for (const Column column : others_) {
      std::set<std::string_view> values;
      std::size_t differing = 0;
      for (const auto& [first, second] : pairs) {
        const std::string_view a = by_line[first].cell(column);
        const std::string_view b = by_line[second].cell(column);
        if (a.empty() || b.empty() || ascii_lower(a) == ascii_lower(b)) continue;
        ++differing;
        values.insert({a, b});
      }
      if (2 * differing <= pairs.size()) continue;
      const bool is_text = !number_in_cell(*values.begin());
      const bool recurs = values.size() <= differing;
      if (frequent ? !is_text && !recurs : !is_text || !recurs) continue;
      throw table_.error_at(
          pairs.front().second,
          UserError(
              fmt::format(
                  "rows of the same time differ in {}, as {} and {}, so they seem to be of several places",
                  table_.header().label(column), quote_cell(*values.begin()), quote_cell(*values.rbegin())),
              "Choose one with --area NAME, or keep one file for each area. If they are of one place, give "
              "--columns area=none"));
    }
  }

  /// Places that are counted in turn make the count jump between rows far more than within each of them.
  void check_alternation(Column column) {
    std::map<std::string_view, double> latest;
    double within = 0;
    double across = 0;
    std::size_t turns = 0;
    for (std::size_t at = 0; at < sample_.size(); ++at) {
      const auto [row, people] = sample_[at];
      if (row->cell(column).empty() || number_in_cell(row->cell(column))) return;
      double& previous = latest.try_emplace(row->cell(column), people).first->second;
      within += std::abs(people - std::exchange(previous, people));
      if (at == 0) continue;
      across += std::abs(people - sample_[at - 1].people);
      if (row->cell(column) != sample_[at - 1].row->cell(column)) ++turns;
    }
    if (2 * turns <= sample_.size() || 2 * latest.size() > sample_.size() || across <= 3 * within) return;
    warn(
        fmt::format("the count jumps back and forth with {}. If that column names places, choose one with "
                    "--area NAME",
                    table_.header().label(column)));
  }

  const Table& table_;
  Column count_;
  const std::vector<CountedRow>& rows_;
  std::string label_;
  std::vector<Column> others_ = table_.other_columns();
  std::vector<SampledCount> sample_;  ///< In order of time.
  std::vector<std::string> warnings_;
};

}  // namespace

std::vector<std::string> check_head_counts(const Table& table, Column count,
                                           const std::vector<CountedRow>& rows) {
  return HeadCountChecks(table, count, rows).run();
}

}  // namespace ratecount::tools
