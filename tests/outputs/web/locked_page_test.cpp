#include <gmock/gmock.h>

#include "tests/outputs/web/browser.hpp"
#include "tests/outputs/web/example_site.hpp"
#include "tests/outputs/web/running_server.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

using ::testing::Each;
using ::testing::HasSubstr;
using ::testing::Not;

/// The page as another machine gets it. Chromium is slow to start, so one test walks through every scene.
class LockedPage : public ::testing::Test, protected ExampleSite {
 protected:
  LockedPage() {
    add(counted("lab", kNoon, 12));
    head_counts.summaries["lab"] = {};
    annex_.add(counted("lab", kNoon, 7));
  }

  void serve_with_tokens(const std::string& of_campus, const std::string& of_annex) {
    server_.reset();
    std::vector<WebSite> sites{web_site(), annex_.web_site()};
    sites[0].token = of_campus;
    sites[1].token = of_annex;
    for (WebSite& site : sites) site.open_to.clear();
    locked_.emplace(sites, [this] { return status; }, [this] { return now; });
    server_.emplace(*locked_, WebLimits{}, "127.0.0.1:" + std::to_string(port_));
  }

  void open(const std::string& query) { browser_.open(server_->url() + query); }

  void enter(const std::string& token) {
    EXPECT_SHOWN("main", "This page needs the token");
    browser_.type("#page-token", token);
    browser_.tap(".locked button");
  }

  void names_the_remedy_if_there_is_no_token() {
    serve_with_tokens("", "");
    open("");
    EXPECT_SHOWN("main", "No token is configured, and the address 127.0.0.1 is not in open_to");
    EXPECT_THAT(browser_.text("main"), Not(HasSubstr("Continue")));
  }

  void asks_once_for_every_view() {
    serve_with_tokens(kExampleToken, "annex-token");
    open("");
    enter("a-guess");
    EXPECT_SHOWN("main", "That token is wrong");
    enter(kExampleToken);
    EXPECT_SHOWN(".card", "lab Plenty of room 12 people");
    EXPECT_THAT(browser_.text("main"), Not(HasSubstr("token")));
    for (const auto& [query, words] : {std::pair{"?area=lab", "12 people"},
                                       {"?area=lab&view=wall", "12 people"},
                                       {"?view=sensors", "ap2"},
                                       {"?view=report", "lab"},
                                       {"?view=codes", "Scan to give a head count"},
                                       {"?area=lab&view=count", "How many people are here?"}}) {
      open(query);
      EXPECT_SHOWN("main", words);
    }
  }

  void downloads_with_the_token() {
    for (const auto& [query, words] : {std::pair{"", "2026-03-12T12:00:00Z,lab,24,"},
                                       {"?area=lab", "2026-03-12T12:00:00Z,lab,24,"},
                                       {"?view=report", "2026-03-12"}}) {
      open(query);
      EXPECT_SHOWN("main", " CSV");
      browser_.evaluate(
          "URL.createObjectURL = (file) => (file.text().then((csv) => "
          "document.querySelector('footer').append(csv)), '#'); "
          "HTMLAnchorElement.prototype.click = () => {}");
      browser_.tap("a[href*='.csv']");
      EXPECT_SHOWN("footer", words);
    }
  }

  void keeps_a_token_for_each_site() {
    open("?site=annex");
    enter(kExampleToken);
    EXPECT_SHOWN("main", "That token belongs to another site");
    enter("annex-token");
    EXPECT_SHOWN(".card", "7 people");
    EXPECT_EQ(browser_.evaluate("document.querySelectorAll('#sites option').length"), 2);
    open("?site=campus&area=lab&view=count#token=outdated");
    EXPECT_SHOWN("main", "How many people are here?");
  }

  void takes_the_count_off_the_wall_when_the_token_changes() {
    open("?site=campus&area=lab&view=wall");
    EXPECT_SHOWN(".now", "12 people");
    serve_with_tokens("new+token", "annex-token");
    browser_.evaluate("dispatchEvent(new Event('refresh'))");
    EXPECT_SHOWN("main", "The token has been changed");
    EXPECT_THAT(browser_.text("main"), Not(HasSubstr("12")));
    browser_.evaluate("location.hash = 'token=new+token'");
    EXPECT_SHOWN(".now", "12 people");
    EXPECT_EQ(browser_.evaluate("location.hash"), "");
  }

  void a_qr_codes_key_opens_its_form_only() {
    serve_with_tokens(kExampleToken, "annex-token");
    browser_.evaluate("localStorage.clear()");
    const std::string key = "#key=" + area_key(web_site(), "lab");
    open("?site=campus&area=hall&view=count" + key);
    EXPECT_SHOWN("main", "This QR code is out of date");
    open("?site=campus&area=lab&view=count" + key);
    browser_.tap("#empty");
    EXPECT_SHOWN(".receipt", "Saved: empty");
    open("?site=campus&area=lab&view=count&theme=dark");
    browser_.tap(".counts button");
    EXPECT_SHOWN("main", "The count of 0 people is undone");
    open("?site=campus&area=lab");
    EXPECT_SHOWN("main", "This page needs the token");
  }

  /// The page's timers stand still meanwhile, so the second tap is early enough on a machine of any speed.
  void double_tap(const std::string& selector, const std::string& shown_between) {
    ASSERT_TRUE(
        wait_until([this] { return browser_.evaluate("document.body.matches('.settling')") == false; }));
    browser_.evaluate(
        "window.held = []; window.realTimeout = setTimeout; window.setTimeout = (run, ms) => ms < 1000 ? "
        "void held.push(run) : realTimeout.call(window, run, ms)");
    browser_.tap(selector);
    EXPECT_SHOWN("main", shown_between);
    browser_.tap_again();
    browser_.evaluate("window.setTimeout = realTimeout; held.forEach((run) => run())");
  }

  std::size_t stored_counts() {
    std::size_t size = 0;
    server_->run([&] { size = head_counts.counts["lab"].size(); });
    return size;
  }

  void the_form_survives_double_taps_and_the_keyboard() {
    server_->run([this] {
      for (int people = 1; people <= 8; ++people) head_counts.add({.area = "lab", .people = 1.0 * people});
    });
    open("?site=campus&area=lab&view=count");
    EXPECT_SHOWN("main", "Counting the people here makes that estimate better");
    browser_.type("#people", " 12");
    browser_.tap("#send");
    EXPECT_SHOWN(".receipt", "Saved: 12 people");
    double_tap("#again", "How many people are here?");
    EXPECT_SHOWN(".counts", "12 people");
    double_tap(".counts li:nth-child(2) button", "The count of 8 people is undone");
    browser_.tap("#all-counts");
    EXPECT_EQ(stored_counts(), 8U);
    EXPECT_SHOWN(".counts li:last-child", "1 person");
    browser_.evaluate("document.querySelector('.counts li:last-child button').focus()");
    browser_.press("Enter");
    EXPECT_SHOWN(":focus", "The count of 1 person is undone");
    browser_.press("Enter");
    EXPECT_EQ(stored_counts(), 7U);
  }

  void a_count_that_got_no_answer_can_be_sent_again() {
    browser_.evaluate(
        "window.posts = 0; window.realFetch = fetch; window.fetch = (url, how) => how.method === 'POST' && "
        "++posts === 1 ? Promise.reject() : realFetch.call(window, url, how)");
    browser_.tap("#empty");
    EXPECT_SHOWN("main", "The service did not answer");
    browser_.tap("#empty");
    EXPECT_SHOWN(".receipt", "Saved: empty");
  }

  void a_stranger_sees_the_public_places_only() {
    browser_.evaluate("localStorage.clear()");
    server_.reset();
    latest.make_public("lab");
    latest.make_public(kOddName);
    serve_with_tokens(kExampleToken, "annex-token");
    open("?view=public");
    EXPECT_SHOWN(".places",
                 std::string("lab Quiet About 12 people, room for 40 ") + kOddName + " No count now");
    EXPECT_EQ(browser_.evaluate("document.querySelectorAll('a, button, input, img').length"), 0);
    open("?site=campus&area=hall&view=wall");
    EXPECT_SHOWN("main", "This page needs the token");
    open("?site=campus&area=lab&view=wall");
    EXPECT_SHOWN(".places", "lab Quiet About 12 people");
    server_->run([this] { add(counted("lab", now += 1s, 30, Status::partial)); });
    browser_.evaluate("dispatchEvent(new Event('refresh'))");
    EXPECT_SHOWN(".places", "lab Busy or fuller 22–38 people");
    server_.reset();
    browser_.evaluate("dispatchEvent(new Event('refresh'))");
    EXPECT_SHOWN(".board", "There is no connection. Trying again. lab No count now");
  }

  /// First, or Chromium would inherit the server's listening socket and keep it open.
  Browser browser_;
  ExampleSite annex_{example_settings(), "annex"};
  std::uint16_t port_ = free_port();
  std::optional<Routes> locked_;
  std::optional<RunningServer> server_;
};

TEST_F(LockedPage, AsksForTheTokenOnceInChromium) {
  browser_.set_phone(390, 720);
  names_the_remedy_if_there_is_no_token();
  asks_once_for_every_view();
  downloads_with_the_token();
  keeps_a_token_for_each_site();
  takes_the_count_off_the_wall_when_the_token_changes();
  a_qr_codes_key_opens_its_form_only();
  the_form_survives_double_taps_and_the_keyboard();
  a_count_that_got_no_answer_can_be_sent_again();
  a_stranger_sees_the_public_places_only();
  EXPECT_THAT(browser_.errors(), Each(HasSubstr("Failed to load resource")));
  EXPECT_THAT(browser_.requests(), Each(Not(HasSubstr(kExampleToken))));
}

}  // namespace
}  // namespace ratecount::test
