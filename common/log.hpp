#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <utility>

#include "schemas/time.hpp"

namespace ratecount {

enum class LogLevel { info, warning, error };

using LogSink = std::function<void(LogLevel, std::string_view)>;

/// Sets where log lines go. The default is standard error, and an empty sink restores it. Calls to the sink
/// never overlap.
void set_log_sink(LogSink sink);

/// Writes one line, with control characters replaced. Safe from any thread.
void log_line(LogLevel level, std::string_view text);

template <class... Args>
void log_info(fmt::format_string<Args...> format, Args&&... args) {
  log_line(LogLevel::info, fmt::format(format, std::forward<Args>(args)...));
}

template <class... Args>
void log_warning(fmt::format_string<Args...> format, Args&&... args) {
  log_line(LogLevel::warning, fmt::format(format, std::forward<Args>(args)...));
}

template <class... Args>
void log_error(fmt::format_string<Args...> format, Args&&... args) {
  log_line(LogLevel::error, fmt::format(format, std::forward<Args>(args)...));
}

/// Bounds the rate of one kind of warning: five lines a minute, and a count of the rest.
class ThrottledLog {
 public:
  void warn(Time now, std::string_view text);

 private:
  std::optional<Time> period_start_;
  int written_ = 0;
  std::uint64_t withheld_ = 0;
};

}  // namespace ratecount
