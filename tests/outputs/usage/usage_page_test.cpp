#include <gmock/gmock.h>

#include <boost/json/parse.hpp>

#include "tests/outputs/usage/used_site.hpp"
#include "tests/outputs/web/browser.hpp"
#include "tests/outputs/web/running_server.hpp"
#include "tests/support/wait.hpp"

namespace ratecount::test {
namespace {

using boost::json::parse;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

/// Chromium is slow to start, so one test walks through every scene. It runs in UTC, and the site does not.
class UsagePage : public ::testing::Test, protected UsedSite {
 protected:
  UsagePage() {
    add(counted("lab", kNoon, 35));
    add(counted("hall", kNoon, 60));
    add(counted(kOddName, kNoon, 1));
    latest.set_opening_hours({{"lab", OpeningHours("Mo-Fr 08:00-18:00")}});
    server_.emplace(routes);
  }

  void open(const std::string& query) { browser_.open(server_->url() + query); }
  void refresh() { browser_.evaluate("dispatchEvent(new Event('refresh'))"); }

  void enter(const std::string& selector, const std::string& value) {
    browser_.evaluate("{ const field = document.querySelector('" + selector + "'); field.value = '" + value +
                      "'; for (const name of ['input', 'change']) field.dispatchEvent(new Event(name)); }");
  }

  void count_next(double people, bool lower_bound = false) {
    server_->run([&] {
      now += 3min;
      Result lab = counted("lab", now, people, lower_bound ? Status::degraded : Status::ok);
      lab.lower_bound = lower_bound;
      add(lab);
      add(counted("hall", now, 60));
      add(counted(kOddName, now, 1));
    });
    refresh();
  }

  void overview_compares_and_sorts_by_the_present() {
    open("");
    EXPECT_SHOWN(".card[href$=lab]", "Busier than usual usually 22–28");
    EXPECT_THAT(browser_.text(".card[href$=hall]"), Not(HasSubstr("usual")));
    enter("main select", "Quietest now");
    EXPECT_SHOWN(".card h3", "hall lab <img");
    count_next(2);
    EXPECT_SHOWN(".card h3", "lab hall <img");
    EXPECT_SHOWN(".card[href$=lab]", "Quieter than usual");
    count_next(2, /*lower_bound=*/true);
    EXPECT_SHOWN(".card h3", "hall " + std::string{kOddName} + " lab");
    EXPECT_THAT(browser_.text(".card[href$=lab]"), Not(HasSubstr("usual")));
    count_next(25);
  }

  void area_draws_today_and_the_week() {
    open("?area=lab");
    EXPECT_SHOWN(".now", "As busy as usual usually 22–28");
    EXPECT_SHOWN(".today", "TODAY AND A USUAL THURSDAY From 4 earlier weeks");
    EXPECT_EQ(browser_.evaluate("Chart.getChart(document.querySelector('.today canvas')).data.datasets.map("
                                "set => [set.data[32].y, set.data[60].y])"),
              parse("[[20,null],[25,25],[22,22],[28,28]]"));
    EXPECT_SHOWN(".week", "Time zone: Europe/Prague");
    EXPECT_SHOWN(".week", "Busiest on Thursday at 8:00, with 25 people");
    EXPECT_EQ(browser_.evaluate("document.querySelectorAll('.heat-row')[1].children[32].title"),
              "Tuesday at 8:00: 24 people, range 22–26 (3 weeks)");
    expect_to_fit_a_phone();

    open("?area=hall");
    EXPECT_SHOWN(".today", "Too few weeks to say what is usual on a Thursday: 1 of the 3 needed.");
    open("?area=floor");
    EXPECT_SHOWN(".week", "No data from earlier days yet");
    EXPECT_EQ(browser_.evaluate("document.querySelectorAll('.heat .gap').length"), 7 * 96);
  }

  void report_ranks_marks_and_compares() {
    open("?view=report&from=2026-03-05&to=2026-03-11");
    EXPECT_SHOWN(".lead", "campus · 5 March 2026 to 11 March 2026");
    EXPECT_SHOWN(".ranking", "floor † Missing: lab");
    EXPECT_SHOWN(".ranking tbody th", "1 hall 2 lab † Data for only 92% of the open hours – <img");
    EXPECT_SHOWN(".busy-hours p", "Busiest on Thursday at 8:00, with 22 people");
    EXPECT_EQ(browser_.evaluate("document.querySelectorAll('main img').length"), 0);
    browser_.evaluate("document.querySelector('[aria-label=\"Compare with\"] button').click()");
    EXPECT_SHOWN(".lead", "compared with 26 February 2026 to 4 March 2026");
    EXPECT_SHOWN(".verdict", "That is within the error");
    expect_to_fit_a_phone();
  }

  void report_follows_its_controls() {
    open("?view=report");
    EXPECT_SHOWN(".lead", "campus · 6 March 2026 to 12 March 2026");
    enter("[name=area]", "lab");
    enter("[name=above]", "45");
    EXPECT_SHOWN(".series", "Hours above 45%");
    EXPECT_SHOWN(".series", "8 Mar Closed");
    server_->run([this] { latest.set_keep(std::chrono::weeks{8}); });
    enter("[name=from]", "2025-12-01");
    enter("[name=by]", "day");
    EXPECT_SHOWN(".report .banner", "This site keeps its counts from 15 January 2026 on");
    EXPECT_SHOWN(".series", "2 Dec 2025");
    EXPECT_EQ(browser_.evaluate("document.querySelectorAll('.series tbody tr').length"), 102);
    EXPECT_EQ(browser_.evaluate("document.querySelector('a[href*=\"usage.csv\"]').search"),
              "?site=campus&area=lab&from=2025-12-01&above=45");
    enter("[name=from]", "2026-03-13");
    EXPECT_SHOWN(".report .banner", "This span lies in the future");
  }

  void report_explains_a_bad_choice_and_offers_no_download() {
    enter("[name=above]", "0.8");
    EXPECT_SHOWN(".report .banner", "must be a whole percentage");
    open("?view=report&from=2026-03-03&to=2026-03-02");
    EXPECT_SHOWN(".report .banner", "“From” is later than “To”");
    EXPECT_EQ(browser_.evaluate("document.querySelector('.title .tools').hidden"), true);
    EXPECT_THAT(browser_.errors(), IsEmpty());
  }

  void report_has_every_place_of_a_large_site() {
    SiteSettings settings;
    for (int room = 0; room < 45; ++room) settings.areas.push_back({.name = "room " + std::to_string(room)});
    ExampleSite campus(settings);
    RunningServer server(campus.routes);
    browser_.open(server.url() + "?view=report");
    EXPECT_SHOWN(".place-usage h3", "room 43 room 44");
    EXPECT_EQ(browser_.evaluate("document.querySelectorAll('.ranking tbody tr').length"), 45);
  }

  void expect_to_fit_a_phone() {
    browser_.set_screen(360, 740, false);
    EXPECT_TRUE(wait_until([this] { return browser_.evaluate("document.body.scrollWidth <= 360") == true; }));
    browser_.set_screen(1280, 800, false);
  }

  std::optional<RunningServer> server_;
  Browser browser_;
};

TEST_F(UsagePage, ShowsTheUsualWeekAndTheReportInChromium) {
  overview_compares_and_sorts_by_the_present();
  area_draws_today_and_the_week();
  report_ranks_marks_and_compares();
  report_follows_its_controls();
  report_explains_a_bad_choice_and_offers_no_download();
  report_has_every_place_of_a_large_site();
}

}  // namespace
}  // namespace ratecount::test
