// The invented captures that come with the public ones, through the program.

#include <gmock/gmock.h>

#include <boost/json.hpp>
#include <sstream>

#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

class FieldDevices : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(path_of(""))) GTEST_SKIP() << "needs ../shared/data/field-cases";
  }

  static std::string path_of(const std::string& name) {
    return source_path("../shared/data/field-cases/" + name);
  }

  /// One field of the rows whose times lie from `first` to `last`.
  static std::vector<double> column(const std::string& field, const std::string& capture,
                                    std::string_view first, std::string_view last,
                                    const std::vector<std::string>& options = {}) {
    std::vector<std::string> command{ratecount_program(), "count", "--format", "json", path_of(capture)};
    command.insert(command.end(), options.begin(), options.end());
    std::istringstream lines(run_or_throw(command));
    std::vector<double> values;
    for (std::string line; std::getline(lines, line);) {
      const boost::json::value row = boost::json::parse(line);
      const std::string_view time = row.at("time").as_string().subview(0, first.size());
      const boost::json::value& value = row.at(field);
      if (time >= first && time <= last)
        values.push_back(value.is_bool() ? value.get_bool() : value.to_number<double>());
    }
    return values;
  }

  static auto all_zero(std::size_t rows) { return testing::AllOf(testing::SizeIs(rows), testing::Each(0)); }
};

TEST_F(FieldDevices, TelevisionsThatChangeTheirAddress) {
  const std::string capture = "16a-two-randomising-tvs.pcap.gz";
  const TempDir folder;
  folder.write("site.toml", "[[area]]\nname = \"room\"\ncalibration = \"calibration.toml\"\n");
  run_or_throw({ratecount_program(), "calibrate", "--spot", "--head-counts", path_of("16-heads.csv"), "-o",
                folder / "calibration.toml", path_of(capture)});
  const std::vector<std::string> options{"--config", folder / "site.toml"};
  EXPECT_THAT(column("occupied", capture, "2026-03-10T16", "2026-03-10T20", options), all_zero(100));
  EXPECT_THAT(column("people", capture, "2026-03-10T10", "2026-03-10T13", options),
              testing::AllOf(testing::SizeIs(80), testing::Each(testing::DoubleNear(6, 1))));
}

TEST_F(FieldDevices, APowerCutOverTheRotation) {
  EXPECT_THAT(column("people", "17a-power-cut-over-0300-utc.pcap.gz", "2026-03-11T04", "2026-03-11T18"),
              all_zero(300));
}

TEST_F(FieldDevices, BeaconsProveThatAnEmptyRoomWasHeard) {
  EXPECT_THAT(
      column("people", "18a-empty-three-hours-with-beacons.pcap.gz", "2026-03-10T12", "2026-03-10T13"),
      all_zero(40));
}

TEST_F(FieldDevices, ACountThatCannotBeUsedIsNamed) {
  const TempDir folder;
  folder.write("heads.csv",
               "time,people\n2026-03-10T09:30:00Z,4\n2026-03-10T12:00:00Z,0\n2026-03-10T20:00:00Z,3\n");
  const Finished done = run({ratecount_program(), "calibrate", "--spot", "--head-counts",
                             folder / "heads.csv", path_of("18a-empty-three-hours-with-beacons.pcap.gz")});
  EXPECT_THAT(done.err, testing::HasSubstr("listening then: 3 at 2026-03-10T20:00:00Z."));
}

TEST_F(FieldDevices, PhonesOnSixGigahertz) {
  const auto devices = [](const std::string& capture) {
    return column("devices", capture, "2026-03-10T09:45", "2026-03-10T09:45").at(0);
  };
  EXPECT_NEAR(devices("19a-6ghz-new-address-per-band.pcap.gz"), devices("19-right.pcap.gz"), 0.4);
}

TEST_F(FieldDevices, PlugsThatScanRarely) {
  EXPECT_THAT(column("occupied", "20a-forty-plugs-every-44-min.pcap.gz", "2026-03-11", "2026-03-11"),
              all_zero(480));
}

}  // namespace
}  // namespace ratecount::test
