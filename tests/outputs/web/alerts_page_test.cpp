// The alerts and the upkeep of sensors, in Chromium.

#include <gmock/gmock.h>

#include "tests/outputs/web/browser.hpp"
#include "tests/outputs/web/example_site.hpp"
#include "tests/outputs/web/running_server.hpp"

namespace ratecount::test {
namespace {

class AlertsPage : public testing::Test, protected ExampleSite, private SiteUpkeep {
 protected:
  static constexpr const char* kAdminToken = "admin-0123456789abcdef";

  void open(const std::string& query) { browser_.open(server_.url() + query); }
  void expect_shown(const std::string& selector, const std::string& words) {
    EXPECT_THAT(browser_.wait_for(selector, words), testing::HasSubstr(words));
  }
  void focus(const std::string& selector) {
    browser_.evaluate("document.querySelector('" + selector + "').focus()");
  }

  AlertList alerts() const override {
    const SiteFault fault{
        {AlertKind::sensor, "ap2"}, {kOddName}, "", std::string(kOddName) + " is deaf.", "Mend it."};
    return {.open = {{.id = 2, .fault = fault, .since = kNoon - 10min}},
            .past = {
                {.id = 1, .fault = fault, .since = kNoon - 3h, .ended = kNoon - 2h, .outcome = "It hears."}}};
  }
  std::vector<ReceiverStatus> alert_receivers() const override {
    return {{"mqtt"}, {"webhook", "It is down.", 2}};
  }
  void send_test_alert() override { ++tests_; }
  bool broker_away() const override { return broker_away_; }
  void forget_sensor(const std::string& sensor) override {
    std::erase_if(sensors, [&sensor](const SensorHealth& each) { return each.name == sensor; });
  }

  WebSite with_upkeep() {
    WebSite site = web_site();
    site.upkeep = this;
    site.admin_token = kAdminToken;
    return site;
  }

  std::atomic<int> tests_ = 0;
  std::atomic<bool> broker_away_ = true;
  Routes admin_routes_{{with_upkeep()}, [this] { return status; }, [this] { return now; }};
  RunningServer server_{admin_routes_};
  Browser browser_;
};

TEST_F(AlertsPage, ListsAlertsAndRetiresASensorByKeyboard) {
  open("?view=sensors");
  expect_shown(".sensors", "cut off from the broker");
  EXPECT_THAT(browser_.text("tbody"), testing::Not(testing::ContainsRegex("Check|Retire")));
  expect_shown("#banners", std::string(kOddName) + " is deaf. See what to do");

  broker_away_ = false;
  open("?view=sensors");
  expect_shown("tbody", "Silent Check that its sniffer runs");
  focus("tbody button");
  browser_.press("Enter");
  expect_shown("dialog", "Admin token");
  browser_.type("#admin-token", kExampleToken);
  browser_.press("Enter");
  expect_shown("dialog", "That is not the admin token.");
  browser_.type("#admin-token", kAdminToken);
  browser_.press("Enter");
  expect_shown(":focus", "is retired");
  expect_shown(".lead", "1 of 2 sensors working");

  open("?view=alerts");
  expect_shown("main", "Since 11:50 " + std::string(kOddName) + " is deaf. Mend it.");
  expect_shown("main", "Webhook Failing It is down.");
  expect_shown("main", "It hears.");
  EXPECT_EQ(browser_.evaluate("document.querySelectorAll('main img').length"), 0);
  for (const int width : {320, 1920}) {
    browser_.set_screen(width, 640, false);
    EXPECT_EQ(browser_.evaluate("document.body.scrollWidth <= innerWidth"), true) << width;
  }
  focus("main button");
  browser_.press("Enter");
  expect_shown("dialog", "Admin token");
  browser_.type("#admin-token", kAdminToken);
  browser_.press("Enter");
  expect_shown("main", "A test alert is on its way");
  EXPECT_EQ(tests_, 1);
}

}  // namespace
}  // namespace ratecount::test
