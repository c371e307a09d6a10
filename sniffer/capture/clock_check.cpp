#include "sniffer/capture/clock_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "schemas/batch.hpp"

namespace ratecount::sniffer {

void ClockCheck::see(Time time) {
  // Devices without a clock start in 1970, 1980 or 2000.
  constexpr Time kYear2002{std::chrono::seconds{1'009'843'200}};
  constexpr Duration kStep = std::chrono::minutes{1};
  if (time < kYear2002) ++unset_;
  if (seen_++ > 0) {
    if (time - previous_ > kLongestReplaySilence) ++long_pauses_;
    since_step_ = time < before_step_ - kStep ? since_step_ + 1 : 0;
    if (since_step_ == kEvidence && !went_back()) first_after_step_ = seen_ - kEvidence + 1;
    // The earlier of two, since the way back from one damaged frame far ahead is no step.
    if (since_step_ == 0) before_step_ = std::min(previous_, time);
  }
  previous_ = time;
}

std::string ClockCheck::warning(std::string_view name) const {
  constexpr std::string_view kRemedy =
      "Set the sniffer's clock, by NTP for example, before it captures. To mend a capture, shift its times "
      "with `editcap -t SECONDS`";
  const std::string step = fmt::format(
      "the times go back at probe request {}, as when a sniffer restarts. The two runs must be counted "
      "apart, so split the file there, with `editcap -r` for a capture",
      first_after_step_);
  if (was_unset()) {
    return fmt::format(
        "{}: the sniffer's clock was not set, so {} probe requests have dates before 2002. {}{}.", name,
        unset_, kRemedy, went_back() ? ". Also, " + step : "");
  }
  if (went_back()) {
    return fmt::format(
        "{}: the clock was not set or was put back: {}. Only if it was joined from captures with "
        "right clocks, sort it with reordercap.",
        name, step);
  }
  if (seen_ >= 2 * kEvidence && 3 * long_pauses_ > seen_) {
    return fmt::format(
        "{}: {} of its {} probe requests come more than an hour after the one before. Check that "
        "its times are in the right unit.",
        name, long_pauses_, seen_);
  }
  return {};
}

}  // namespace ratecount::sniffer
