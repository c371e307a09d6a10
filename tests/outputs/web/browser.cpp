#include "tests/outputs/web/browser.hpp"

#include <unistd.h>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <stdexcept>

namespace ratecount::test {
namespace {

Command chromium_command(const TempDir& profile) {
  // Chromium takes the protocol on descriptors 3 and 4.
  Command command{"sh",
                  "-c",
                  R"(exec chromium "$@" 3<&0 4>&1 >&2)",
                  "sh",
                  "--headless",
                  "--remote-debugging-pipe",
                  "--disable-gpu",
                  "--disable-quic",
                  "--no-first-run",
                  "--disable-background-networking",
                  "--disable-component-update",
                  "--disable-sync",
                  "--no-proxy-server",
                  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                  "--user-data-dir=" + profile.path().string()};
  if (geteuid() == 0) command.emplace_back("--no-sandbox");
  return command;
}

}  // namespace

Browser::Browser() : chromium_(chromium_command(profile_), {.pipe_input = true}) {
  const auto tab = call("Target.createTarget", {{"url", "about:blank"}}).at("targetId");
  session_ =
      call("Target.attachToTarget", {{"targetId", tab}, {"flatten", true}}).at("sessionId").as_string();
  for (const char* method : {"Network.enable", "Runtime.enable", "Log.enable"}) call(method);
  call("Emulation.setLocaleOverride", {{"locale", "en-GB"}});
  call("Emulation.setTimezoneOverride", {{"timezoneId", "UTC"}});
}

Browser::~Browser() {
  // Chromium ends with its pipe, and then writes no more into the profile.
  chromium_.close_input();
  std::ignore = wait_until([this] { return !chromium_.running(); });
}

void Browser::open(const std::string& url) {
  evaluate("window.left = true");
  call("Page.navigate", {{"url", url}});
  if (!wait_until([this] { return evaluate("!window.left && document.readyState") == "complete"; })) {
    throw std::runtime_error("Chromium did not load " + url);
  }
}

void Browser::set_screen(int width, int height, bool dark) {
  call("Emulation.setDeviceMetricsOverride",
       {{"width", width}, {"height", height}, {"deviceScaleFactor", 1}, {"mobile", false}});
  const boost::json::object scheme{{"name", "prefers-color-scheme"}, {"value", dark ? "dark" : "light"}};
  call("Emulation.setEmulatedMedia", {{"features", boost::json::array(1, scheme)}});
}

void Browser::set_phone(int width, int height) {
  call("Emulation.setDeviceMetricsOverride",
       {{"width", width}, {"height", height}, {"deviceScaleFactor", 1}, {"mobile", true}});
  call("Emulation.setTouchEmulationEnabled", {{"enabled", true}});
}

void Browser::tap(const std::string& selector) {
  const std::string locate = R"((element => {
    if (!element || element.matches(":disabled")) return null;
    element.scrollIntoView({block: "nearest"});
    const box = element.getBoundingClientRect();
    const x = box.x + box.width / 2, y = box.y + box.height / 2;
    return element.contains(document.elementFromPoint(x, y)) ? [{x, y}] : null;
  })(document.querySelector()" +
                             serialize(boost::json::value(selector)) + "))";
  if (!wait_until([&] { return (last_touch_ = evaluate(locate)).is_array(); })) {
    throw std::runtime_error("there is no " + selector + " to tap");
  }
  tap_again();
}

void Browser::tap_again() {
  // The click follows the touch by a moment. A page that it has opened has no such variable.
  evaluate(
      "window.unclicked = true; addEventListener('click', () => window.unclicked = false, {once: true})");
  call("Input.dispatchTouchEvent", {{"type", "touchStart"}, {"touchPoints", last_touch_}});
  call("Input.dispatchTouchEvent", {{"type", "touchEnd"}, {"touchPoints", boost::json::array()}});
  if (!wait_until([this] { return evaluate("!window.unclicked") == true; })) {
    throw std::runtime_error("a tap at " + serialize(last_touch_) + " gave no click");
  }
}

void Browser::press(const std::string& key) {
  call("Input.dispatchKeyEvent", {{"type", "keyDown"}, {"key", key}, {"text", key == "Enter" ? "\r" : ""}});
  call("Input.dispatchKeyEvent", {{"type", "keyUp"}, {"key", key}});
}

void Browser::type(const std::string& selector, const std::string& text) {
  tap(selector);
  evaluate("document.activeElement.select()");
  call("Input.insertText", {{"text", text}});
}

std::string Browser::screenshot() {
  return run_or_throw({"base64", "--decode"},
                      {.input = std::string(call("Page.captureScreenshot").at("data").as_string())});
}

boost::json::value Browser::evaluate(const std::string& expression) {
  auto answer =
      call("Runtime.evaluate", {{"expression", expression}, {"returnByValue", true}, {"userGesture", true}});
  return answer.at("result").as_object()["value"];
}

std::string Browser::text(const std::string& selector) {
  const auto value = evaluate("[...document.querySelectorAll(" + serialize(boost::json::value(selector)) +
                              R"()].map(e => e.innerText).join(" ").replace(/\s+/g, " "))");
  return value.is_string() ? std::string{value.as_string()} : "";
}

std::string Browser::wait_for(const std::string& selector, const std::string& words) {
  std::string seen;
  std::ignore = wait_until([&] { return (seen = text(selector)).find(words) != std::string::npos; },
                           std::chrono::seconds{40});
  return seen;
}

boost::json::value Browser::call(std::string_view method, const boost::json::object& parameters) {
  boost::json::object request{{"id", ++last_id_}, {"method", method}, {"params", parameters}};
  if (!session_.empty()) request["sessionId"] = session_;
  chromium_.write_input(serialize(request) + '\0');

  boost::json::object answer;
  std::ignore = wait_until([&] {
    const std::string output = chromium_.out();
    for (std::size_t end = 0; (end = output.find('\0', consumed_)) != std::string::npos;
         consumed_ = end + 1) {
      auto message = boost::json::parse(output.substr(consumed_, end - consumed_)).as_object();
      if (message.contains("id")) {
        answer = std::move(message);
      } else {
        note_event(message);
      }
    }
    return !answer.empty() || !chromium_.running();
  });
  if (!answer.contains("result")) {
    throw std::runtime_error(std::string{method} + " failed: " + serialize(answer) + "\n" + chromium_.err());
  }
  return answer.at("result");
}

void Browser::note_event(const boost::json::object& event) {
  const auto& method = event.at("method");
  const auto& parameters = event.at("params");
  if (method == "Network.requestWillBeSent") {
    requests_.emplace_back(parameters.at_pointer("/request/url").as_string());
  } else if (method == "Runtime.exceptionThrown" || method == "Runtime.consoleAPICalled" ||
             (method == "Log.entryAdded" && parameters.at_pointer("/entry/level") == "error")) {
    errors_.push_back(serialize(parameters));
  }
}

}  // namespace ratecount::test
