#include <gmock/gmock.h>

#include "schemas/batch_writer.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Commands : public testing::Test {
 protected:
  /// Runs a shell line in which `ratecount` is the built program.
  test::Finished shell(const std::string& line, const std::string& input = {}) const {
    return test::run({"sh", "-ec", "ratecount() { \"$0\" \"$@\"; }; " + line, test::ratecount_program()},
                     {.input = input, .directory = folder_.path()});
  }

  std::string output_of(const std::string& line, const std::string& input = {}) const {
    const test::Finished finished = shell(line, input);
    EXPECT_EQ(finished.status, 0) << line << '\n' << finished.err;
    return finished.out;
  }

  test::TempDir folder_;
};

TEST_F(Commands, SimulateWritesSpansThatCountAsOneCapture) {
  output_of(
      "ratecount simulate --start 2025-03-01 --duration 20m -o first.pcap;"
      "ratecount simulate --start '2025-03-01 01:20 +01:00' --duration 20m -o second.pcap");
  const std::string whole =
      output_of("ratecount simulate --start 2025-03-01 --duration 40m | ratecount count -");
  EXPECT_THAT(whole, HasSubstr("2025-03-01T00:30:00Z,all,"));
  EXPECT_EQ(output_of("ratecount count first.pcap second.pcap"), whole);
}

TEST_F(Commands, SimulateWritesTheTruth) {
  EXPECT_EQ(output_of("ratecount simulate --pattern steady --people 7 --intervals uniform --duration 1h "
                      "-o crowd.pcap --truth -"),
            "time,people,devices\n2025-01-06T00:00:00Z,7,7\n2025-01-06T01:00:00Z,,\n");
  EXPECT_THAT(output_of("ratecount simulate --start -24h --duration 1m -o crowd.pcap --truth -"),
              Not(HasSubstr("2025-01-06")));
}

TEST_F(Commands, BadOptionsGetTheirCause) {
  for (const auto& [line, cause] : std::initializer_list<std::pair<std::string, std::string>>{
           {"simulate --pattern party", "library steady office lecture"},
           {"simulate --start soon", "--start: \"soon\""},
           {"simulate --gain ap9=3", "names no sensor"},
           {"simulate --truth -", "two outputs"},
           {"simulate --duration 1m -o /dev/full", "cannot write /dev/full"},
           {"simulate --intervals exponential --interval-deviation 2m", "55s at most"},
           {"geofence --inside in.pcap --outside out.pcap", "SENSOR=in.pcap"},
           {"geofence --inside a=1 b=2 --outside a=3", "--outside has a"},
           {"inspect --records -", "holds no records"},
       }) {
    const test::Finished finished = shell("ratecount " + line);
    EXPECT_EQ(finished.status, 1) << line;
    EXPECT_THAT(finished.err, HasSubstr(cause)) << line;
  }
}

TEST_F(Commands, AGeofenceKeepsTheCorridorOutOfItsArea) {
  const std::string simulate = "ratecount simulate --pattern steady --duration 20m --fixed-devices 0 ";
  output_of(simulate + "--passers-by 0 -o a=in-a -o b=in-b");
  output_of(simulate + "--people 0 --passers-by 30 -o a=out-a -o b=out-b");
  EXPECT_THAT(
      output_of("ratecount geofence --inside a=in-a b=in-b --outside a=out-a b=out-b -o room.geofence"),
      testing::ContainsRegex("Cross-validated accuracy: (8[5-9]|9[0-9])"));

  folder_.write("site.toml", "[[area]]\nname = \"room\"\ngeofence = \"room.geofence\"\n");
  output_of(simulate + "--seed 2 --passers-by 0 -o a=in-a -o b=in-b");
  output_of(simulate + "--seed 2 --people 0 --passers-by 30 -o a=out-a -o b=out-b");
  EXPECT_THAT(output_of("ratecount inspect --config site.toml a=in-a b=in-b"),
              AllOf(HasSubstr("== Sensor a =="), HasSubstr("== Sensor b =="), HasSubstr("== Area room =="),
                    testing::ContainsRegex("; [89][0-9]% inside")));
  EXPECT_THAT(output_of("ratecount inspect --config site.toml a=out-a b=out-b"),
              testing::ContainsRegex("; 1?[0-9]% inside"));
  EXPECT_THAT(shell("ratecount count --config site.toml in-a in-b").err, HasSubstr("one of: a, b"));
  EXPECT_THAT(output_of("ratecount count --config site.toml a=in-a"), HasSubstr("degraded"));
}

TEST_F(Commands, InspectReadsWhatASubscriberSaved) {
  const Record record{.time = Time{std::chrono::seconds{1'710'420'848}}, .id = 1, .mhz = 2412, .signal = -52};
  std::string lines = "ratecount/s/probes/ap 1 " + write_batch({.records = {record}}) + "\nnoise\n\n";
  append_record(lines, record);
  const test::Finished finished = shell("ratecount inspect --records hall=-", lines);
  EXPECT_THAT(finished.out,
              AllOf(HasSubstr("== Sensor ap 1 =="), HasSubstr("== Sensor hall =="), HasSubstr("1 (2412 MHz)"),
                    HasSubstr("-55 to -51"), HasSubstr("100% heard by several sensors")));
  EXPECT_THAT(finished.err, HasSubstr("1 lines are unreadable, first line 2"));
}

}  // namespace
}  // namespace ratecount
