#pragma once

#include <array>
#include <cstdint>
#include <set>
#include <string>
#include <unordered_set>

#include "schemas/batch.hpp"
#include "sniffer/decode/frame_filter.hpp"

namespace ratecount::sniffer {

/// Sums up what one source heard, for --report. It sees only records, so it cannot give an address or a
/// network name away.
class SourceReport {
 public:
  void add(const Record& record);
  /// Indented lines of a label and a value.
  std::string text(const FrameCounts& counts, Reception reception, std::uint64_t missed) const;

 private:
  std::string signal_range() const;

  std::uint64_t records_ = 0;
  std::uint64_t random_ = 0;
  std::uint64_t with_kind_ = 0;
  std::array<std::uint64_t, 128> by_signal_{};  ///< By dBm without the sign; 0 is unknown.
  std::set<std::uint16_t> frequencies_;
  std::unordered_set<std::uint64_t> pseudonyms_;
};

}  // namespace ratecount::sniffer
