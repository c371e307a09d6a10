#include "processor/counting/stored/tagged.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>

#include "processor/service/storage/output_fields.hpp"
#include "processor/service/storage/output_state.hpp"
#include "processor/service/storage/outputs_version_one.hpp"
#include "tests/support/groups.hpp"

namespace ratecount {
namespace {

struct EarlierShape {
  std::uint8_t small = 0;
  std::optional<std::string> name;
};

struct LaterShape {
  std::uint64_t small = 0;
  std::map<std::string, std::vector<double>> added;
  std::optional<std::string> name;
  std::array<std::optional<int>, 4> runs;
  int newest = 7;

  bool operator==(const LaterShape&) const = default;
};

}  // namespace

template <>
struct Stored<EarlierShape> {
  static void fields(auto& field, auto& it) {
    field(1, it.small);
    field(3, it.name);
  }
};

template <>
struct Stored<LaterShape> {
  static void fields(auto& field, auto& it) {
    field(1, it.small);
    field(2, it.added);
    field(3, it.name);
    field(4, it.runs);
    field(5, it.newest);
  }
};

namespace {

using namespace std::string_literals;

TEST(Tagged, HasTheBytesOfProtocolBuffers) {
  EXPECT_EQ(to_tagged(EarlierShape{150, "ab"}), "\x08\x96\x01\x1A\x02"s + "ab");
  EXPECT_EQ(to_tagged(std::pair(-2, 1.0)), "\x08\x03\x11\0\0\0\0\0\0\xF0\x3F"s);
}

TEST(Tagged, SkipsUnknownTagsAndKeepsDefaultsForAbsentOnes) {
  const LaterShape later{5, {{"", {}}, {"x", {1.5, -2}}}, "", {3, 3, std::nullopt, -1}, -9};
  LaterShape again;
  from_tagged(to_tagged(later), again);
  EXPECT_EQ(again, later);

  EarlierShape earlier;
  from_tagged(to_tagged(later), earlier);
  LaterShape upgraded;
  from_tagged(to_tagged(earlier), upgraded);
  EXPECT_EQ(upgraded, (LaterShape{.small = 5, .name = ""}));
}

TEST(Tagged, RefusesANumberThatDoesNotFitAWrongTypeAndACutRecord) {
  EarlierShape shape;
  EXPECT_THROW(from_tagged(to_tagged(LaterShape{.small = 256}), shape), std::exception);
  EXPECT_THROW(from_tagged(to_tagged(std::pair("text"s, 1)), shape), std::exception);
  EXPECT_THROW(from_tagged("\x1A\x05xy", shape), std::exception);
}

/// The outputs of version 1 with no history and one trigger at its first level, as each kind of machine wrote
/// them.
std::string outputs_of_version_one(bool little_endian, unsigned size_width) {
  const auto number = [little_endian](std::uint64_t value, unsigned bytes) {
    std::string text;
    for (unsigned index = 0; index < bytes; ++index) text += static_cast<char>(value >> 8 * index);
    if (!little_endian) std::ranges::reverse(text);
    return text;
  };
  const auto text = [&](const std::string& value) { return number(value.size(), 8) + value; };
  const std::string absent = "\1";
  const std::string present = "\0"s;
  const std::string holds = number(1, 8) + text("on") + absent + absent;
  const std::string shown = number(60'000'000, 8) + text("fan") + text("lab") + text("on") +
                            number(1, size_width) + absent + "\1" + text("on");
  return number(0, 8) + number(1, 8) + text("fan") + text("lab") + "\0"s + holds + number(1, size_width) +
         absent + absent + absent + present + shown + number(1, 8) + text("fan");
}

TEST(VersionOne, TriggersOpenFromEitherWidthAndByteOrder) {
  for (const bool little_endian : {true, false}) {
    for (const unsigned width : {4U, 8U}) {
      std::istringstream bytes(outputs_of_version_one(little_endian, width));
      std::pair<std::string, TriggerState> trigger;
      version_one::read_outputs(bytes, little_endian ? 1 : 0,
                                [&](Tag, std::string_view record) { from_tagged(record, trigger); });
      EXPECT_EQ(
          trigger.second.sent,
          (TriggerChange{Time{std::chrono::minutes{1}}, "fan", "lab", "on", 1, {}, Reason::rose, "on"}));
    }
  }
}

}  // namespace
}  // namespace ratecount
