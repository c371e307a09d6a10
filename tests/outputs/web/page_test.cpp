#include <gmock/gmock.h>

#include "tests/outputs/web/browser.hpp"
#include "tests/outputs/web/example_site.hpp"
#include "tests/outputs/web/running_server.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

using ::testing::Each;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::StartsWith;

constexpr const char* kLongName = "Postgraduate reading room and special collections, second floor";

SiteSettings campus_settings() {
  SiteSettings settings;
  for (int i = 1; i <= 2000; ++i) {
    settings.areas.push_back({.name = "Salle numéro " + std::to_string(i), .space = {.capacity = 2000}});
  }
  return settings;
}

/// Chromium is slow to start, so one test walks through every scene.
class Page : public ::testing::Test, protected ExampleSite {
 protected:
  Page() {
    for (Time time = kNoon - 24h; time <= kNoon; time += 3min) {
      if (time < kNoon - 5h || time > kNoon - 4h) add(counted("lab", time, time == kNoon - 2h ? 32 : 12));
      add(counted("hall", time - (kNoon - kOldNoon), 60));
    }
    add(no_data("hall", kNoon));
    add(counted(kOddName, kNoon, 4, Status::partial));
    switch_fan_to_high();
    latest.set_notice("Simulated crowd");
    for (const ShownPlace& place : campus_.latest.places()) {
      campus_.add(counted(place.name, kNoon, std::stod(place.name.substr(place.name.rfind(' ')))));
    }
    single_.add(counted("all", kNoon, 0));
    wordy_.add(counted(kLongName, kNoon, 4, Status::partial));
    start_server();
  }

  void start_server() { server_.emplace(all_sites_, WebLimits{}, "127.0.0.1:" + std::to_string(port_)); }
  void open(const std::string& query) { browser_.open(server_->url() + query); }
  void refresh() { browser_.evaluate("dispatchEvent(new Event('refresh'))"); }

  void overview_tells_counts_from_missing_data() {
    open("");
    EXPECT_SHOWN(".card", "lab Plenty of room 12 people range 9–15 30% full capacity 40");
    EXPECT_SHOWN(".card", "hall No data – Last count: 60 people, 14 Mar 2024, 12:00");
    EXPECT_SHOWN(".card", "floor No count yet");
    EXPECT_SHOWN(".card",
                 std::string{kOddName} + " Occupied 3–5 people best guess 4 Listening has only just begun");
    EXPECT_EQ(browser_.evaluate("document.querySelectorAll('main img').length"), 0);
    EXPECT_SHOWN("#banners", "Simulated crowd");
  }

  void page_updates_itself_and_keeps_the_focus() {
    browser_.evaluate("document.querySelector('a[href$=lab]').focus()");
    server_->run([this] {
      now += 3min;
      add(counted("lab", now, 44));
      status.checks[1].problem = "does not answer";
    });
    EXPECT_SHOWN(".card", "lab Over capacity 44 people");
    EXPECT_SHOWN("#banners", "influxdb: does not answer");
    EXPECT_EQ(browser_.evaluate("document.activeElement.search"), "?area=lab");
  }

  void area_has_a_chart_with_its_gap_and_its_sensors() {
    open("?area=lab");
    EXPECT_SHOWN("main", "Trigger: fan high");
    EXPECT_SHOWN(".summary", "Peak of 44 people at 12:03");
    EXPECT_SHOWN("tbody", "ap1 lab, " + std::string{kOddName} + " Working 3 min ago on time 1,200 3 0");
    EXPECT_EQ(browser_.evaluate("Chart.getChart(document.querySelector('canvas')).data.datasets.map("
                                "set => set.data.slice(-3).map(point => point.y)).join(' ')"),
              "12,44, 9,33, 15,55, 40,40");
    EXPECT_EQ(browser_.evaluate("Chart.getChart(document.querySelector('canvas')).data.datasets[0].data"
                                ".slice(0, -1).filter(point => point.y === null).length"),
              1);
    open("?area=hall");
    EXPECT_SHOWN(".summary", "Ends 14 Mar 2024, 12:00 · Peak of 60 people");
    open("?view=sensors");
    EXPECT_SHOWN("tbody", "ap2 hall, " + std::string{kOddName} +
                              " Hears nothing Run ratecount-sniffer --check on it. 13 min ago 3 h behind");
  }

  void doubts_are_shown_with_their_remedy() {
    server_->run([this] {
      head_counts.summaries["lab"] = {.learns = true, .no_longer_fits = true, .passing_traffic = true};
      head_counts.summaries[kOddName] = {.calibration = CalibrationGrade::good,
                                         .accuracy = {.counts = 6, .within_range = 5, .mean_error = 1.24}};
      Result floor = counted("floor", now, 44, Status::degraded);
      floor.group = floor.lower_bound = true;
      add(floor);
      Result lab = counted("lab", now, 44);
      lab.calibration = CalibrationGrade::none;
      lab.doubts.add(Doubt::no_longer_fits);
      add(lab);
    });
    open("");
    EXPECT_SHOWN(".card",
                 "floor Partly unknown at least 33 people at least 24% full capacity 140 Some of its areas "
                 "or sensors have no data");
    EXPECT_SHOWN(".card",
                 "lab Occupied 33–55 people best guess 44 83–138% full capacity 40 Not calibrated: give it a "
                 "head count "
                 "The calibration no longer fits Mostly hears passing traffic");
    open("?area=lab");
    EXPECT_SHOWN(".calibration", "Count the people here and send the number");
    EXPECT_SHOWN(".calibration", "A sensor was probably moved");
    EXPECT_SHOWN(".calibration", "move the sensors further inside");
    open("?area=" + url_encode(kOddName));
    EXPECT_SHOWN(".calibration",
                 "At the last 6 head counts, the estimate was off by 1.2 people on average, and its range "
                 "held 5 of them");
  }

  void a_label_needs_the_whole_range() {
    const auto show = [this](double people, double low, bool lower_bound) {
      server_->run([&] {
        Result hall = counted("hall", now += 1s, people);
        hall.calibration = CalibrationGrade::none;
        hall.count->people_low = low;
        hall.count->people_high = std::max(hall.count->people_high, lower_bound ? 100.0 : 9);
        hall.count->occupied = hall.count->occupied || lower_bound;
        hall.lower_bound = lower_bound;
        add(hall);
      });
      refresh();
    };
    open("?area=hall");
    show(160, 120, false);
    EXPECT_SHOWN(".now", "Over capacity 120–200 people");
    show(160, 0, false);
    EXPECT_SHOWN(".now", "Seems occupied 0–200 people");
    show(0, 0, false);
    EXPECT_SHOWN(".now", "Seems vacant 0–9 people");
    show(0, 0, true);
    EXPECT_SHOWN(".now", "Partly unknown 0–100 people capacity 100 A sensor is missing");
  }

  void every_view_fits_every_screen() {
    const std::string odd = "?area=" + url_encode(kOddName);
    for (const std::string& query : {std::string{}, std::string{"?view=sensors"}, odd, odd + "&view=codes",
                                     odd + "&view=count", odd + "&view=wall"}) {
      open(query);
      EXPECT_SHOWN("main", kOddName);
      for (const auto& [width, height] : {std::pair{320, 640}, {1920, 1080}}) {
        browser_.set_screen(width, height, width > 1000);
        EXPECT_TRUE(wait_until([&] {
          return browser_.evaluate("document.documentElement.dataset.theme") ==
                 (width > 1000 ? "dark" : "light");
        }));
        EXPECT_EQ(browser_.evaluate("document.body.scrollWidth <= innerWidth"), true)
            << query << " at " << width;
      }
    }
    EXPECT_EQ(browser_.evaluate("document.body.scrollHeight <= innerHeight"), true);
  }

  void sites_of_one_and_of_two_thousand_areas() {
    open("?site=single");
    EXPECT_SHOWN(".now", "Vacant 0 people");
    open("?site=large");
    EXPECT_SHOWN("main", "Show more (24 of 2,000)");
    browser_.evaluate("document.querySelector('main select').value = 'Fullest first'");
    browser_.evaluate("document.querySelector('input').value = 'NUMERO 17'");
    refresh();
    EXPECT_SHOWN(".card:first-child", "Salle numéro 1799 Nearly full 1,799 people");
    EXPECT_SHOWN("main", "Show more (24 of 111)");
  }

  void the_order_puts_areas_first_and_survives_back() {
    open("?site=campus");
    EXPECT_SHOWN("main section:first-child", "floor");
    browser_.evaluate(
        "{const order = document.querySelector('main select'); order.value = 'Quietest now'; "
        "order.dispatchEvent(new Event('input'))}");
    EXPECT_SHOWN("main section:first-child", "lab");
    open(std::string(browser_.evaluate("location.search").as_string()));
    EXPECT_SHOWN("main section:first-child", "lab");
  }

  void codes_are_printed_for_the_address_that_is_typed() {
    open("?view=codes&area=lab");
    browser_.type("#address", "http://0.0.0.0:8080/");
    EXPECT_SHOWN("main", "A phone cannot reach this address");
    browser_.evaluate(
        "window.print = () => "
        "document.querySelector('footer').append(document.querySelector('.codes').innerText);"
        "address.value = 'http://192.168.1.20:8080/'; address.dispatchEvent(new Event('input'));"
        "document.querySelector('.title button').click()");
    EXPECT_SHOWN("footer", "http://192.168.1.20:8080/?site=campus&area=lab");
    open("?view=codes&area=lab");
    EXPECT_SHOWN(".code", "http://192.168.1.20:8080/");
  }

  void times_are_the_sites_and_the_heat_map_can_be_tapped() {
    server_->run([this] { latest.set_timezone(TimeZone::named("Asia/Kolkata")); });
    browser_.set_phone(800, 480);
    open("?area=lab");
    EXPECT_SHOWN(".facts", "Counted at 17:33");
    EXPECT_SHOWN("footer", "Times are in Asia/Kolkata.");
    browser_.tap(".heat-row");
    EXPECT_SHOWN(".picked-value", "Monday at 1");
    browser_.press("ArrowDown");
    EXPECT_SHOWN(".picked-value", "Tuesday at 1");
    server_->run([this] { latest.set_timezone({}); });
  }

  void a_long_name_leaves_the_warning_on_a_small_wall() {
    open("?site=wordy&view=wall&area=" + url_encode(kLongName));
    EXPECT_SHOWN(".caveat", "Listening has only just begun");
    EXPECT_EQ(browser_.evaluate("document.querySelector('.caveat').getBoundingClientRect().bottom <= 480"),
              true);
  }

  void wall_never_shows_an_old_count_as_current() {
    server_->run([this] { add(counted("lab", now, 44)); });
    open("?area=lab&view=wall");
    EXPECT_SHOWN(".now", "44 people range 33–55");
    browser_.evaluate("document.querySelector('.wall button').click()");
    EXPECT_SHOWN(":fullscreen .now", "44 people");
    EXPECT_THAT(browser_.errors(), IsEmpty());

    server_.reset();
    refresh();
    EXPECT_SHOWN("#banners", "The service has not answered since 12:03");
    EXPECT_SHOWN(".now", "Out of date – Last count: 44 people, 12:03");
    start_server();
    refresh();
    EXPECT_SHOWN(".now", "Over capacity 44 people");
    EXPECT_THAT(browser_.text("#banners"), Not(HasSubstr("not answered")));

    server_->run([this] { now += 1h; });
    refresh();
    EXPECT_SHOWN(".now", "Out of date");
  }

  ExampleSite campus_{campus_settings(), "large"};
  ExampleSite single_{{.areas = {AreaSettings{}}}, "single"};
  ExampleSite wordy_{{.areas = {{.name = kLongName, .space = {.capacity = 40}}}}, "wordy"};
  Routes all_sites_{{web_site(), campus_.web_site(), single_.web_site(), wordy_.web_site()},
                    [this] { return status; },
                    [this] { return now; }};
  std::uint16_t port_ = free_port();
  std::optional<RunningServer> server_;
  Browser browser_;
};

TEST_F(Page, ShowsEveryViewInChromiumWithoutOutsideRequests) {
  overview_tells_counts_from_missing_data();
  page_updates_itself_and_keeps_the_focus();
  area_has_a_chart_with_its_gap_and_its_sensors();
  doubts_are_shown_with_their_remedy();
  a_label_needs_the_whole_range();
  every_view_fits_every_screen();
  sites_of_one_and_of_two_thousand_areas();
  the_order_puts_areas_first_and_survives_back();
  codes_are_printed_for_the_address_that_is_typed();
  times_are_the_sites_and_the_heat_map_can_be_tapped();
  a_long_name_leaves_the_warning_on_a_small_wall();
  wall_never_shows_an_old_count_as_current();
  open("?area=attic");
  EXPECT_SHOWN("#banners", "no area or group of that name");
  EXPECT_THAT(browser_.text("#banners"), Not(HasSubstr("api")));

  EXPECT_THAT(browser_.requests(), Not(IsEmpty()));
  EXPECT_THAT(browser_.requests(), Each(StartsWith(server_->url())));
}

}  // namespace
}  // namespace ratecount::test
