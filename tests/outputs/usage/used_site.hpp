#pragma once

#include "tests/outputs/web/example_site.hpp"

namespace ratecount::test {

/// The example site in Prague, where it is 13:00 on Thursday, 12 March 2026, with four weeks behind it.
///
/// On weekdays the lab is used from 08:00 to 16:00: by 20 people in the last seven days, and by two more for
/// each week before. Its sensor was silent on the morning of 10 March. The hall has eight days of 60 people.
struct UsedSite : ExampleSite {
  UsedSite() {
    const TimeZone prague = TimeZone::named("Europe/Prague");
    latest.set_timezone(prague);
    constexpr Duration kStep = 3min;
    const Time silence = kNoon - 61h;
    for (Time end = kNoon - 13h - 28 * 24h + kStep; end < kNoon; end += kStep) {
      const LocalDate date = prague.date(end - kStep);
      const Duration clock = prague.local(end - kStep) - date;
      const bool open = std::chrono::weekday{date}.iso_encoding() <= 5 && clock >= 8h && clock < 16h;
      const auto weeks_ago = static_cast<double>((prague.date(kNoon) - date) / std::chrono::weeks{1});
      if (end <= silence || end > silence + 12h) add(counted("lab", end, open ? 20 + 2 * weeks_ago : 0));
      if (end > kNoon - 13h - 8 * 24h) add(counted("hall", end, 60));
    }
  }
};

}  // namespace ratecount::test
