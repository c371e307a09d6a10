#pragma once

#include <map>
#include <string>
#include <string_view>

#include "common/log.hpp"

namespace ratecount {

/// Bounds the rate of one kind of warning, without letting one source keep the others out of the log.
/// All share five lines a minute. A source that has had no line for an hour gets one besides, up to 20 a
/// minute.
class SourceLog {
 public:
  void warn(Time now, std::string_view source, std::string_view text);

 private:
  ThrottledLog shared_;
  std::map<std::string, Time, std::less<>> introduced_;  ///< When each source last had its own line.
  Time minute_;
  int introduced_this_minute_ = 0;
};

}  // namespace ratecount
