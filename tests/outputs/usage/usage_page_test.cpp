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

#define EXPECT_SHOWN(selector, words) EXPECT_THAT(browser_.wait_for(selector, words), HasSubstr(words))

/// Chromium is slow to start, so one test walks through every scene. It runs in UTC, and the site does not.
class UsagePage : public ::testing::Test, protected UsedSite {
 protected:
  UsagePage() {
    add(counted("lab", kNoon, 35));
    add(counted("hall", kNoon, 60));
    add(counted(kOddName, kNoon, 1));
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

  void report_follows_its_controls() {
    open("?view=report");
    EXPECT_SHOWN(".lead", "campus · 6 March 2026 to 12 March 2026");
    EXPECT_SHOWN(".usage", "floor – – – – 0% – lab 35 20.0 33.1 0.0 92% Good hall 60 60.0");
    EXPECT_EQ(browser_.evaluate("document.querySelectorAll('main img').length"), 0);
    expect_to_fit_a_phone();
    enter(".report select", "lab");
    enter(".report [type=number]", "45");
    EXPECT_SHOWN(".usage", "10 Mar 20 20.0 4.0 4.0 50%");
    server_->run([this] { latest.set_keep(std::chrono::weeks{8}); });
    enter(".report [type=date]", "2025-12-01");
    EXPECT_SHOWN(".report .banner", "This site keeps its counts from 15 January 2026 on");
    EXPECT_EQ(browser_.evaluate("document.querySelectorAll('tbody tr').length"), 102 + 1);
    EXPECT_EQ(browser_.evaluate("document.querySelector('.report .tools a').search"),
              "?site=campus&area=lab&from=2025-12-01&above=45");
    EXPECT_THAT(browser_.errors(), IsEmpty());
    enter(".report [type=date]", "2026-03-13");
    EXPECT_SHOWN(".report .banner", "This span lies in the future");
    open("?view=report&from=2026-03-03&to=2026-03-02");
    EXPECT_SHOWN(".report .banner", "Swap them");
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
  report_follows_its_controls();
}

}  // namespace
}  // namespace ratecount::test
