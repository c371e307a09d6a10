#pragma once

#include <cstdint>

#include "schemas/batch.hpp"

/// What the sensors of v1-live heard. The stored files hold its beginning, so it must never change.
namespace ratecount::test::stored_scene {

inline constexpr Time kBegin{std::chrono::seconds{1'736'935'200}};  // 2025-01-15 10:00
inline constexpr int kCheckpointAt = 2410;                          ///< These are seconds since kBegin.
inline constexpr int kKilledAt = 2590;
inline constexpr int kEnd = 3600;
inline constexpr int kStride = 5;

inline Time time_at(int second) { return kBegin + std::chrono::seconds{second}; }

/// The sensor "a" hears ten devices, and a phone that changes its address at each scan. The sensor "b" hears
/// four devices, which leave five minutes before the checkpoint.
inline Batch batch_of(char sensor, int second) {
  Batch batch{.session = 1,
              .number = static_cast<std::uint64_t>(second / kStride),
              .sent = time_at(second),
              .since = kBegin,
              .until = time_at(second),
              .key_id = 7};
  const int devices = sensor == 'a' ? 10 : second < kCheckpointAt - 300 ? 4 : 0;
  for (int each = second - kStride; each < second; ++each) {
    Record record{.time = time_at(each), .kind = 0xABCD, .mhz = 2437, .signal = -50};
    record.local = sensor == 'a' && each % 30 == 20;
    record.id =
        0x9E3779B97F4A7C15 * static_cast<std::uint64_t>(record.local ? 1000 + each : sensor + each % 30);
    if (record.local || each % 30 < devices) batch.records.push_back(record);
  }
  return batch;
}

}  // namespace ratecount::test::stored_scene
