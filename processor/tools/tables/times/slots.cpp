#include "processor/tools/tables/times/slots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <regex>
#include <set>

#include "common/error.hpp"
#include "processor/tools/tables/cells.hpp"

namespace ratecount::tools {
namespace {

struct TimeSlot {
  std::string start_text;
  int start = 0;  ///< In minutes after midnight.
  int end = 0;
  bool could_be_offset = false;
  bool iso = false;  ///< With a T, seconds or a space before the sign, as offsets are written.

  /// Longer ones are more likely offsets, where they can be.
  bool is_short() const {
    const int length = (end - start + 24 * 60) % (24 * 60);
    return length > 0 && length <= 6 * 60;
  }
};

std::optional<TimeSlot> read_time_slot(std::string_view text) {
  constexpr std::size_t kLongestSlot = 100;
  // The pattern is slow, and most cells have no dash or space between two clocks.
  const std::size_t between = text.find_first_of("- \xE2", text.find_first_of(":."));
  if (text.size() > kLongestSlot || text.find_first_of(":.", between) == std::string_view::npos) return {};
  enum Part {
    before = 1,
    hour,
    minute,
    second,
    half,
    mark,
    end_hour,
    end_minute,
    end_second,
    end_half,
    after
  };
  static const std::regex pattern(R"(((?:.*[ T])?)(\d\d?)[:.](\d\d)(:\d\d)?( ?[ap]m)?)"
                                  "( ?- ?| ?\u2013 ?| ?\u2014 ?| to | bis )"
                                  R"((\d\d?)[:.](\d\d)(:\d\d)?( ?[ap]m)?( .*)?)",
                                  std::regex::icase);
  std::cmatch parts;
  if (!std::regex_match(text.data(), text.data() + text.size(), parts, pattern)) {
    return {};
  }
  const auto number = [&](Part part) { return std::stoi(parts.str(part)); };
  std::string half_day = parts.str(half);
  if (half_day.empty() && parts[end_half].matched) {  // "1:00-2:00 PM", but "11:00-12:00 PM"
    const bool ends_after_noon = letters_and_digits(parts.str(end_half)) == "pm";
    half_day = ends_after_noon == (number(hour) % 12 <= number(end_hour) % 12) ? " PM" : " AM";
  }
  return TimeSlot{.start_text = fmt::format("{}{}:{}{}{}{}", parts.str(before), parts.str(hour),
                                            parts.str(minute), parts.str(second), half_day, parts.str(after)),
                  .start = 60 * number(hour) + number(minute),
                  .end = 60 * number(end_hour) + number(end_minute),
                  .could_be_offset = parts.str(mark).ends_with('-') && number(end_hour) <= 12 &&
                                     !parts[end_second].matched && !parts[end_half].matched,
                  .iso = parts.str(before).ends_with('T') || parts[second].matched || parts[mark] == " -"};
}

}  // namespace

std::optional<std::string> slot_start(std::string_view text) {
  std::optional<TimeSlot> slot = read_time_slot(text);
  return slot ? std::optional(std::move(slot->start_text)) : std::nullopt;
}

bool are_time_slots(const std::vector<std::string>& times) {
  std::set<int> ends;
  bool all_short = true;
  bool iso = false;
  std::string_view example;
  for (const std::string& time : times) {
    const std::optional<TimeSlot> slot = read_time_slot(time);
    if (!slot) continue;
    if (!slot->could_be_offset) return true;
    ends.insert(slot->end);
    all_short &= slot->is_short();
    iso |= slot->iso;
    example = time;
  }
  // Daylight saving gives a zone two offsets.
  if (ends.size() > 2) return iso ? all_short : true;
  if (ends.size() == 2 && !iso && *ends.rbegin() - *ends.begin() != 60) return true;
  if (ends.empty() || !all_short || iso) return false;
  if (ends.size() == 2) return true;
  throw UserError(
      fmt::format("{} may be a time slot, or a time with its offset from UTC", quote_cell(example)),
      "Write only the start of a slot, or put a space before an offset");
}

}  // namespace ratecount::tools
