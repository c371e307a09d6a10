#include "processor/config/config.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "common/error.hpp"
#include "common/files.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

const std::string kService = "site = \"s\"\n[mqtt]\nurl = \"tcp://127.0.0.1:1883\"\n";
const std::string kArea = "[[area]]\nname = \"a\"\n";
const std::string kTrigger = kArea + "[[trigger]]\nname = \"t\"\narea = \"a\"\n";

AreaSettings area_of(const std::string& text, const ConfigOverrides& overrides = {}) {
  return parse_config(text, "site.toml", ConfigUse::files, overrides).counting.areas.at(0);
}

std::string error_of(const std::string& text, ConfigUse use = ConfigUse::files) {
  try {
    parse_config(text, "site.toml", use);
  } catch (const UserError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Config, TheSmallestOneForTheService) {
  const Config config = parse_config(
      "site = \"campus\"\nstate_dir = \"state\"\n[mqtt]\nurl = \"tcp://127.0.0.1:1883\"\n"
      "[influxdb]\nurl = \"http://127.0.0.1:8086\"\ndatabase = \"ratecount\"\n[http]\nlisten = "
      "\"127.0.0.1:8080\"\n"
      "[[area]]\nname = \"lab\"\nsensors = [\"ap1\", \"ap2\"]\nwindow = \"10m\"\nstep = \"2m\"\n",
      "/etc/x/site.toml", ConfigUse::service);
  EXPECT_EQ(config.state_dir, "/etc/x/state");
  EXPECT_EQ(config.mqtt.client_id, "ratecount-campus");
  EXPECT_EQ(config.influx->database, "ratecount");
  EXPECT_THAT(config.counting.areas.at(0).sensors, testing::ElementsAre("ap1", "ap2"));
  EXPECT_EQ(config.counting.areas.at(0).window, 10min);
  EXPECT_EQ(config.counting.areas.at(0).step, 2min);
}

TEST(Config, TheTimeZoneIsTheMachinesUnlessNamed) {
  const auto zone_of = [](const std::string& line) {
    return parse_config(line + kService, "site.toml", ConfigUse::service).timezone.name();
  };
  EXPECT_EQ(zone_of(""), TimeZone::of_machine().name());
  EXPECT_EQ(zone_of("timezone = \"Europe/Prague\"\n"), "Europe/Prague");
  EXPECT_EQ(zone_of("timezone = \"+01:00\"\n"), "+01:00");
  EXPECT_THAT(error_of("timezone = \"Prague\""), HasSubstr("site.toml:1: the time zone \"Prague\" is not"));
}

TEST(Config, ThePageIsOpenToLoopbackUnlessTold) {
  const auto page_of = [](const std::string& http) {
    return parse_config(kService + http, "site.toml", ConfigUse::service).page;
  };
  for (const char* http : {"", "[http]\nlisten = '0.0.0.0:80'"}) {
    EXPECT_TRUE(any_contains(page_of(http).open_to, "::1"));
    EXPECT_FALSE(any_contains(page_of(http).open_to, "192.168.1.7"));
    EXPECT_TRUE(page_of(http).trusted_proxies.empty());
  }
  EXPECT_TRUE(page_of("[http]\nopen_to = []").open_to.empty());
  EXPECT_TRUE(any_contains(page_of("[http]\nopen_to = ['::1', '192.168.1.0/24']").open_to, "192.168.1.7"));
  EXPECT_TRUE(any_contains(page_of("[http]\ntrusted_proxies = '10.0.0.2'").trusted_proxies, "10.0.0.2"));
}

TEST(Config, APlaceIsPublicOnlyIfItSaysSo) {
  const std::string text = kArea +
                           "[[area]]\nname = 'b'\npublic = true\n[[area]]\nname = 'c'\npublic = false\n" +
                           "[[group]]\nname = 'g'\nareas = ['a', 'c']\npublic = true";
  EXPECT_THAT(parse_config(text, "site.toml", ConfigUse::files).public_places,
              testing::ElementsAre("b", "g"));
  EXPECT_THAT(error_of(kArea + "public = 'no'"), HasSubstr("site.toml:3: "));
}

TEST(Config, ABadNetworkGetsItsLineCauseAndRemedy) {
  EXPECT_EQ(error_of("[http]\n\nopen_to = ['192.168.1.20/24']"),
            R"(site.toml:3: "192.168.1.20/24" mixes one machine's address with a network's length. )"
            R"(Write "192.168.1.20" for that machine, or "192.168.1.0/24" for its whole network.)");
  for (const std::string bad :
       {"", "localhost", "*", "192.168.1", "192.168.1.*", "10.0.0.1:80", "[::1]", "fe80::1%1"}) {
    EXPECT_THAT(error_of("[http]\ntrusted_proxies = ['" + bad + "']"),
                HasSubstr("site.toml:2: \"" + bad + "\" is not an IP address or a network. Write numbers"));
  }
  for (const std::string bad : {"10.0.0.0/", "10.0.0.0/33", "10.0.0.0/-1", "10.0.0.0/255.0.0.0", "::/129"}) {
    EXPECT_THAT(error_of("[http]\nopen_to = ['" + bad + "']"), HasSubstr("no valid length after the slash"))
        << bad;
  }
  EXPECT_THAT(error_of("[http]\nopen_to = true"), HasSubstr("site.toml:2: open_to is not a list"));
}

TEST(Config, WarnsOfASignalLimitThatNoDeviceReaches) {
  EXPECT_THAT(parse_config(kArea + "min_signal = -7", "site.toml", ConfigUse::files).warnings,
              testing::ElementsAre(HasSubstr("site.toml:3: almost no device is heard above -7 dBm")));
}

TEST(Config, ThePageHasNoTokenAndNoFurtherHostsUnlessTold) {
  const auto config_of = [](const std::string& http) {
    return parse_config(kService + "[http]\n" + http, "site.toml", ConfigUse::service);
  };
  EXPECT_EQ(config_of("").page.token, "");
  EXPECT_EQ(config_of("").page.allowed_hosts, std::vector<std::string>{});
  EXPECT_EQ(config_of(R"(allowed_hosts = ["a.example:8080", "b.", "[::1]"])").page.allowed_hosts,
            (std::vector<std::string>{"a.example", "b"}));
  EXPECT_THAT(error_of("[http]\nallowed_hosts = \"http://a.example\""), HasSubstr("without http://"));

  const TempDir folder;
  const std::string file = folder.write("token", "0123456789abcdef\r\n");
  EXPECT_EQ(config_of("token_file = \"" + file + "\"").page.token, "0123456789abcdef");
  EXPECT_THAT(
      config_of("token = \"tiny\"").warnings,
      testing::Contains(testing::AllOf(HasSubstr("can be guessed"), testing::Not(HasSubstr("tiny")))));
  EXPECT_THAT(
      error_of(kService + "[http]\ntoken = \"two words\"", ConfigUse::service),
      testing::AllOf(HasSubstr("site.toml:5: the token has a space"), testing::Not(HasSubstr("words"))));
}

TEST(Config, WithoutAreasThereIsOneWithNoLimit) {
  const AreaSettings area = area_of("");
  EXPECT_EQ(area.name, "all");
  EXPECT_EQ(area.window, 15min);
  EXPECT_EQ(area.step, 3min);
  EXPECT_FALSE(area.boundary.min_signal);
}

TEST(Config, OptionsReplaceTheFilesSettings) {
  const AreaSettings area =
      area_of(kArea + "window = \"auto\"\nmax_window = \"1h\"\n", {"90s", "30s", "paper"});
  EXPECT_EQ(area.window, 90s);
  EXPECT_EQ(area.step, 30s);
  EXPECT_FALSE(area.target_error);
  EXPECT_EQ(area.calibration.ratio_error, 0);
}

TEST(Config, TheDefaultStepLeavesNoTimeBetweenShortWindows) {
  EXPECT_EQ(area_of("", {.window = "1m"}).step, 1min);
}

TEST(Config, AnAutomaticWindowIsWholeSteps) {
  const AreaSettings area = area_of(kArea + "window = \"auto\"\nmax_window = \"20m\"\ntarget_error = 0.2\n");
  EXPECT_EQ(area.window, 18min);
  EXPECT_EQ(area.target_error, 0.2);
}

TEST(Config, ErrorsGiveTheLineAndTheRemedy) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {kArea + "min_singal = -70",
       R"(site.toml:3: unknown key "min_singal" in [[area]]. Write "min_signal")"},
      {"[mqqt]", R"(site.toml:1: unknown key "mqqt" at the top level. Write "mqtt")"},
      {kArea + "state_dir = \"x\"", "in [[area]]. Move it above"},
      {kArea + "keep = \"730d\"", "in [[area]]. Move it above"},
      {kArea + "min_signal = 70", "site.toml:3: min_signal is out of range. Write a number from -127 to 0"},
      {kArea + "ratio = \"1,2\"", "site.toml:3: ratio is not a number"},
      {kArea + "ratio = nan", "site.toml:3: ratio is out of range"},
      {kArea + "window = 15", "site.toml:3: \"15\" is not a duration. Write"},
      {kArea + "window = 15m", "site.toml:3: this is not valid TOML"},
      {kArea + "step = \"1.5s\"", "site.toml:3: a step of 1.5s cannot be used"},
      {kArea + "window = \"auto\"\nstep = \"1h\"\nmax_window = \"10m\"", "site.toml:5: the step of 1h"},
      {kArea + "max_window = \"1h\"", "site.toml:3: max_window has no effect"},
      {kArea + "sensors = []", "site.toml:3: the list of sensors is empty"},
      {kArea + "sensors = [\"a/b\"]", "site.toml:3: the sensor name"},
      {kArea + "adjoins = [\"b\"]", "site.toml:3: there is no area \"b\""},
      {kArea + "ratio_from = \"a\"", "site.toml:3: the area \"a\" has no camera"},
      {kArea + "calibration = \"none.toml\"", "site.toml:3: cannot read the calibration"},
      {kArea + "litres_per_square_metre = 1", "Set floor_area"},
      {kArea + kArea, "site.toml:4: the name \"a\" is used twice"},
      {"[area]\nname = \"a\"",
       "site.toml:1: area is not a list of tables. Start each one with a line [[area]]"},
      {"[[area]]\nwindow = \"1m\"", "site.toml:1: the area has no name"},
      {"[[area]]\n", "site.toml:1: the area has no name"},
      {"[[area]]\nname = 'a\\'", "site.toml:2: the area name"},
      {"[[area]]\nname = \"a#\"", "site.toml:2: the area name"},
      {kArea + "[[area]]\nname = \"b\"\nstep = \"1m\"\n[[group]]\nname = \"g\"\nareas = [\"a\", \"b\"]",
       "site.toml:8: \"b\" and \"a\" differ in step"},
      {kArea + "sensors = [\"ap1\"]\n[[sensor]]\nname = \"ap2\"",
       "site.toml:5: no area has the sensor \"ap2\""},
      {kArea + "[[trigger]]\nname = \"t\"\narea = \"b\"\n[[trigger.level]]\non = 1",
       "site.toml:5: there is no area"},
      {kTrigger + "when_missing = \"x\"\n[[trigger.level]]\non = 1", "site.toml:6: when_missing names"},
      {kTrigger + "topic = \"a/#\"\n[[trigger.level]]\non = 1", "site.toml:6: cannot publish"},
      {kTrigger + "measure = \"capacity_use\"\n[[trigger.level]]\non = 1",
       "site.toml:6: \"a\" has no capacity"},
      {kTrigger + "[[trigger.level]]\non = 1\noff = 2", "site.toml:8: the level \"on\" has off above on"},
      {kTrigger + "[[trigger.level]]\non = 4\n[[trigger.level]]\nname = \"high\"\non = 3",
       "site.toml:10: the level \"high\""},
      {"rotate_at = \"25:00\"", "site.toml:1: \"25:00\" is not a time of day"}};
  for (const auto& [text, message] : cases) EXPECT_THAT(error_of(text), HasSubstr(message)) << text;
  EXPECT_THAT(error_of("site = \"s\"", ConfigUse::service), HasSubstr("there is no [mqtt] table"));
  EXPECT_EQ(error_of("site = \"s\"", ConfigUse::plugin), "accepted");
}

TEST(Config, ErrorsQuoteNoSecretAndNoAddress) {
  for (const std::string& text :
       {kService + "password = hunter2", kService + "password = \"hunter2", kService + "password = thunter2",
        kService + "password_env = \"hunter2\"", kService + "password = [\"hunter2\"]",
        std::string("site = \"s\"\nmqtt.url = \"tcp://u:hunter2@host\""),
        std::string("ignore = [\"hunter2:11:22:33:44:5\"]\n") + kService}) {
    EXPECT_THAT(error_of(text, ConfigUse::service),
                testing::AllOf(HasSubstr("site.toml:"), testing::Not(HasSubstr("hunt"))));
  }
}

TEST(Config, SecretsComeFromFilesOrTheEnvironment) {
  const TempDir folder;
  folder.write("token", "from-file\r\n");
  setenv("RATECOUNT_TEST_SECRET", "from-environment", 1);
  const std::string text =
      kService + "username = \"u\"\npassword_env = \"RATECOUNT_TEST_SECRET\"\n" +
      "[influxdb]\nurl = \"https://db\"\nbucket = \"b\"\norg = \"o\"\ntoken_file = \"token\"\n";
  const Config config = load_config(folder.write("site.toml", text), ConfigUse::service);
  EXPECT_EQ(config.mqtt.password, "from-environment");
  EXPECT_EQ(config.influx->token, "from-file");
  EXPECT_EQ(error_of(text), "accepted");  // Counting files needs neither.
}

TEST(Config, AnAreasKeysWinOverItsCalibration) {
  const TempDir folder;
  folder.write("c.toml", "version = 1\nratio = 2.0\nmin_signal = -70\n");
  const auto file = folder.write("site.toml", kArea + "calibration = \"c.toml\"\nmin_signal = -60\n");
  const Config config = load_config(file, ConfigUse::files, {.estimator = "paper"});
  EXPECT_EQ(config.counting.areas.at(0).calibration.ratio, 2);
  EXPECT_EQ(config.counting.areas.at(0).boundary.min_signal, -60);
  EXPECT_THAT(config.warnings, testing::ElementsAre(HasSubstr("another estimator")));
  folder.write("c.toml", "version = 2\nsomething_new = 1\n");
  EXPECT_THAT([&] { load_config(file, ConfigUse::files); },
              testing::ThrowsMessage<UserError>(HasSubstr("upgrade")));
}

TEST(Config, TheServiceSaysThatIgnoreListsBelongToSniffers) {
  EXPECT_THAT(parse_config("ignore = [\"00:11:22\"]\n" + kService, "site.toml", ConfigUse::service).warnings,
              testing::ElementsAre(HasSubstr("--ignore-file")));
}

TEST(Config, IsReadAsWindowsSavesIt) {
  const TempDir folder;
  std::string utf16 = "\xFF\xFE";
  for (const char c : std::string("site = \"caf\xE9\"\r\n")) utf16 += {c, '\0'};
  EXPECT_EQ(load_config(folder.write("a.toml", utf16), ConfigUse::files).site, "café");
  EXPECT_EQ(load_config(folder.write("b.toml", "\xEF\xBB\xBFsite = \"café\"\r\n"), ConfigUse::files).site,
            "café");
}

TEST(Config, TheExampleIsValidWithItsCommentedLinesToo) {
  const std::string example = read_file(source_path("deploy/examples/ratecount.toml"), "example");
  EXPECT_EQ(error_of(example, ConfigUse::service), "accepted");
  std::string all;
  std::istringstream lines(example.substr(example.find('\n')));
  for (std::string line; std::getline(lines, line);) {
    if (line.find("calibration =") == std::string::npos)
      all += (line.starts_with("# ") ? line.substr(2) : line) + "\n";
  }
  EXPECT_EQ(parse_config(all, "site.toml", ConfigUse::files).triggers.size(), 1U);
}

}  // namespace
}  // namespace ratecount::test
