#pragma once

#include <map>
#include <string>
#include <string_view>

#include "common/log.hpp"

namespace ratecount::service {

/// Limits the rate of one kind of warning, without letting one source crowd the others out of the log. All
/// sources share five lines a minute. In addition, each source may write one line of its own an hour, with at
/// most 20 such lines a minute in all.
class SourceLog {
 public:
  void warn(Time now, std::string_view source, std::string_view text);

 private:
  ThrottledLog shared_;
  std::map<std::string, Time, std::less<>> introduced_;  ///< When each source last had its own line.
  Time minute_;
  int introduced_this_minute_ = 0;
};

}  // namespace ratecount::service
