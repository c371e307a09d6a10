#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ratecount {

enum class DateOrder : std::uint8_t { dmy, mdy, ymd };

/// What a table cannot say about itself. Messages name these as --timezone and --date-order.
struct TableOptions {
  /// The zone of times written without one: "Europe/Prague", "UTC", "+01:00" or "local". Empty if unknown.
  std::string timezone;
  /// How to read 01/02/2024 where no other date of the table settles it.
  std::optional<DateOrder> date_order;
};

/// Reads "dmy", "mdy" or "ymd". Throws UserError.
DateOrder parse_date_order(std::string_view text);

}  // namespace ratecount
