#include "processor/tools/tables/counts/counts.hpp"

#include <algorithm>

#include "processor/counting/result.hpp"
#include "processor/tools/tables/pattern.hpp"
#include "processor/tools/tables/times/times.hpp"

namespace ratecount::tools {
namespace {

// Headings of the count, in three lines: sure, likely and vague ones.
constexpr std::string_view kCountNames =
    "people persons headcount peoplecount personcount numberofpeople numpeople noofpeople occupants "
    "personen personnes personas "
    "occupancy count counted attendance visitors students truth groundtruth anzahl "
    "total n value devices state";
constexpr std::string_view kSureNames = kCountNames.substr(0, kCountNames.find("occupancy "));
constexpr std::string_view kSureOrLikelyNames = kCountNames.substr(0, kCountNames.find("total "));

constexpr std::string_view kWordsOfCounts =
    "people persons person personen occupants occupant occupancy count counted heads headcount present total "
    "visitors guests customers staff employees students teachers adults children attendance attendees anzahl "
    "truth kids kinder contractors standing seated";
constexpr std::string_view kWordsOfOtherNumbers =
    "capacity seats limit device devices mac macs probe probes packet packets frame frames sensor sensors "
    "wifi estimate estimated predicted error id co temp temperature humidity";
constexpr std::string_view kNamesOfRowNumbers = "no nr row index unnamed0";
constexpr std::string_view kWordsOfPassages =
    "in out ins outs entries entered entering exits exited leaving arrivals departures footfall delta change";

bool is_count(const Cell& cell) { return cell.number().value_or(kMostPeople + 1) <= kMostPeople; }

/// Such as "about 10 people". Its column is offered as the count, so that the cell is quoted as unreadable.
bool mentions_number(const Cell& cell) {
  static const Pattern kWordWithDigit(R"(.*\b\d.*)");
  return !is_number(cell) && match(cell.text, kWordWithDigit) && !read_written_time(cell).has_part();
}

bool holds_percentages(const Table& table, Column column) {
  return table.header().heading(column).find('%') != std::string_view::npos ||
         table.header().has_word(column,
                                 "percent percentage pct perc prozent ratio rate share fraction utilization "
                                 "utilisation auslastung") ||
         table.share(column, [](const Cell& cell) {
           return cell.text == "%" || (cell.text.ends_with('%') && cell.text.size() < 12);
         }) > 0;
}

/// "People in room" is no passage.
bool is_headed_as_passages(const Header& header, Column column) {
  return header.has_word(column, kWordsOfPassages) && !is_headed_as_people(header, column) &&
         (!header.has_word(column, "in") || header.words(column).back() == "in");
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

const ValueColumn kCountColumn{.role = "people", .names = kCountNames, .fits = is_number, .multiline = true};

bool is_headed_as_people(const Header& header, Column column) { return header.is_named(column, kSureNames); }

Column take_count_column(Table& table, std::string_view area) {
  const Header& header = table.header();
  const auto is_percentage = [&](Column column) { return holds_percentages(table, column); };
  const auto is_sure = [&](Column column) {
    return is_headed_as_people(header, column) && !is_percentage(column);
  };
  const auto is_headed = [&](Column column) {
    return header.has_word(column, kWordsOfCounts) || header.is_named(column, kSureOrLikelyNames);
  };
  const auto holds_counts = [&](Column column) {
    const bool fits = table.share(column, is_count) > 0 || table.share(column, mentions_number) > 0.5;
    return (fits || header.is_named(column, kSureOrLikelyNames)) && !is_headed_as_place(header, column) &&
           !(column == 0 && table.numbers_its_rows() && !is_headed(column));
  };
  const auto is_possible = [&](Column column) {
    return holds_counts(column) && !is_percentage(column) && !header.has_word(column, kWordsOfOtherNumbers) &&
           !header.is_named(column, kNamesOfRowNumbers);
  };
  const auto is_likely = [&](Column column) { return is_possible(column) && is_headed(column); };
  // A heading such as "people" leaves only other counts of people as rivals. One such as "count" rules out
  // only what is headed as something else. Under any other heading, every number is a candidate.
  const bool has_sure = !table.free_columns(is_sure).empty();
  const bool has_likely = !table.free_columns(is_likely).empty();
  const auto is_candidate = [&](Column column) {
    if (has_sure) return is_sure(column) || (is_likely(column) && !is_headed_as_passages(header, column));
    if (has_likely) return is_likely(column) || (is_possible(column) && table.share(column, is_count) > 0);
    return holds_counts(column) || is_percentage(column);
  };
  const auto is_of_area = [&](Column column) {
    return !has_sure && !area.empty() && ascii_lower(header.heading(column)) == ascii_lower(area) &&
           holds_counts(column);
  };
  const auto door_hint = [&](const std::vector<Column>& columns) {
    const bool passages =
        std::ranges::all_of(columns, [&](Column column) { return is_headed_as_passages(header, column); });
    return std::string(passages ? ". These seem to be people who went in or out at a door" : "");
  };
  const Column count = table.require(
      {"people", "the number of people present", false, door_hint},
      {is_of_area, is_candidate, [&](Column column) { return header.is_named(column, kCountNames); },
       [&](Column column) { return table.variety(column) > 0; }});
  if (table.is_chosen("people") || !(is_percentage(count) || is_headed_as_passages(header, count)))
    return count;
  throw table.error(
      header.label(count) + (is_percentage(count) ? " holds percentages"
                                                  : " seems to count people who went in or out at a door"),
      "Give the number of people present, and name its column with --columns people=HEADING");
}

std::vector<Column> take_place_columns(Table& table, std::string_view area) {
  if (table.is_chosen("area")) {
    const std::optional<Column> chosen = table.choose({"area"}, {});
    return chosen ? std::vector{*chosen} : std::vector<Column>{};
  }
  const auto is_area = [&](const Cell& cell) { return ascii_lower(cell.text) == ascii_lower(area); };
  const std::vector<Column> places = table.free_columns([&](Column column) {
    // Under another heading, the area's name may be a note on a few rows.
    const auto is_filled_in = [&](const Row& row) { return is_filled(row[column]); };
    return is_headed_as_place(table.header(), column) ||
           (table.share(column, is_area) > 0 && std::ranges::all_of(table.sample(), is_filled_in));
  });
  for (const Column column : places) table.take(column);
  return places;
}

}  // namespace ratecount::tools
