#include <fmt/format.h>
#include <gmock/gmock.h>

#include "common/error.hpp"
#include "processor/config/config.hpp"
#include "processor/config/double_counting.hpp"
#include "processor/counting/demand.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Config places_of(const std::string& text) { return parse_config(text, "site.toml", ConfigUse::files); }

std::string refusal_of(const std::string& text) {
  try {
    places_of(text);
  } catch (const UserError& error) {
    return error.what();
  }
  return "accepted";
}

std::string room(std::string_view name, std::string_view more = "") {
  return fmt::format("[[area]]\nname = '{0}'\nsensors = ['{0}']\ncapacity = 10\n{1}\n", name, more);
}

std::string group(std::string_view name, std::string_view members, std::string_view more = "") {
  return fmt::format("[[group]]\nname = '{}'\nareas = [{}]\n{}\n", name, members, more);
}

/// The open times of a day of December 2026, which begins on a Tuesday, such as "08:00-12:00 13:00-17:00".
std::string open_on(const OpeningHours& hours, int day) {
  const OpeningHours::Minutes minutes = hours.on(LocalDate{std::chrono::year{2026} / 12 / day});
  std::string text;
  bool open = false;
  for (std::size_t minute = 0; minute <= 1440; ++minute) {
    if (open == (minute < 1440 && minutes[minute / 15][minute % 15])) continue;
    text += fmt::format("{}{:02}:{:02}", open ? "-" : text.empty() ? "" : " ", minute / 60, minute % 60);
    open = !open;
  }
  return text;
}

TEST(OpeningHours, FollowTheCommonSyntax) {
  constexpr const char* kAllDay = "00:00-24:00";
  const std::vector<std::tuple<const char*, int, const char*>> cases{
      {"24/7", 6, kAllDay},
      {"off", 6, ""},
      {"Mo-Fr 08:00-22:00; Sa 10:00-16:00", 4, "08:00-22:00"},
      {"Mo-Fr 08:00-22:00; Sa 10:00-16:00", 5, "10:00-16:00"},
      {"Mo-Fr 08:00-22:00; Sa 10:00-16:00", 6, ""},
      {"Mo,We-Fr 08:10-12:00, 13:00-17:05", 2, "08:10-12:00 13:00-17:05"},
      {"Mo,We-Fr 08:10-12:00, 13:00-17:05", 1, ""},
      {"Sa-Tu", 1, kAllDay},
      {" monday – FRI:\u00a08:00 – 24:00 ;", 1, "08:00-24:00"},
      {"08:00-18:00; We 10:00-12:00", 2, "10:00-12:00"},
      {"Mo-Fr 08:00-12:00, We 14:00-18:00", 2, "08:00-12:00 14:00-18:00"},
      {"Mo-Fr 08:00-18:00; We 12:00-13:00 off", 2, "08:00-12:00 13:00-18:00"},
      {"Fr 18:00-02:00", 4, "18:00-24:00"},
      {"Fr 18:00-26:00; Sa 10:00-16:00", 5, "00:00-02:00 10:00-16:00"},
      {"Fr 18:00-02:00; Sa off", 5, ""},
      {"18:00-02:00; Dec 24 off", 25, "18:00-24:00"},
      {"24/7; Fr 22:00-06:00 off", 5, "06:00-24:00"},
      {"24/7; Dec 25,26 closed \"Christmas; at last\"", 26, ""},
      {"24/7; Dec 25, Dec 27-28 off", 26, kAllDay},
      {"24/7; Dec 25, Dec 27-28 off", 28, ""},
      {"24/7; Dec 24-Jan 02 off", 23, kAllDay},
      {"24/7; Dec 24-Jan 02 off", 31, ""},
      {"24/7; Nov-Feb off", 15, ""},
      {"24/7; 2025 Dec 24-Jan 02 off", 25, kAllDay},
      {"24/7; 2026 Dec 24-Jan 02 off", 25, ""},
      {"24/7; 2025 Dec 24-2026 Dec 02 off", 2, ""},
      {"24/7; 2025 Dec 24-2026 Dec 02 off", 3, kAllDay},
      {"2026 Sep-Dec: Tu 09:00-10:00", 1, "09:00-10:00"},
      {"2027-2028 24/7", 31, ""},
      {"Dec 08:00-12:00; Dec 24 09:00-10:00", 23, "08:00-12:00"},
      {"Dec 08:00-12:00; Dec 24 09:00-10:00", 24, "09:00-10:00"},
  };
  for (const auto& [text, day, expected] : cases)
    EXPECT_EQ(open_on(OpeningHours(text), day), expected) << text << " on " << day;
  EXPECT_EQ(open_on({}, 1), kAllDay);
}

TEST(OpeningHours, AnErrorQuotesThePartThatCannotBeRead) {
  for (const auto& [text, words] : {
           std::pair{"Su off; Mo-Fx 08:00-22:00",
                     R"(:1: cannot read "Mo-Fx" in the opening hours "Mo-Fx 08:00-22)"},
           {"Mo 08:00-22:00 Sa 10:00-16:00", R"(read "Sa")"},
           {"Mo 8-22", R"(read "8-22")"},
           {"Mo 25:00-26:00", R"(read "25:00-26:00")"},
           {"Mo 08:60-10:00", R"(read "08:60-10:00")"},
           {"Mo 08:00-33:00", R"(read "08:00-33:00")"},
           {"Mo 08:00; Tu off", R"(read "08:00")"},
           {"Mo 08:00-10:00pm", R"(read "08:00-10:00pm")"},
           {"Mo-Fr, 08:00-10:00", R"(read "Mo-Fr,")"},
           {"Mo[1] 08:00-10:00", R"(read "Mo[1]")"},
           {"Pá 08:00-10:00", R"(read "Pá")"},
           {"24/7; Feb 30 off", R"(read "Feb 30")"},
           {"24/7; 2026 Feb 29 off", R"(read "2026 Feb 29")"},
           {"24/7; Dec 26-24 off", R"(read "Dec 26-24")"},
           {"24/7; 2027 Jan 02-2026 Dec 24 off", R"(read "2027 Jan 02-2026 Dec 24")"},
           {"24/7; 2026-12-24 off", R"(read "2026-12-24")"},
           {"24/7; Su,PH off", "knows no holidays"},
           {"Dec 25 off", "say only when the place is closed"},
           {" ", "are empty"},
       }) {
    EXPECT_THAT(refusal_of(fmt::format("opening_hours = '{}'", text)), HasSubstr(words));
  }
  EXPECT_THAT(refusal_of("opening_hours = '" + std::string(5000, ';') + "'"), HasSubstr("longer than"));
}

TEST(OpeningHours, ComeFromThePlaceItsSmallestGroupOrTheSite) {
  const std::string places = room("a", "opening_hours = 'Tu'") + room("b") + room("c") + room("d") +
                             group("all", "'floor', 'c'", "opening_hours = 'Th'") +
                             group("floor", "'a', 'b'", "opening_hours = 'We'") + group("wing", "'b', 'c'");
  const Config config = places_of("opening_hours = 'Mo'\n" + places);
  for (const auto& [place, text] :
       {std::pair{"a", "Tu"}, {"b", "We"}, {"c", "Th"}, {"d", "Mo"}, {"floor", "We"}, {"wing", "Th"}})
    EXPECT_EQ(config.opening_hours.at(place).text(), text) << place;
  EXPECT_FALSE(places_of(places).opening_hours.contains("d"));

  const Config apart = places_of(room("a", "opening_hours = '08:00-12:00'") +
                                 room("b", "opening_hours = '10:00-14:00'") + group("g", "'a', 'b'"));
  EXPECT_EQ(open_on(apart.opening_hours.at("g"), 1), "08:00-14:00");
}

TEST(Groups, MayContainGroupsAndCountEachAreaOnce) {
  const SiteSettings site =
      places_of(room("a") + room("b") + room("c") + group("house", "'floor', 'c'") +
                group("floor", "'a', 'b'", "capacity = 15") + group("twice", "'b', 'house'"))
          .counting;
  EXPECT_THAT(site.groups[0].areas, ElementsAre("a", "b", "c"));
  EXPECT_EQ(capacity_of(site.groups[0], site.areas), 25);
  EXPECT_THAT(site.groups[2].areas, ElementsAre("b", "a", "c"));
  EXPECT_EQ(capacity_of(site.groups[2], site.areas), 30);
  EXPECT_THAT(double_counting_warnings(site), testing::IsEmpty());
}

TEST(Groups, ACycleIsRefused) {
  EXPECT_THAT(refusal_of(room("a") + group("x", "'y'") + group("y", "'a', 'z'") + group("z", "'y'")),
              HasSubstr(R"(a cycle: "y" contains "z" contains "y".)"));
  EXPECT_THAT(refusal_of(room("a") + group("x", "'x'")), HasSubstr(R"("x" contains "x")"));
  EXPECT_THAT(refusal_of(room("a") + room("b", "step = '1m'") + group("x", "'a', 'y'") + group("y", "'b'")),
              HasSubstr("differ in step"));
}

TEST(Groups, ASensorThatIsCountedTwiceDrawsAWarning) {
  const auto warnings_with = [](const std::string& keys) {
    return double_counting_warnings(places_of(room("a") + "[[area]]\nname = 'b'\n" + keys + "\n" +
                                              group("floor", "'a'") + group("house", "'floor', 'b'"))
                                        .counting);
  };
  const auto names_it = ElementsAre(HasSubstr(R"("house" counts the same people twice, because "a" and "b" )"
                                              R"(both use the sensor "a".)"));
  EXPECT_THAT(warnings_with("sensors = ['b', 'a']"), names_it);
  EXPECT_THAT(warnings_with(""), names_it);
  EXPECT_THAT(warnings_with("sensors = ['b', 'a']\nadjoins = ['a']"), testing::IsEmpty());
}

}  // namespace
}  // namespace ratecount::test
