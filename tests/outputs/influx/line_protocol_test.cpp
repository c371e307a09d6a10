#include "processor/outputs/influx/line_protocol.hpp"
#include "tests/support/groups.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace ratecount {
namespace {

constexpr Time kLineTime{Duration{1710421200500000}};

TEST(InfluxLine, WritesEachTypeAtEitherPrecision) {
  InfluxLine line("m");
  line.number("f", 2).tag("t", "v").integer("i", -3).text("s", "ok");
  EXPECT_EQ(line.at(kLineTime, Precision::seconds), "m,t=v f=2,i=-3i,s=\"ok\" 1710421200\n");
  EXPECT_EQ(line.at(kLineTime, Precision::nanoseconds), "m,t=v f=2,i=-3i,s=\"ok\" 1710421200500000000\n");
}

TEST(InfluxLine, KeepsTextFromBecomingSyntax) {
  EXPECT_EQ(InfluxLine("a b,c").tag("k=", "é \",=\n\\").text("s", "\"\\\n, ").at({}, Precision::seconds),
            R"(a\ b\,c,k\==é\ "\,\=?? s="\"\\?, " 0)"
            "\n");
}

TEST(InfluxLine, LeavesOutWhatWouldInvalidateIt) {
  InfluxLine line("m");
  line.tag("t", "").number("a", NAN).number("b", INFINITY);
  EXPECT_EQ(line.at({}, Precision::seconds), "");
  EXPECT_EQ(line.number("c", 0.25).at({}, Precision::nanoseconds), "m c=0.25 0\n");
}

}  // namespace
}  // namespace ratecount
