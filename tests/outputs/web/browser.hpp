#pragma once

#include <boost/json/value.hpp>
#include <string>
#include <vector>

#include "tests/support/process.hpp"
#include "tests/support/temp_dir.hpp"

/// For a fixture with a `browser_`: waits until the elements that match show the words.
#define EXPECT_SHOWN(selector, words) \
  EXPECT_THAT(browser_.wait_for(selector, words), ::testing::HasSubstr(words))

namespace ratecount::test {

/// One tab of headless Chromium, in British English and UTC, driven by the DevTools protocol over a pipe.
class Browser {
 public:
  Browser();
  Browser(const Browser&) = delete;
  Browser& operator=(const Browser&) = delete;
  ~Browser();

  void open(const std::string& url);
  void set_screen(int width, int height, bool dark);
  /// A touch screen of this size.
  void set_phone(int width, int height);

  /// Touches the middle of the first element that matches, once it is enabled and nothing covers it.
  void tap(const std::string& selector);
  /// Touches the place of the last tap again, whatever is there by now.
  void tap_again();
  /// Presses a key such as "Enter" or "ArrowLeft".
  void press(const std::string& key);
  /// Replaces the text of an input field.
  void type(const std::string& selector, const std::string& text);
  /// What is on the screen, as a PNG file's bytes.
  std::string screenshot();

  /// The value of a JavaScript expression; null if it throws.
  boost::json::value evaluate(const std::string& expression);
  /// The visible text of all elements that match, with each run of white space as one space.
  std::string text(const std::string& selector);
  /// Waits until text() holds the words, and returns it, or else the last one seen.
  std::string wait_for(const std::string& selector, const std::string& words);

  /// The address of every request so far.
  const std::vector<std::string>& requests() const { return requests_; }
  /// Uncaught exceptions, breaches of the security policy and failed requests so far.
  const std::vector<std::string>& errors() const { return errors_; }

 private:
  boost::json::value call(std::string_view method, const boost::json::object& parameters = {});
  void note_event(const boost::json::object& event);

  TempDir profile_;
  Process chromium_;
  std::size_t consumed_ = 0;
  std::int64_t last_id_ = 0;
  std::string session_;
  boost::json::value last_touch_;
  std::vector<std::string> requests_;
  std::vector<std::string> errors_;
};

}  // namespace ratecount::test
