#include <fmt/format.h>

#include <cmath>
#include <random>

#include "common/clock.hpp"
#include "common/storage/file.hpp"
#include "processor/config/config.hpp"
#include "processor/counting/learning/prior.hpp"
#include "processor/counting/learning/weighted_people.hpp"
#include "processor/history/archive.hpp"
#include "processor/history/store/files.hpp"
#include "processor/history/store/places.hpp"
#include "tests/bench/jobs.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::bench {
namespace {

/// A simulated room that is never silent. Its devices are spread over every signal limit, which packs worst.
Result window_of_a_busy_room(Time end, const AreaSettings& area, CalibrationGrade grade,
                             std::mt19937& random) {
  static const Calibration calibration = prior_weights(area.calibration);
  const double hour = to_seconds(end - floor_to(end, kOneDay)) / 3600;
  const double heard =
      (10 + 60 * std::exp(-std::pow(hour - 13, 2) / 18)) * std::lognormal_distribution(0.0, 0.2)(random);
  Ladder devices{};
  for (std::size_t rung = 0; rung < kRungs; ++rung)
    devices[rung] = static_cast<float>(heard * std::pow(1 - static_cast<double>(rung) / kRungs, 2));
  const Estimate people = weighted_people(calibration, devices);
  return {.time = end,
          .area = area.name,
          .status = Status::ok,
          .window = area.window,
          .count = Count{heard, std::sqrt(heard) / 3, people.value, people.low, people.high, true,
                         std::llround(12 * heard)},
          .calibration = grade,
          .ladder = {devices.begin(), devices.end()},
          .counted_with = fingerprint_of(calibration)};
}

}  // namespace

void year_of_history(const Arguments& arguments) {
  const Config config = load_config(arguments.at(0), ConfigUse::plugin);
  const CalibrationGrade grade = arguments.at(1) == "good" ? CalibrationGrade::good : CalibrationGrade::none;
  const AreaSettings& area = config.counting.areas.front();
  const Time end = floor_to(system_time() - 2 * kOneDay, kOneDay);
  const Time start = end - 365 * kOneDay;
  make_private_folder(config.state_dir);
  {
    Archive archive(config.state_dir, config.site);
    archive.add(
        [&](Database& database) { adopt_places(database, configured_places(config.counting), start); });
    std::mt19937 random(1);
    for (Time time = start + area.step; time <= end; time += area.step) {
      archive.add({row_of(window_of_a_busy_room(time, area, grade, random), area.step)});
      if (time == floor_to(time, kOneDay)) archive.read([](Database& /*database*/) {});
    }
    if (const std::string problem = archive.flush(); !problem.empty()) throw std::runtime_error(problem);
  }
  if (config.counting.areas.size() == 1) return;

  // The other areas get copies. Their days are interleaved in the file, as in a site that has run for a year.
  Database database(database_file(config.state_dir), Database::Access::write);
  database.execute(R"(PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN;
      CREATE TEMP TABLE first_days AS SELECT * FROM days;
      CREATE TEMP TABLE first_ladders AS SELECT * FROM ladders;
      CREATE TEMP TABLE first_results AS SELECT * FROM results;
      INSERT INTO days SELECT id, start, quarters FROM first_days CROSS JOIN places WHERE id != place;
      INSERT INTO ladders SELECT id, start, devices, counted, counted_with FROM places CROSS JOIN first_ladders WHERE id != place;
      INSERT INTO results SELECT id, time, seconds, window_seconds, devices, devices_sd, people, people_low,
        people_high, occupied, bursts, status, calibration, doubts, lower_bound, replayed, counted_with, ladder
        FROM places CROSS JOIN first_results WHERE id != place;
      COMMIT; PRAGMA journal_mode = WAL)");
  copy_database(database, spare_file(config.state_dir));
}

}  // namespace ratecount::bench
