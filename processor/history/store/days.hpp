#pragma once

// Quarter-hours are stored by the day, so that a report of years reads few rows. Days follow UTC. Local time
// is applied on reading, so neither daylight saving nor a change of zone touches what is stored.

#include <optional>
#include <string>
#include <vector>

#include "processor/history/names.hpp"
#include "processor/history/quarter.hpp"
#include "processor/history/store/database.hpp"

namespace ratecount::history {

inline constexpr Duration kOneDay = std::chrono::days{1};

/// The packed quarter-hours of one place on one day. A quarter is named by its start.
class Day {
 public:
  static constexpr std::size_t kBytes = kQuartersPerDay * quarter_bytes::kSize;

  explicit Day(Time start, std::string bytes = std::string(kBytes, '\0'))
      : start_(start), bytes_(std::move(bytes)) {}

  Time start() const { return start_; }
  Time end() const { return start_ + kOneDay; }
  const std::string& bytes() const { return bytes_; }

  Usage at(Time quarter) const {
    return unpack_quarter(std::span{bytes_}.subspan(offset_of(quarter)).first<quarter_bytes::kSize>());
  }
  void set(Time quarter, const Usage& usage) {
    pack_quarter(usage, std::span{bytes_}.subspan(offset_of(quarter)).first<quarter_bytes::kSize>());
  }

 private:
  std::size_t offset_of(Time quarter) const {
    return static_cast<std::size_t>((quarter - start_) / kQuarterHour) * quarter_bytes::kSize;
  }

  Time start_;
  std::string bytes_;
};

/// The day that holds `time`, if it is stored. An area's quarters are corrected, and a group's as counted.
std::optional<Day> load_day(Database& database, PlaceId place, Time time);
/// A day of nothing but gaps is deleted.
void save_day(Database& database, PlaceId place, const Day& day);
/// The starts of the stored days that overlap the span, oldest first.
std::vector<Time> stored_days(Database& database, PlaceId place, Time from, Time to);

/// Changes a place's quarter-hours. Given them in order, it loads and saves each day once.
class DayEditor {
 public:
  /// `database` must outlive it.
  DayEditor(Database& database, PlaceId place) : database_(database), place_(place) {}

  Usage at(Time quarter) { return day_of(quarter).at(quarter); }
  void set(Time quarter, const Usage& usage) { day_of(quarter).set(quarter, usage); }
  /// Call it after the last change.
  void save();

 private:
  Day& day_of(Time quarter);

  Database& database_;
  PlaceId place_;
  std::optional<Day> day_;
};

}  // namespace ratecount::history
