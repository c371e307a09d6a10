#pragma once

#include <array>
#include <bitset>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "processor/history/reports/time_zone.hpp"

namespace ratecount::history {

struct OpeningRule;

/// When a place is open by the clock on its wall, in the common form of OpenStreetMap's syntax.
class OpeningHours {
 public:
  /// The 96 quarter-hours from 00:00, each with a bit for each of its minutes.
  using Minutes = std::array<std::bitset<15>, 96>;

  /// Always open.
  OpeningHours() = default;
  /// Throws UserError, which quotes the part that cannot be read.
  explicit OpeningHours(std::string_view text);

  /// Opens also whenever `other` is open. Both must come from a text.
  void add(const OpeningHours& other);

  /// As it was written. Empty by default.
  const std::string& text() const { return text_; }
  /// The open minutes of a date, with those that the night before reaches into it.
  Minutes on(LocalDate date) const;

 private:
  std::string text_;
  /// By their texts. The place is open when any of them says so.
  std::map<std::string, std::shared_ptr<const std::vector<OpeningRule>>> schedules_;
};

/// By the name of the area or group. One that is not listed is always open.
using OpeningHoursByPlace = std::map<std::string, OpeningHours, std::less<>>;

}  // namespace ratecount::history
