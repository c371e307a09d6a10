#include "processor/tools/tables/counts/count_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "processor/tools/tables/cells.hpp"

namespace ratecount::tools {
namespace {

// Headings of the count, in three lines: sure, likely and vague ones.
constexpr std::string_view kCountNames =
    "people persons headcount peoplecount personcount numberofpeople numpeople noofpeople occupants students "
    "personen personnes personas "
    "occupancy count counted attendance visitors truth groundtruth anzahl "
    "total n value devices state";
constexpr std::string_view kSureNames = kCountNames.substr(0, kCountNames.find("occupancy "));
constexpr std::string_view kSureOrLikelyNames = kCountNames.substr(0, kCountNames.find("total "));

constexpr std::string_view kWordsOfCounts =
    "people persons person occupants occupant occupancy count counted heads headcount present visitors "
    "attendance attendees anzahl truth";
constexpr std::string_view kWordsOfPeople = kWordsOfCounts.substr(0, kWordsOfCounts.find(" occupancy"));
constexpr std::string_view kWordsOfOtherNumbers =
    "capacity seats max maximum min minimum limit device devices mac macs probe probes packet packets frame "
    "frames sensor sensors wifi estimate estimated predicted error id";
constexpr std::string_view kWordsOfPassages =
    "in out ins outs entries entered entering exits exited leaving arrivals departures footfall delta change";

bool is_number_cell(std::string_view cell) { return number_in_cell(cell).has_value(); }

bool holds_percentages(const Table& table, Column column) {
  return table.header().is_percentage(column) ||
         table.share(column, [](std::string_view cell) { return cell.ends_with('%'); }) > 0.5;
}

bool is_headed_as_count(const Table& table, Column column) {
  const Header& header = table.header();
  return (header.is_named(column, kSureOrLikelyNames) || header.has_word(column, kWordsOfCounts)) &&
         !header.has_word(column, kWordsOfOtherNumbers) && !header.has_word(column, kWordsOfPassages);
}

/// Whether, in each row, `percent` is `part` as a percentage of what `whole` gives for that row.
template <class Whole>
bool is_percentage_of(const Table& table, Column percent, Column part, Whole whole) {
  int compared = 0;
  double worst = 0;
  double least = 100;
  double most = 0;
  for (const TableRow& row : table.sample()) {
    const auto share = number_in_cell(row.cell(percent));
    const auto people = number_in_cell(row.cell(part));
    if (!share || !people || (*share == 0 && *people == 0)) continue;
    const double expected = 100 * *people / whole(row);
    const double miss = *share == 100 && expected > 100 ? 0 : std::abs(*share - expected);
    if (!(miss <= 1)) return false;
    worst = std::max(worst, miss);
    least = std::min(least, *share);
    most = std::max(most, *share);
    if (*share != *people) ++compared;
  }
  // Rounding may miss by 1, which proves nothing if the values hardly differ by more.
  return compared >= 2 && 8 * worst <= most - least;
}

/// Whether a column "occupancy" may be the other column as a percentage of a capacity, given or not.
bool may_be_percentage_of(const Table& table, Column occupancy, Column other) {
  if (table.variety(other) < 2) return false;
  for (const Column column : table.other_columns()) {
    if (column == occupancy || column == other) continue;
    const auto capacity = [&](const TableRow& row) { return number_in_cell(row.cell(column)).value_or(0); };
    if (is_percentage_of(table, other, occupancy, capacity)) return false;
    if (is_percentage_of(table, occupancy, other, capacity)) return true;
  }
  double occupancies = 0;
  double others = 0;
  for (const TableRow& row : table.sample()) {
    const auto share = number_in_cell(row.cell(occupancy));
    const auto people = number_in_cell(row.cell(other));
    if (!share || !people) continue;
    if (*people != std::floor(*people)) return false;
    occupancies += *share;
    others += *people;
  }
  return is_percentage_of(table, occupancy, other,
                          [&](const TableRow&) { return 100 * others / occupancies; });
}

/// Whether the numbers in another column could as well be the count.
bool rivals_the_count(const Table& table, Column count, Column other) {
  const Header& header = table.header();
  if (header.is_named(count, kSureNames)) {
    const auto differ = [&](const TableRow& row) { return row.cell(count) != row.cell(other); };
    return header.name(other) == header.name(count) && !header.has_word(other, kWordsOfOtherNumbers) &&
           std::ranges::any_of(table.sample(), differ);
  }
  if (!header.is_named(count, kSureOrLikelyNames)) return true;
  if (header.is_named(other, kSureOrLikelyNames)) return true;
  if (header.name(count) != "occupancy")
    return header.has_word(other, kWordsOfPeople) && is_headed_as_count(table, other);
  return is_headed_as_count(table, other) ||
         (!header.has_word(other, kWordsOfOtherNumbers) && may_be_percentage_of(table, count, other));
}

bool is_headed_as_place(const Header& header, Column column) {
  constexpr std::string_view kPlaces =
      "area room location zone space place site venue building floor entity raum ort bereich salle sala";
  constexpr std::string_view kJoinedPlaces =
      "roomname roomid areaname areaid locationname locationid raumname";
  const auto belongs = [&](const std::string& word) {
    return is_one_of(kPlaces, word) || is_one_of("name id no nr number code label", word);
  };
  // "Room 2" heads the counts of one room.
  if (std::ranges::any_of(header.heading(column), is_ascii_digit)) return false;
  return header.is_named(column, kJoinedPlaces) || header.is_named(column, "area room location") ||
         (header.has_word(column, kPlaces) && std::ranges::all_of(header.words(column), belongs));
}

}  // namespace

const ValueColumn kCountColumn{
    .role = "people", .names = kCountNames, .fits = is_number_cell, .multiline = true};

bool is_headed_as_people(const Header& header, Column column) { return header.is_named(column, kSureNames); }

Column find_count_column(const Table& table, std::string_view area) {
  if (const auto chosen = table.chosen_or("people", {})) return *chosen;
  const Header& header = table.header();
  Column count = table.value_column();
  const bool named = header.is_named(count, kCountNames);
  if (const auto of_area = header.find_heading(area); of_area && !named) return *of_area;

  // Numbers beyond the header are a fault of their row, which the reader reports.
  std::vector<Column> numbers = table.other_columns();
  std::erase_if(numbers, [&](Column column) {
    return (named && column >= header.width()) || table.share(column, is_number_cell) == 0 ||
           holds_percentages(table, column) || is_headed_as_place(header, column);
  });
  if (holds_percentages(table, count) || (is_headed_as_place(header, count) && !numbers.empty())) {
    const auto better =
        std::ranges::find_if(numbers, [&](Column column) { return is_headed_as_count(table, column); });
    if (better == numbers.end() && holds_percentages(table, count)) {
      throw table.error(fmt::format("{} holds percentages", header.label(count)),
                        "Give the number of people, and name its column with --columns people=HEADING");
    }
    count = better == numbers.end() ? numbers.front() : *better;
  }
  const auto rival = std::ranges::find_if(
      numbers, [&](Column other) { return other != count && rivals_the_count(table, count, other); });
  const bool passages = !named && header.has_word(count, kWordsOfPassages);
  if (rival != numbers.end()) {
    throw table.error(fmt::format("several columns hold numbers that could be the count: {} and {}{}",
                                  header.label(count), header.label(*rival),
                                  passages ? ". These seem to be people who went in or out at a door" : ""),
                      "Name the one with the number of people present with --columns people=HEADING");
  }
  // "People in room" is no passage.
  if (passages && (!header.has_word(count, "in") || header.words(count).back() == "in")) {
    throw table.error(
        fmt::format("{} seems to count people who went in or out at a door", header.label(count)),
        "Give the number of people present, and name its column with --columns people=HEADING");
  }
  return count;
}

std::optional<Column> find_place_column(const Table& table, Column count, std::string_view area) {
  std::optional<Column> place;
  std::pair<bool, std::size_t> best;
  for (const Column column : table.other_columns()) {
    if (column == count) continue;
    const bool headed = is_headed_as_place(table.header(), column);
    const bool holds_area = !area.empty() && std::ranges::any_of(table.sample(), [&](const TableRow& row) {
      return ascii_lower(row.cell(column)) == ascii_lower(area);
    });
    // Under another heading, the area's name may be a note on a few rows.
    const auto filled = [&](const TableRow& row) { return !row.cell(column).empty(); };
    if (!headed && !(holds_area && std::ranges::all_of(table.sample(), filled))) continue;
    const std::pair merit{holds_area, table.variety(column)};
    if (place && merit <= best) continue;
    place = column;
    best = merit;
  }
  return table.chosen_or("area", place);
}

}  // namespace ratecount::tools
