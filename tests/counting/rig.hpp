#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "processor/counting/site.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "tests/support/groups.hpp"

namespace ratecount {

inline void PrintTo(const Result& result, std::ostream* out) { *out << result_csv(result); }
inline void PrintTo(Status status, std::ostream* out) { *out << name_of(status); }
inline void PrintTo(SensorState state, std::ostream* out) { *out << name_of(state); }

namespace test {

using namespace std::chrono_literals;

/// Noon, far from the rotation, and a multiple of every step in these tests.
inline constexpr Time kStart = std::chrono::sys_days{std::chrono::year{2025} / 1 / 15} + 12h;

inline Time at(double seconds) { return kStart + from_seconds(seconds); }

inline Record frame(double seconds, std::uint64_t id, int signal = -50) {
  return {.time = at(seconds), .id = id, .signal = static_cast<std::int8_t>(signal)};
}

/// Devices 1 to `devices`, each probing every `interval` seconds from `from` up to `to`.
inline std::vector<Record> steady(int devices, int interval, int from, int to, int signal = -50) {
  std::vector<Record> records;
  for (int second = from; second < to; ++second) {
    for (int device = second % interval; device < devices; device += interval) {
      records.push_back(frame(second + 0.25, static_cast<std::uint64_t>(device) + 1, signal));
    }
  }
  return records;
}

inline AreaSettings paper_area(std::string name = "all", std::vector<std::string> sensors = {}) {
  return {.name = std::move(name),
          .sensors = std::move(sensors),
          .window = 5min,
          .step = 1min,
          .estimator = EstimatorName::paper,
          .calibration = {}};
}

/// A whole file that covers the seconds from 0 to `length`.
inline Batch file_of(std::vector<Record> records, double length) {
  return {.since = at(0), .until = at(length), .replay = true, .end = true, .records = std::move(records)};
}

inline std::vector<Result> count_files(SiteSettings settings, const std::map<std::string, Batch>& files) {
  Site site(std::move(settings));
  for (const auto& [sensor, file] : files) site.receive(sensor, {.replay = true});
  for (const auto& [sensor, file] : files) site.receive(sensor, file);
  site.flush();
  return site.take_results();
}

inline std::vector<Result> count_file(const AreaSettings& area, std::vector<Record> records, double length) {
  return count_files({.areas = {area}}, {{"ap", file_of(std::move(records), length)}});
}

/// The last result for the window that ends at this second. Throws if there is none.
inline Result row(const std::vector<Result>& results, double second, const std::string& area = "all") {
  const auto last = std::find_if(results.rbegin(), results.rend(), [&](const Result& result) {
    return result.time == at(second) && result.area == area;
  });
  if (last != results.rend()) return *last;
  throw std::runtime_error("no row for " + area + " at second " + std::to_string(second));
}

inline std::vector<Result> counted(std::vector<Result> results) {
  std::erase_if(results, [](const Result& result) { return !result.count; });
  return results;
}

/// A sniffer whose radio hears devices 1 to `devices` every 30 s, and whose link and clock can fail.
struct FakeSniffer {
  int devices = 10;
  bool powered = true;
  bool linked = true;
  bool hearing = true;
  Duration skew{};
  std::uint32_t key_id = 1;
  std::uint64_t session = 1;
  std::uint64_t number = 0;
  int since = 0;
  int reported = 0;

  Batch report(int now) {
    Batch batch{.session = session,
                .number = ++number,
                .sent = at(now) + skew,
                .uptime = std::chrono::seconds{now},
                .since = at(since) + skew,
                .until = at(now) + skew,
                .hearing = hearing,
                .key_id = key_id};
    if (hearing) batch.records = steady(devices, 30, reported, now);
    // Another key, or another day by the sniffer's clock, gives other pseudonyms.
    const auto day = static_cast<std::uint64_t>(std::chrono::round<std::chrono::days>(skew).count());
    for (Record& record : batch.records) {
      record.time += skew;
      record.id += (day + key_id) << 20U;
    }
    reported = now;
    return batch;
  }
};

/// A site and its sniffers, second by second.
class LiveRig {
 public:
  LiveRig(const SiteSettings& settings, const std::vector<std::string>& names) : site(settings) {
    for (const std::string& name : names) sniffers[name];
    site.tick(at(0));
  }

  void run_until(int second) {
    while (now < second) {
      ++now;
      for (auto& [name, sniffer] : sniffers) {
        if (!sniffer.powered) sniffer.since = sniffer.reported = now;
        if (sniffer.powered && sniffer.linked && now % 5 == 0) broker(name, sniffer.report(now));
      }
      if (listening) site.tick(at(now) + own_skew);
      std::ranges::move(site.take_results(), std::back_inserter(results));
    }
  }

  /// Runs until `to`, with one sniffer switched off from `from` until then.
  void run_with_outage(const std::string& name, int from, int to) {
    run_until(from);
    sniffers.at(name).powered = false;
    run_until(to);
    sniffers.at(name).powered = true;
  }

  void restart(SiteSettings settings) {
    std::stringstream state;
    site.save(state);
    site = Site(std::move(settings), state);
  }

  SensorHealth health(const std::string& name) const {
    const std::vector<SensorHealth> all = site.health();
    return all.at(static_cast<std::size_t>(std::ranges::find(all, name, &SensorHealth::name) - all.begin()));
  }

  Site site;
  int now = 0;
  bool listening = true;
  Duration own_skew{};  ///< Of the service's clock.
  std::map<std::string, FakeSniffer> sniffers;
  std::vector<Result> results;
  std::function<void(const std::string&, Batch)> broker = [this](const std::string& name, Batch batch) {
    site.receive(name, std::move(batch), at(now) + own_skew);
  };
};

}  // namespace test
}  // namespace ratecount
