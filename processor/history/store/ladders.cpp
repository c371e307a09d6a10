#include "processor/history/store/ladders.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "processor/counting/stored/tagged.hpp"
#include "processor/history/store/places.hpp"

namespace ratecount {

template <>
struct Stored<LimitWeight> {
  static void fields(auto& field, auto& it) {
    field(1, it.weight);
    field(2, it.ratio);
    field(3, it.ratio_error);
    field(4, it.background);
  }
};

template <>
struct Stored<history::Correction> {
  static void fields(auto& field, auto& it) {
    field(1, it.calibration.ratio);
    field(2, it.calibration.ratio_error);
    field(3, it.calibration.spread.constant);
    field(4, it.calibration.spread.linear);
    field(5, it.calibration.spread.quadratic);
    field(6, it.calibration.limits);
    field(7, it.calibration.measured);
    field(8, it.occupied_on);
  }

  static void loaded(const history::Correction& it) {
    counting::require_stored(it.calibration.limits.size() == kRungs, "a calibration lacks its limits");
  }
};

}  // namespace ratecount

namespace ratecount::history {
namespace {

constexpr double kStepsPerRoot = 64;
constexpr Duration kFinalAfter = std::chrono::weeks{4};

void correct_quarters(Database& database, PlaceId area, const Correction& correction, counting::Span span) {
  DayEditor days(database, area);
  for (Rows rows = database.query(
           "SELECT start, devices, counted, counted_with FROM ladders "
           "WHERE place = ? AND start >= ? AND start < ? AND length(counted) = ? ORDER BY start",
           area, span.start, span.end - kQuarterHour, quarter_bytes::kSize);
       rows.next();) {
    const auto start = rows.get<Time>(0);
    const std::span counted{rows.get<std::string_view>(2)};
    const CountedQuarter quarter{unpack_quarter(counted.first<quarter_bytes::kSize>()),
                                 unpack_ladder(rows.get<std::string_view>(1)), rows.get<std::uint32_t>(3)};
    if (days.at(start).seconds > 0) days.set(start, corrected(quarter, correction));
  }
  days.save();
}

}  // namespace

std::string pack_ladder(std::span<const float> devices) {
  while (!devices.empty() && devices.back() <= 0) devices = devices.first(devices.size() - 1);
  counting::PackedRow row;
  std::int64_t before = 0;
  for (const float each : devices) {
    const std::int64_t steps = std::llround(kStepsPerRoot * std::sqrt(std::clamp(each, 0.F, 1e9F)));
    row.signed_varint(steps - std::exchange(before, steps));
  }
  std::string bytes;
  row.append_to(bytes);
  return bytes;
}

counting::Ladder unpack_ladder(std::string_view bytes) {
  counting::Ladder devices{};
  counting::ByteReader in(bytes);
  double steps = 0;
  try {
    for (std::size_t rung = 0; in.left() > 0; ++rung) {
      steps += static_cast<double>(in.signed_varint());
      devices.at(rung) = static_cast<float>(std::pow(steps / kStepsPerRoot, 2));
    }
  } catch (const std::exception&) {
    throw DatabaseError(DatabaseError::Kind::damaged, "the devices of a quarter-hour cannot be read");
  }
  return devices;
}

std::optional<CorrectionInForce> correction_of(Database& database, PlaceId area) {
  Rows rows = database.query("SELECT calibration, since FROM corrections WHERE place = ?", area);
  if (!rows.next()) return std::nullopt;
  CorrectionInForce in_force;
  in_force.since = rows.get<Time>(1);
  counting::from_tagged(unsealed(rows.get<std::string_view>(0)), in_force.correction);
  return in_force;
}

Usage keep_ladder(Database& database, PlaceId area, Time start, CountedQuarter quarter,
                  const std::optional<CorrectionInForce>& in_force) {
  const std::string devices = pack_ladder(quarter.devices);
  if (!is_correctable(quarter.usage)) {
    database.run("INSERT OR REPLACE INTO ladders VALUES (?, ?, ?, NULL, NULL)", area, start, Blob{devices});
    return quarter.usage;
  }
  std::array<char, quarter_bytes::kSize> counted{};
  pack_quarter(quarter.usage, counted);
  database.run("INSERT OR REPLACE INTO ladders VALUES (?, ?, ?, ?, ?)", area, start, Blob{devices},
               Blob{{counted.data(), counted.size()}}, quarter.counted_with);
  // The correction in force is from before the move that such a doubt tells of.
  if (!in_force || start < in_force->since || quarter.usage.doubts.has(Doubt::no_longer_fits))
    return quarter.usage;
  // From the stored values, so that a later correction with the same calibration gives the same figures.
  quarter = {unpack_quarter(counted), unpack_ladder(devices), quarter.counted_with};
  return corrected(quarter, in_force->correction);
}

void forget_ladder(Database& database, PlaceId area, Time start) {
  database.run("DELETE FROM ladders WHERE place = ? AND start = ?", area, start);
}

void correct_past(Database& database, PlaceId area, const Correction& correction, counting::Span holds,
                  Time now) {
  const Calibration& calibration = correction.calibration;
  const std::optional<CorrectionInForce> before = correction_of(database, area);
  if (!before && !calibration.measured) return;

  auto good_since = database.one<Time>("SELECT good_since FROM corrections WHERE place = ?", area);
  Time final_before =
      database.one<Time>("SELECT final_before FROM corrections WHERE place = ?", area).value_or(Time{});
  const Time reach = ceil_to(std::max(holds.start, last_rewiring(database, area)), kQuarterHour);
  if (reach >= holds.end) return;
  const std::string bytes = counting::to_tagged(correction);
  if (before && counting::to_tagged(before->correction) == bytes &&
      before->since == std::max(reach, final_before))
    return;

  if (good_since && now - *good_since > kFinalAfter) final_before = ceil_to(*good_since, kQuarterHour);
  const CalibrationGrade grade = grade_of(calibration);
  good_since = grade == CalibrationGrade::good ? std::optional(good_since.value_or(now)) : std::nullopt;
  const Time since = std::max(reach, final_before);
  database.run("INSERT OR REPLACE INTO corrections VALUES (?, ?, ?, ?, ?)", area, since, good_since,
               final_before, Blob{sealed(bytes)});
  correct_quarters(database, area, correction, {since, holds.end});
  if (!before || grade_of(before->correction.calibration) != grade)
    add_event(database, now, area, fmt::format("Its calibration is now {}.", name_of(grade)));
}

void reopen_past(Database& database, PlaceId area, Time time) {
  database.run(
      "UPDATE corrections SET final_before = 0, good_since = NULL "
      "WHERE place = ? AND max(final_before, coalesce(good_since, 0)) >= ?",
      area, time - kFinalAfter);
}

}  // namespace ratecount::history
