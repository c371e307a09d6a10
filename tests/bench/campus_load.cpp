#include "tests/bench/campus_load.hpp"

#include <cmath>

#include "processor/tools/simulation/simulator.hpp"
#include "sniffer/pseudonym/pseudonymiser.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::bench {
namespace {

using namespace std::chrono_literals;

std::vector<Record> simulated_hour(int people) {
  Scenario scenario{.duration = 1h, .pattern = CrowdPattern::steady, .people = people};
  Pseudonymiser pseudonymiser(SiteKey::parse(std::string(64, '1')));
  Simulator simulator(scenario);
  std::vector<Record> records;
  while (const auto frame = simulator.next()) records.push_back(*pseudonymiser.record(frame->probe));
  return records;
}

}  // namespace

CampusLoad::CampusLoad(int areas, double frames_per_area, std::uint64_t session)
    : loop_(std::size_t{kLoopSeconds} * kSensorsPerArea),
      session_(session),
      numbers_(static_cast<std::size_t>(areas) * kSensorsPerArea) {
  const double wanted = frames_per_area * kLoopSeconds;
  std::vector<Record> records;
  for (double people = 10; static_cast<double>(records.size()) < wanted;) {
    records = simulated_hour(static_cast<int>(people));
    people = std::ceil(people * 1.01 * wanted / static_cast<double>(records.size()));
  }
  for (Record& record : records) {
    const Duration since_hour = record.time - floor_to(record.time, 1h);
    record.time = Time{since_hour % 1s};
    loop_[static_cast<std::size_t>(since_hour / 1s) * kSensorsPerArea + record.id % kSensorsPerArea]
        .push_back(record);
  }
}

Batch CampusLoad::batch(int sensor, Time from, Time to, int thinning) {
  Batch batch{.session = session_,
              .number = ++numbers_[static_cast<std::size_t>(sensor)],
              .sent = to,
              .uptime = to.time_since_epoch() % (24h * 1000),
              .since = from,
              .until = to,
              .key_id = 1};
  const int area = sensor / kSensorsPerArea;
  for (Time second = from; second < to; second += 1s * thinning) {
    const auto played = static_cast<std::uint64_t>(second.time_since_epoch() / 1s + 37L * area);
    for (Record record : loop_[played % kLoopSeconds * kSensorsPerArea +
                               static_cast<std::size_t>(sensor % kSensorsPerArea)]) {
      record.time += second.time_since_epoch();
      // The factor changes every byte, as for real pseudonyms. Similar ones would flatter the compression.
      record.id ^=
          ((played / kLoopSeconds) << 20U | static_cast<std::uint64_t>(area)) * 0x9E37'79B9'7F4A'7C15;
      batch.records.push_back(record);
    }
  }
  batch.totals.frames = batch.number * 3;
  return batch;
}

}  // namespace ratecount::bench
