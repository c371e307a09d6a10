#pragma once

// The grammar of opening hours.

#include <bitset>
#include <string_view>
#include <vector>

namespace ratecount::history {

struct OpeningRule {
  /// Both ends are included. They are numbers such as 20261224, or 1224 for every year. Only the latter may
  /// run backwards, which means over New Year.
  struct Dates {
    int first = 0;
    int last = 0;
  };

  /// Minutes from midnight. The end is not included, and may lie in the next day.
  struct Times {
    int from = 0;
    int to = 0;
  };

  static constexpr int kYear = 10'000;
  static constexpr int kMonth = 100;
  static constexpr int kWholeDay = 24 * 60;

  std::vector<Dates> dates;  ///< This and the next two stand for all if they are empty.
  std::bitset<7> weekdays;   ///< From Monday.
  std::vector<Times> times;
  bool closes = false;
  bool adds = false;  ///< It follows a comma, so it keeps the hours that earlier rules gave its days.
};

/// Throws UserError, which quotes the part that cannot be read.
std::vector<OpeningRule> parse_opening_rules(std::string_view text);

}  // namespace ratecount::history
