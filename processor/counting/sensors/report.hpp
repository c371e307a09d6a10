#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <vector>

#include "processor/counting/spans.hpp"
#include "schemas/batch.hpp"

namespace ratecount::counting {

/// Two sensors give one device the same pseudonym exactly when these agree.
struct KeyTag {
  std::uint32_t key_id = 0;   ///< 0 if unknown.
  std::int64_t days_off = 0;  ///< Rotations by which the sensor's clock is wrong.

  auto operator<=>(const KeyTag&) const = default;
};

/// A batch prepared for the areas: without duplicates, in order, and with its clock error corrected.
struct Report {
  std::vector<Record> records;  ///< Sorted by comes_before().
  Span covered;                 ///< When the sensor listened and lost nothing; may be empty.
  Span lost;                    ///< What a batch that never came would have covered; usually empty.
  Time progress = Time::min();  ///< No record from before this time is still to come.
  bool begins = false;          ///< This and the next mark the first and the last of a replay.
  bool end = false;
  bool timely = true;  ///< It is recent or catching up, so its sensor is worth waiting for.
  KeyTag key;
};

/// The order of processing. It leaves out the pseudonym, so that no result depends on the key.
inline bool comes_before(const Record& a, const Record& b) {
  if (a.time != b.time) return a.time < b.time;
  return a.sequence != b.sequence ? a.sequence < b.sequence : a.signal < b.signal;
}

}  // namespace ratecount::counting
