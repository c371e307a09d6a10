#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "common/error.hpp"
#include "processor/outputs/bacnet/numbering.hpp"
#include "processor/outputs/bacnet/point_list.hpp"
#include "tests/outputs/bacnet/example_device.hpp"

namespace ratecount::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class BacnetPoints : public testing::Test {
 protected:
  /// The values, each with "!" and its reliability if it is in fault.
  std::string read(const std::string& place, std::initializer_list<const char*> names) {
    table_.update(present_.source());
    std::string text;
    for (const char* name : names) {
      const bacnet::BacnetPoint* point = table_.find(place + "/" + name);
      text += text.empty() ? "" : " ";
      text += point == nullptr ? "absent" : fmt::format("{}", point->value.number);
      if (point != nullptr && point->value.in_fault())
        text += fmt::format("!{}", static_cast<int>(point->value.reliability));
    }
    return text;
  }

  std::string read(const std::string& place) {
    return read(place,
                {"people", "people_low", "people_high", "capacity_use", "ventilation", "occupied", "status"});
  }

  ExamplePresent present_{bacnet_config(kBacnetPlaces)};
  bacnet::PointTable table_ = points_of(bacnet_config(kBacnetPlaces));
};

TEST_F(BacnetPoints, HoldThePresentCount) {
  present_.count("lab", 10).status = Status::degraded;
  EXPECT_EQ(read("lab"), "10 5 14 50 105 1 4");
  present_.count("lab", 0);
  EXPECT_EQ(read("lab"), "0 0 4 0 35 0 1");
}

TEST_F(BacnetPoints, WithoutDataDescribeAFullRoomInFault) {
  const std::string full = "20!12 20!12 20!12 100!12 175!12 1!12 5";
  EXPECT_EQ(read("lab"), full);
  present_.count("lab", 0);
  read("lab");
  present_.places["lab"] = Result{.area = "lab", .status = Status::no_data};
  EXPECT_EQ(read("lab"), full);
}

TEST_F(BacnetPoints, WithoutACapacityTheSafeValueIsTheEnginesFullRoom) {
  EXPECT_EQ(table_.find("hall/people")->value.number, 100);
  present_.full_rooms["hall"].people = 150;
  EXPECT_EQ(read("hall"), "150!12 100!12 100!12 absent absent 1!12 5");
}

TEST_F(BacnetPoints, ALowerBoundCanOnlyRaiseTheSafeValue) {
  for (const auto& [people, expected] : {std::pair{0, "120!7 120!7 120!7 absent 175!7 1!7 4"},
                                         std::pair{130, "130!7 120!7 134!7 absent 945!7 1!7 4"}}) {
    present_.count("floor", people).status = Status::degraded;
    present_.places["floor"].lower_bound = true;
    EXPECT_EQ(read("floor"), expected);
  }
}

TEST_F(BacnetPoints, SayHowWellTheAreaIsCalibrated) {
  EXPECT_EQ(read("lab", {"calibration"}), "1!12");
  present_.count("lab", 2).calibration = CalibrationGrade::good;
  EXPECT_EQ(read("lab", {"calibration"}), "3");
  EXPECT_EQ(table_.find("lab/calibration")->id.instance, 8U);
}

TEST_F(BacnetPoints, ANumberThatAResultLacksIsInFault) {
  present_.count("lab", 2).count->ventilation.reset();
  EXPECT_EQ(read("lab", {"people", "ventilation"}), "2 175!7");
}

TEST_F(BacnetPoints, ATriggerShowsItsToldLevelOrItsSafeOne) {
  const auto fan = [&] { return read("lab", {"trigger/fan"}); };
  EXPECT_EQ(fan(), "2!12");
  present_.count("lab", 0);
  EXPECT_EQ(fan(), "2!12");
  present_.levels["fan"] = 0;
  EXPECT_EQ(fan(), "1");
  present_.places["lab"].lower_bound = true;
  present_.levels["fan"] = 2;
  EXPECT_EQ(fan(), "3!7");
  present_.places.clear();
  EXPECT_EQ(fan(), "2!12");
}

TEST_F(BacnetPoints, ATriggerThatKeepsItsLevelStartsAtTheHighest) {
  const Config config =
      bacnet_config("[[trigger]]\nname = 't'\narea = 'all'\nwhen_missing = 'keep'\nlevel = [{on = 1}]");
  table_ = points_of(config);
  present_ = ExamplePresent(config);
  EXPECT_EQ(read("all", {"trigger/t"}), "2!12");
  present_.levels["t"] = 0;
  EXPECT_EQ(read("all", {"trigger/t"}), "1!12");
}

std::string area_table(const std::string& name, const std::string& rest = "") {
  return fmt::format("[[area]]\nname = '{}'\n{}\n", name, rest);
}

std::string trigger_table(const std::string& name, const std::string& rest = "") {
  return fmt::format("[[trigger]]\nname = '{}'\narea = 'lab'\nlevel = [{{on = 1}}]\n{}\n", name, rest);
}

std::string refusal_of(const std::string& text) {
  try {
    parse_config(text, "site.toml", ConfigUse::plugin);
  } catch (const UserError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(BacnetNumbers, SurviveEveryEditOfTheRest) {
  const bacnet::PointTable before = points_of(
      bacnet_config(area_table("lab") + area_table("hall", "bacnet_base = 100") + trigger_table("fan") +
                    trigger_table("lamp") + "[[group]]\nname = 'floor'\nareas = ['lab']\n"));
  const bacnet::PointTable after = points_of(
      bacnet_config(area_table("attic") + area_table("hall", "bacnet_base = 100\ncapacity = 9") +
                    area_table("lab", "capacity = 5\nlitres_per_person = 7") + trigger_table("alarm") +
                    trigger_table("lamp") + trigger_table("fan") +
                    "[[group]]\nname = 'a'\nareas = ['lab']\n[[group]]\nname = 'floor'\nareas = ['hall']\n"));
  for (const bacnet::BacnetPoint& point : before.points()) {
    ASSERT_NE(after.find(point.id), nullptr) << point.name;
    EXPECT_EQ(after.find(point.id)->name, point.name);
  }
  EXPECT_EQ(after.find("hall/people")->id, (bacnet::ObjectId{bacnet::ObjectType::analog_input, 101}));
}

TEST(BacnetNumbers, FromANameAreTheSameInEveryRelease) {
  EXPECT_EQ(bacnet::number_from_name("lab"), 1531640U);
  EXPECT_EQ(bacnet::number_from_name("Hörsaal 1.07"), 3833510U);
  EXPECT_EQ(bacnet::number_from_name("Hörsaal 1.08"), 3833510U + 10);
}

TEST(BacnetNumbers, ThatClashAreRefusedWithARemedy) {
  const std::string lab = std::string(kBacnetHead) + area_table("lab", "bacnet_base = 100");
  EXPECT_THAT(refusal_of(lab + area_table("hall", "bacnet_base = 108")),
              AllOf(HasSubstr("site.toml:10: "), HasSubstr("\"hall\" (109 to 117)"),
                    HasSubstr("\"lab\" (101 to 109)"), HasSubstr("an unused multiple of 10")));
  EXPECT_THAT(refusal_of(lab + trigger_table("fan", "bacnet_instance = 107")), HasSubstr("\"fan\" (107)"));
  EXPECT_THAT(refusal_of(lab + "[[group]]\nname = 'g'\nareas = ['lab']\nbacnet_base = 100"),
              HasSubstr("group \"g\""));
  EXPECT_THAT(refusal_of(lab + area_table("hall") + area_table("room 049370")),
              HasSubstr("from its name) clash"));
  EXPECT_THAT(refusal_of(lab + area_table("hall", "bacnet_base = 4194294")), HasSubstr("bacnet_base"));
  EXPECT_EQ(refusal_of(lab + area_table("hall", "bacnet_base = 110") +
                       trigger_table("fan", "bacnet_instance = 110")),
            "accepted");
}

TEST(BacnetConfig, IsOffByDefaultAndNamesWhatIsWrong) {
  EXPECT_FALSE(
      parse_config("site = 's'\n" + area_table("a", "bacnet_base = 1"), "f", ConfigUse::plugin).bacnet);
  for (const auto& [text, message] : std::map<std::string, std::string>{
           {"device = 1", "where to listen"},
           {"listen = '127.0.0.2'", "no device number"},
           {"listen = '127.0.0.2'\ndevice = 4194303", "device"},
           {"listen = '[::1]:47808'\ndevice = 1", "Write an IPv4 address"},
           {"listen = '127.0.0.2:70000'\ndevice = 1", "Write an IPv4 address"},
           {"listen = '255.255.255.255'\ndevice = 1", "not the address of one machine"},
           {"listen = '127.0.0.2'\ndevice = 1\nname = 'all/people'", "device's name"},
           {"listen = '127.0.0.2'\ndevice = 1\nbbmd = '127.0.0.2:47808'", "own address"},
           {"listen = '127.0.0.2'\ndevice = 1\nbbmd = '192.0.2.1'", "listens on loopback"}}) {
    EXPECT_THAT(refusal_of("site = 's'\n[bacnet]\n" + text), HasSubstr(message));
  }
}

TEST(BacnetPointList, KeepsNamesAsText) {
  const Config config = bacnet_config(area_table("=a, \"b\"", "bacnet_base = 10\ncapacity = 8"));
  EXPECT_THAT(
      bacnet::point_list_csv(1001, points_of(config)),
      AllOf(HasSubstr(
                R"(1001,analog-input,11,"'=a, ""b""/people","'=a, ""b""",Estimated people,no-units,0.5,,8)"),
            HasSubstr(",,,0=vacant | 1=occupied,1\n")));
}

}  // namespace
}  // namespace ratecount::test
