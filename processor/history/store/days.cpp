#include "processor/history/store/days.hpp"

#include <algorithm>

namespace ratecount::history {

std::optional<Day> load_day(Database& database, PlaceId place, Time time) {
  const Time start = floor_to(time, kOneDay);
  Rows rows = database.query("SELECT quarters FROM days WHERE place = ? AND start = ?", place, start);
  if (!rows.next()) return std::nullopt;
  const std::string_view bytes = unsealed(rows.get<std::string_view>(0));
  if (bytes.size() != Day::kBytes)
    throw DatabaseError(DatabaseError::Kind::damaged, "a day has a wrong size");
  return Day(start, std::string(bytes));
}

void save_day(Database& database, PlaceId place, const Day& day) {
  if (day.bytes().find_first_not_of('\0') == std::string::npos) {
    database.run("DELETE FROM days WHERE place = ? AND start = ?", place, day.start());
    return;
  }
  // An update, unlike a replacement, writes only the pages that change.
  database.run("INSERT INTO days VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET quarters = excluded.quarters",
               place, day.start(), Blob{sealed(day.bytes())});
}

std::vector<Time> stored_days(Database& database, PlaceId place, Time from, Time to) {
  return database.all<Time>(
      "SELECT start FROM days WHERE place = ? AND start >= ? AND start < ? ORDER BY start", place,
      floor_to(std::max(from, Time{}), kOneDay), to);
}

void DayEditor::save() {
  if (day_) save_day(database_, place_, *day_);
}

Day& DayEditor::day_of(Time quarter) {
  if (const Time start = floor_to(quarter, kOneDay); !day_ || day_->start() != start) {
    save();
    day_ = load_day(database_, place_, start).value_or(Day(start));
  }
  return *day_;
}

}  // namespace ratecount::history
