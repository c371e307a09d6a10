#include <gmock/gmock.h>

#include "tests/outputs/web/browser.hpp"
#include "tests/service/head_counts/live_room.hpp"

namespace ratecount::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

#define EXPECT_ON_PHONE(selector, words) EXPECT_THAT(phone_.wait_for(selector, words), HasSubstr(words))

/// Starts before the service, whose listening socket Chromium would otherwise inherit and keep open.
struct PhoneBrowser {
  Browser phone_;
};

/// Chromium is slow to start, so one test walks through every scene.
class Phone : protected PhoneBrowser, public LiveRoom {
 protected:
  Phone() { phone_.set_phone(360, 640); }

  void signs_in_with_the_right_token_only() {
    phone_.open(home_);
    EXPECT_ON_PHONE("main", "Not calibrated: give it a head count");
    phone_.tap(".calibration .primary");
    EXPECT_ON_PHONE("main", "Token Whoever runs RateCount has it");
    phone_.type("#token", "not-the-token");
    phone_.tap(".sign-in button");
    EXPECT_ON_PHONE("main", "That token is wrong");
    phone_.type("#token", kRoomToken + " ");
    phone_.tap(".sign-in button");
    EXPECT_ON_PHONE("main", "How many people are here?");
    EXPECT_THAT(phone_.text("main"), Not(HasSubstr("wrong")));
  }

  void hides_the_estimate_and_has_large_keys_in_sight() {
    EXPECT_THAT(phone_.text("main"), Not(testing::ContainsRegex("[0-9]")));
    EXPECT_EQ(phone_.evaluate(
                  "[...document.querySelectorAll('.keypad button')].map(key => key.getBoundingClientRect())"
                  ".filter(box => box.width >= 48 && box.height >= 48 && box.bottom <= 640 && box.right <= "
                  "360).length"),
              4);
  }

  void counts_and_shows_the_effect() {
    const auto shown = area().at_pointer("/result/people").to_number<double>();
    phone_.tap("#minus");
    for (int i = 0; i < 12; ++i) phone_.tap("#plus");
    phone_.tap("#minus");
    EXPECT_EQ(phone_.text("#send"), "Send 11");
    phone_.tap("#send");
    EXPECT_ON_PHONE(".receipt", "Saved: 11 people");
    EXPECT_ON_PHONE(".receipt", fmt::format("The estimate had been {:.0f} (range", shown));
    EXPECT_ON_PHONE(".receipt", "The range has narrowed");
    EXPECT_ON_PHONE(".receipt", "A count when the area is empty would help most");
    EXPECT_ON_PHONE(".receipt", "At the only head count so far");
    EXPECT_EQ(phone_.evaluate("document.body.scrollWidth <= 360"), true);
    EXPECT_THAT(listed_people(page_), ElementsAre(11));
  }

  void undoes_a_slip() {
    phone_.tap("#again");
    phone_.type("#people", "1.5");
    EXPECT_EQ(phone_.text("#send"), "Digits only");
    phone_.type("#people", "110");
    phone_.tap("#send");
    EXPECT_ON_PHONE(".receipt", "Saved: 110 people");
    phone_.tap("#undo");
    EXPECT_ON_PHONE("main", "The count of 110 people is undone");
    EXPECT_THAT(listed_people(page_), ElementsAre(11));
    phone_.tap("#empty");
    EXPECT_ON_PHONE(".receipt", "Saved: empty");
    EXPECT_ON_PHONE(".counts", "0 people 10:30 ");
    EXPECT_THAT(listed_people(page_), ElementsAre(11, 0));
    phone_.tap(".counts li:first-child button");
    EXPECT_ON_PHONE("main", "The count of 0 people is undone");
    EXPECT_THAT(listed_people(page_), ElementsAre(11));
  }

  /// What an independent reader makes of the code on the screen.
  std::string scan() {
    phone_.evaluate("document.querySelector('.code').scrollIntoView()");
    return run_or_throw({"zbarimg", "--nodbus", "--quiet", "--raw", "--oneshot",
                         folder_.write("code.png", phone_.screenshot())});
  }

  void opens_the_form_from_a_qr_code() {
    const std::string form = home_ + "?site=shop&area=Caf%C3%A9&view=count";
    phone_.open(home_ + "?view=codes");
    EXPECT_ON_PHONE("main", "A phone cannot reach this address");
    std::string link = scan();
    std::erase(link, '\n');
    ASSERT_THAT(link, testing::StartsWith(form + "#key="));
    phone_.tap("#with-keys");
    EXPECT_ON_PHONE(".code", "you will need the token");
    EXPECT_THAT(scan(), testing::AnyOf(form, form + "\n"));

    phone_.evaluate("localStorage.clear()");
    phone_.open(link);
    EXPECT_ON_PHONE(".counts", "11 people");
    EXPECT_EQ(phone_.evaluate("location.href").as_string(), form);
    phone_.open(form + "&theme=dark");
    EXPECT_ON_PHONE(".counts", "11 people");
  }

  void keeps_the_number_when_the_service_is_away() {
    phone_.type("#people", "9");
    stop();
    phone_.tap("#send");
    EXPECT_ON_PHONE("main", "The service did not answer");
    start();
    phone_.tap("#send");
    EXPECT_ON_PHONE(".receipt", "Saved: 9 people");
  }

  const std::string home_ = fmt::format("http://127.0.0.1:{}/", page_);
};

TEST_F(Phone, GivesHeadCountsInChromium) {
  signs_in_with_the_right_token_only();
  hides_the_estimate_and_has_large_keys_in_sight();
  counts_and_shows_the_effect();
  undoes_a_slip();
  opens_the_form_from_a_qr_code();
  EXPECT_THAT(phone_.errors(), ElementsAre(HasSubstr("401")));
  keeps_the_number_when_the_service_is_away();

  EXPECT_THAT(phone_.requests(),
              testing::Each(testing::AllOf(testing::StartsWith(home_), Not(HasSubstr("token=")),
                                           Not(HasSubstr("tests")))));
  EXPECT_THAT(log_.text(), Not(HasSubstr(kRoomToken)));
}

}  // namespace
}  // namespace ratecount::test
