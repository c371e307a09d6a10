#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "schemas/time.hpp"

namespace ratecount::sniffer {

/// Notices, from the times of a file's probes in the order written, that the sniffer's clock was wrong.
class ClockCheck {
 public:
  void see(Time time);

  /// Whether the times are as early as those of a device that starts without a clock.
  bool was_unset() const { return unset_ >= kEvidence || (unset_ > 0 && unset_ == seen_); }
  /// Whether the times went back and ran on from there, so that sorting could lay two runs over each other.
  bool went_back() const { return first_after_step_ > 0; }

  /// The cause and the remedy; empty if the clock seems right. `name` stands for the file.
  std::string warning(std::string_view name) const;

 private:
  /// Fewer wrong times are damaged frames.
  static constexpr std::uint64_t kEvidence = 10;

  std::uint64_t seen_ = 0;
  std::uint64_t unset_ = 0;
  std::uint64_t long_pauses_ = 0;
  Time previous_;
  Time before_step_;
  std::uint64_t since_step_ = 0;  ///< Probes in a row that lie well before before_step_.
  std::uint64_t first_after_step_ = 0;
};

}  // namespace ratecount::sniffer
