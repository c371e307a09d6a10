#include "processor/service/source_log.hpp"

namespace ratecount::service {

void SourceLog::warn(Time now, std::string_view source, std::string_view text) {
  using namespace std::chrono_literals;
  constexpr int kOwnLinesPerMinute = 20;
  if (std::chrono::abs(now - minute_) >= 1min) {
    minute_ = now;
    introduced_this_minute_ = 0;
    std::erase_if(introduced_,
                  [now](const auto& entry) { return std::chrono::abs(now - entry.second) >= 1h; });
  }
  if (introduced_.contains(source) || introduced_this_minute_ == kOwnLinesPerMinute)
    return shared_.warn(now, text);
  ++introduced_this_minute_;
  introduced_.emplace(source, now);
  log_line(LogLevel::warning, text);
}

}  // namespace ratecount::service
