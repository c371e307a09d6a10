#include "common/error.hpp"
#include "tests/history/counts.hpp"

namespace ratecount::test {
namespace {

class StoredPlaces : public testing::Test, protected StoredSite {
 protected:
  StoredPlaces() { count_live(kMonday, kMonday + 2h, 10); }

  PlaceNames names(const std::vector<ConfiguredPlace>& places) { return stored_names(database, places); }
  double hours(std::string_view name) { return hours_with_data(kMonday, kMonday + kWeek, name); }
};

TEST_F(StoredPlaces, KeepTheirFirstNameThroughEveryRenaming) {
  adopt({{.name = "Lab 1", .was = "lab"}}, kMonday + 3h);
  adopt({{.name = "Robotics'; --", .was = "Lab 1"}}, kMonday + 4h);
  const PlaceNames later = names({{.name = "Robotics'; --"}});
  EXPECT_EQ(later.first("Robotics'; --"), "lab");
  EXPECT_EQ(later.current("lab"), "Robotics'; --");
  EXPECT_EQ(later.current("Lab 1"), "Robotics'; --");
  EXPECT_EQ(hours("Robotics'; --"), 2);
  adopt({{.name = "lab"}}, kMonday + 5h);
  EXPECT_EQ(hours("lab"), 2);
}

TEST_F(StoredPlaces, AreJoinedIfWasIsAddedLate) {
  adopt({{.name = "Lab"}}, kMonday + 2h);
  count_live(kMonday + 2h, kMonday + 5h, 20, 15min, "Lab");
  EXPECT_EQ(names({{.name = "Lab", .was = "lab"}}).first("Lab"), "lab");
  adopt({{.name = "Lab", .was = "lab"}}, kMonday + 5h);
  EXPECT_EQ(hours("Lab"), 5);
  EXPECT_EQ(known_places(database).size(), 1U);
}

TEST_F(StoredPlaces, AreNotJoinedIfTheyWereCountedSideBySide) {
  adopt({{.name = "lab"}, {.name = "hall"}}, kMonday);
  count_live(kMonday, kMonday + 1h, 20, 15min, "hall");
  EXPECT_THAT([this] { names({{.name = "hall", .was = "lab"}}); },
              testing::ThrowsMessage<UserError>(testing::HasSubstr("counts for the same times")));
}

TEST_F(StoredPlaces, LeaveAFormerNameToANewPlaceWithoutTheirDataOrTheirIds) {
  adopt({{.name = "Robotics", .was = "lab"}}, kMonday + 3h);
  const std::vector<ConfiguredPlace> both{{.name = "lab"}, {.name = "Robotics"}};
  for (int start = 0; start < 2; ++start) {
    EXPECT_EQ(names(both).first("Robotics"), "lab");
    EXPECT_EQ(names(both).first("lab"), "lab#");
    EXPECT_EQ(names(both).current("lab"), "lab");
    adopt(both, kMonday + 4h);
  }
  EXPECT_EQ(hours("lab"), 0);
  EXPECT_EQ(hours("Robotics"), 2);
}

}  // namespace
}  // namespace ratecount::test
