#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <random>
#include <vector>

#include "processor/tools/captures/recording.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::test {

using namespace std::chrono_literals;

/// Noon UTC, far from the rotation of pseudonyms.
inline constexpr Time kNoon = Time{std::chrono::days{20'000}} + 12h;

struct Phone {
  Duration interval = 60s;
  bool exponential = false;  ///< Otherwise within a fifth of the interval.
  /// New addresses in each scan; 0 for a phone that keeps its own.
  int addresses = 1;
  std::uint64_t kind = 1;
  std::int8_t signal = -55;
  Duration from{};  ///< After kNoon.
  Duration until = 2h;
  bool local = true;
  std::uint16_t mhz = 2437;
};

/// Writes down what made-up phones would send.
class Air {
 public:
  Air& add(const Phone& phone) {
    const std::uint64_t own = ++last_id_;
    Duration at = phone.from + from_seconds(uniform(0, to_seconds(phone.interval)));
    for (; at < phone.until; at += next_interval(phone)) {
      for (int part = 0; part < std::max(1, phone.addresses); ++part) {
        records_.push_back({.time = kNoon + at + part * 150ms,
                            .id = phone.addresses == 0 ? own : ++last_id_,
                            .kind = phone.kind,
                            .mhz = phone.mhz,
                            .signal = phone.signal,
                            .local = phone.local});
      }
    }
    return *this;
  }

  Air& add(int copies, const Phone& phone) {
    for (int copy = 0; copy < copies; ++copy) add(phone);
    return *this;
  }

  /// Each copy is another model.
  Air& add_assorted(int copies, Phone phone) {
    for (int copy = 0; copy < copies; ++copy, ++phone.kind) add(phone);
    return *this;
  }

  /// One sensor's capture from kNoon on.
  Recording recording(Duration length = 2h) const {
    Batch batch{.since = kNoon, .until = kNoon + length, .replay = true, .end = true, .records = records_};
    std::erase_if(batch.records, [&](const Record& record) { return record.time >= kNoon + length; });
    std::ranges::sort(batch.records, {}, &Record::time);
    return {.batches = {{"sensor", std::move(batch)}}};
  }

 private:
  double uniform(double low, double high) { return std::uniform_real_distribution(low, high)(random_); }

  Duration next_interval(const Phone& phone) {
    const double mean = to_seconds(phone.interval);
    return from_seconds(phone.exponential ? std::exponential_distribution(1 / mean)(random_)
                                          : uniform(0.8 * mean, 1.2 * mean));
  }

  std::mt19937_64 random_{1};
  std::uint64_t last_id_ = 0;
  std::vector<Record> records_;
};

}  // namespace ratecount::test
