#include "processor/counting/learning/channel_watch.hpp"

#include <algorithm>

namespace ratecount::counting {

void ChannelWatch::observe(std::uint16_t mhz, const std::map<std::uint16_t, double>& calibrated) {
  constexpr int kSampleSize = 500;
  if (calibrated.empty() || mhz == 0) return;
  ++sample_[mhz];
  if (++size_ < kSampleSize) return;
  double in_common = 0;
  for (const auto& [frequency, share] : calibrated) {
    in_common += std::min(share, static_cast<double>(sample_[frequency]) / kSampleSize);
  }
  moved_ = in_common < 0.5;
  sample_.clear();
  size_ = 0;
}

}  // namespace ratecount::counting
