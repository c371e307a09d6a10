#include <gmock/gmock.h>

#include "tests/outputs/web/browser.hpp"
#include "tests/service/head_counts/live_room.hpp"

namespace ratecount::test {
namespace {

#define EXPECT_ON_SCREEN(selector, words) \
  EXPECT_THAT(screen_.wait_for(selector, words), testing::HasSubstr(words))

/// Starts before the service, whose listening socket Chromium would otherwise inherit and keep open.
struct AdminBrowser {
  Browser screen_;
};

class EmptySite : protected AdminBrowser, public LiveRoom {
 protected:
  static constexpr const char* kAdminToken = "the-admin-token-of-the-tests";

  EmptySite() : LiveRoom(fmt::format("admin_token = \"{}\"\n", kAdminToken)) { screen_.set_phone(320, 568); }

  void look_again() { screen_.evaluate("dispatchEvent(new Event('refresh'))"); }
};

TEST_F(EmptySite, ItsPageLeadsFromASensorToTheFirstHeadCount) {
  screen_.open(fmt::format("http://127.0.0.1:{}/#token={}", page_, url_encode(kRoomToken)));
  EXPECT_ON_SCREEN("[aria-current=step]", "1. Add a sensor On the server");
  report_until(1min);
  look_again();
  EXPECT_ON_SCREEN("[aria-current=step]", "2. Make a room a Reporting");

  screen_.tap("#unassigned button");
  screen_.type("#room-name", "<b>\"Café\"");
  screen_.type("#room-hours", "Mo-Fr nine to five");
  screen_.press("Enter");
  screen_.type("#admin-token", kAdminToken);
  screen_.press("Enter");
  EXPECT_ON_SCREEN(".outcome", "The room \"<b>\"Café\"\": ");
  screen_.type("#room-hours", "Mo-Fr 09:00-17:00");
  screen_.press("Enter");
  EXPECT_ON_SCREEN(".outcome", "starts without a calibration");
  EXPECT_EQ(screen_.evaluate("[document.documentElement, document.querySelector('dialog')]"
                             ".some(box => box.scrollWidth > box.clientWidth)"),
            false);
  EXPECT_THAT(http_get(page_, "/api/v1/areas").body, testing::HasSubstr(R"("areas":[])"));
  screen_.tap(".room-form .primary");
  EXPECT_ON_SCREEN("#own-rooms", "<b>\"Café\" Sensor a · open Mo-Fr 09:00-17:00");
  EXPECT_ON_SCREEN("[aria-current=step]", "3. Give the first head count");

  hear_until(30min);
  screen_.tap(".steps a.primary");
  EXPECT_ON_SCREEN("main", "How many people are here?");
  screen_.tap("#plus");
  screen_.tap("#send");
  EXPECT_TRUE(wait_until([this] { return listed_people(page_) == std::vector{1.0}; }));
  screen_.open(fmt::format("http://127.0.0.1:{}/?view=rooms", page_));
  EXPECT_ON_SCREEN("main", "Sensor a");
  EXPECT_THAT(screen_.text("main"), testing::Not(testing::HasSubstr("first head count")));
}

}  // namespace
}  // namespace ratecount::test
