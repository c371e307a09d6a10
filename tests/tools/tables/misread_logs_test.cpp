// Probe logs that can be taken for something else, and other forms of file.

#include <fmt/format.h>

#include <set>

#include "processor/tools/tables/limits.hpp"
#include "processor/tools/tables/probe_log.hpp"
#include "sniffer/capture/clock_check.hpp"
#include "tests/support/groups.hpp"
#include "tests/tools/tables/checks.hpp"

namespace ratecount {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr int kLogRows = 60;
constexpr int kLogDevices = 12;

int signal_of_row(int row) { return -40 - 4 * (row % kLogDevices); }

/// 60 probes of 12 devices, 7 s apart, each written by `pattern`.
std::string invented_log(std::string header, std::string_view pattern) {
  for (int row = 0; row < kLogRows; ++row) {
    const std::int64_t device = row % kLogDevices;
    header += fmt::format(
        fmt::runtime(pattern), fmt::arg("time", 1710420848 + 7 * row), fmt::arg("minute", 10 + row / 8),
        fmt::arg("second", row), fmt::arg("uptime_ms", 7001 * row), fmt::arg("device", device),
        fmt::arg("mac", fmt::format("02:ab:cd:00:11:{:02x}", device)), fmt::arg("rssi", signal_of_row(row)),
        fmt::arg("other", -20 - row % 7 * 3), fmt::arg("noise", -92 - row % 4), fmt::arg("pair", row % 2));
    header += '\n';
  }
  return header;
}

ProbeLog log_of(const std::string& text, std::string_view columns = "") {
  TableOptions options{.timezone = "UTC"};
  options.add_columns(columns);
  return parse_probe_log(text, "log", options);
}

auto logging(const std::string& text) {
  return [=] { return log_of(text); };
}

void expect_the_invented_probes(const std::string& text, std::string_view columns = "") {
  SCOPED_TRACE(text.substr(0, 200));
  const ProbeLog log = log_of(text, columns);
  ASSERT_EQ(std::ssize(log.probes), kLogRows);
  std::set<MacAddress> addresses;
  int row = 0;
  for (const LoggedProbe& probe : log.probes) {
    addresses.insert(probe.address);
    ASSERT_EQ(probe.time, kThursday + 7s * row);
    ASSERT_EQ(probe.signal, signal_of_row(row++));
  }
  EXPECT_EQ(std::ssize(addresses), kLogDevices);
}

TEST(MisreadLogs, AnOrdinaryLogGetsOneLineAndNoWarning) {
  const ProbeLog log = log_of(invented_log("ts,mac,rssi,ch\n", "{time},{mac},{rssi},6"));
  EXPECT_EQ(
      log.report.reading,
      "log: time from \"ts\" (seconds since 1970), address from \"mac\", signal from \"rssi\", channel from "
      "\"ch\"; 60 of 60 rows used");
  EXPECT_THAT(log.report.warnings, IsEmpty());
}

TEST(MisreadLogs, TheSniffersAddressIsNotTheDevices) {
  expect_the_invented_probes(
      invented_log("time,mac,station,rssi\n", "{time},00:00:5e:00:53:01,{mac},{rssi}"));
  expect_the_invented_probes(invented_log("time,mac,bssid,rssi\n", "{time},{mac},00:00:5e:00:53:01,{rssi}"));
  const std::string two_sniffers =
      invented_log("time,mac,heard,rssi\n", "{time},00:00:5e:00:53:0{pair},{mac},{rssi}");
  EXPECT_THAT(logging(two_sniffers), RefusedWith("\"mac\" has 2", "\"heard\" has 12", "--columns"));
  expect_the_invented_probes(two_sniffers, "address=heard");
  EXPECT_THAT(logging(invented_log("", "{time} 00:00:5e:00:53:01 {mac} {rssi}")),
              RefusedWith("column 2", "column 3"));
  EXPECT_THAT(log_of(invented_log("time,mac,rssi\n", "{time},00:00:5e:00:53:01,{rssi}")).report.warnings,
              ElementsAre(HasSubstr("\"mac\" never varies")));
}

TEST(MisreadLogs, CountersAndRowIdentifiersAreNoAddresses) {
  for (const char* other : {"123456{uptime_ms:06}", "123e4567-e89b-12d3-a456-426614{uptime_ms:06}"}) {
    const ProbeLog log =
        log_of(invented_log("time,mac,x\n", "{time},02:ab:cd:00:11:0{pair}," + std::string(other)));
    EXPECT_THAT(log.report.reading, HasSubstr("address from \"mac\""));
  }
}

TEST(MisreadLogs, FindsTheSignalAmongOtherNegativeNumbers) {
  for (const char* row : {"{time},{mac},{rssi},-92", "{time},{mac},{rssi},40.71,-74.{second}1",
                          "{time} {mac} {rssi} -{pair}"}) {
    expect_the_invented_probes(invented_log("", row));
  }
  for (const std::string heading : {"rssi@door", "AP1 RSSI", "Pegel"}) {
    expect_the_invented_probes(
        invented_log("time,mac," + heading + ",noise\n", "{time},{mac},{rssi},{noise}"));
  }
  expect_the_invented_probes(invented_log("time,mac,power,empfang\n", "{time},{mac},20,{rssi}"));
  const std::string two = invented_log("", "{time},{mac},{rssi},{noise}");
  EXPECT_THAT(logging(two), RefusedWith("column 3", "column 4"));
  expect_the_invented_probes(two, "signal=3");
  EXPECT_THAT(logging(invented_log("time,mac,rssi@a,rssi@b\n", "{time},{mac},{rssi},{other}")),
              RefusedWith("\"rssi@a\" and \"rssi@b\"", "--columns signal="));
  EXPECT_THAT(log_of(invented_log("time,mac,rssi\n", "{time},{mac},-95")).report.warnings,
              ElementsAre(HasSubstr("never varies")));
}

TEST(MisreadLogs, LeavesOutAccessPoints) {
  for (const auto& [header, rows] :
       {std::pair{"time,mac,rssi,role\n",
                  "{time},{mac},{rssi},Station\n{time},00:00:5e:00:53:01,-30,Access Point"},
        {"time,mac,rssi,is_ap\n", "{time},{mac},{rssi},false\n{time},00:00:5e:00:53:01,-30,True"},
        {"", "{time},{mac},{rssi},client\n{time},00:00:5e:00:53:01,-30,AP"},
        {"time,mac,rssi,bssid\n", "{time},{mac},{rssi},\n{time},00:00:5e:00:53:01,-30,00:00:5e:00:53:01"}}) {
    expect_the_invented_probes(invented_log(header, rows));
    EXPECT_THAT(log_of(invented_log(header, rows)).report.warnings,
                ElementsAre(HasSubstr("60 rows of access points")));
  }
}

TEST(MisreadLogs, LeavesOutBeaconsByTheirNumber) {
  expect_the_invented_probes(
      invented_log("time,mac,rssi,frame_subtype\n", "{time},{mac},{rssi},4\n{time},00:00:5e:00:53:01,-30,8"));
}

TEST(MisreadLogs, RefusesASummaryOfDevices) {
  for (const char* header : {"mac,firstSeen,lastSeen\n", "mac,von,bis\n", ""}) {
    const std::string text = invented_log(
        header, "02:ab:cd:00:11:{second:02x},2024-03-14 12:00:{second:02},2024-03-14 12:{minute}:00");
    EXPECT_THAT(logging(text), RefusedWith("one row for each device", "capture")) << header;
  }
  const std::string once = "{time},02:ab:cd:00:11:{second:02x}";
  EXPECT_THAT(logging(invented_log("last_seen,mac\n", once)), RefusedWith("one row for each device"));
  EXPECT_THAT(log_of(invented_log("time,mac\n", once)).report.warnings,
              ElementsAre(HasSubstr("appears twice")));
}

TEST(MisreadLogs, NamesWhatIsWrongWithTheTimes) {
  EXPECT_THAT(log_of(invented_log("time,mac\n", "3/14/2024 13:{minute},{mac}")).report.warnings,
              ElementsAre(HasSubstr("dropped the seconds")));
  for (const char* time : {"{uptime_ms}", "{uptime_ms}000", "1500{uptime_ms:06}", "1700{uptime_ms:06}000",
                           "1{uptime_ms:06}000"}) {
    for (const char* header : {"time,mac\n", "millis,mac\n"}) {
      const std::string text = invented_log(header, std::string(time) + ",{mac}");
      EXPECT_THAT(logging(text), RefusedWith("boot")) << time;
    }
  }
  for (const char* header : {"time,mac\n", ""}) {
    EXPECT_THAT(logging(invented_log(header, "13:00:{second:02}.25,{mac}")),
                RefusedWith("the date is missing"));
  }
  EXPECT_THAT(log_of(invented_log("time,mac\n", "45365.5{minute},{mac}")).report.warnings,
              ElementsAre(HasSubstr("rounded to steps")));
  EXPECT_THAT(logging(invented_log("time,mac\n", "{minute}:{second:02}.4,{mac}")),
              RefusedWith("the date and the hour"));
  EXPECT_THAT(logging(invented_log("time,mac\n", "1.71042E+09,{mac}")),
              RefusedWith("spreadsheet has rounded"));
  EXPECT_THAT(log_of(invented_log("time,mac\n", "1970-01-01 00:00:{second:02},{mac}")).report.warnings,
              ElementsAre(HasSubstr("clock was not set")));
}

TEST(MisreadLogs, SaysThatThereIsNoTime) {
  for (const std::string& text : {invented_log("", R"({{"seq": {second}, "rssi": {rssi}, "mac": "{mac}"}})"),
                                  invented_log("seq,rssi,mac\n", "{second},{rssi},{mac}")}) {
    EXPECT_THAT(logging(text), RefusedWith(R"(no column for the time among "seq", "rssi" and "mac")"));
  }
}

TEST(MisreadLogs, RowNamesAreNoTimes) {
  expect_the_invented_probes(invented_log("time,mac,rssi\n", "{uptime_ms},{time},{mac},{rssi}"));
  EXPECT_THAT(logging(invented_log("", "{second},{mac},{rssi}")), RefusedWith("no column for the time"));
}

TEST(MisreadLogs, QuotesAnUnreadableTimeButNoPartOfAnAddress) {
  const std::string log = invented_log("time,mac\n", "{time},{mac}");
  EXPECT_THAT(log_of(log + "soon,02:ab:cd:00:11:22\n").report.warnings,
              ElementsAre(HasSubstr(R"(log:62: "soon" in "time")")));
  EXPECT_THAT(log_of(log + "1710421848,02:ab:cd:00:11\n").report.warnings,
              ElementsAre(HasSubstr(R"(log:62: "##:##:##:##:##" in "mac")")));
}

TEST(MisreadLogs, QuotesAnUnreadableSignalButNoNetworksName) {
  const std::string log = invented_log("time,mac,ssid,rssi\n", "{time},{mac},a,b,{rssi},");
  expect_the_invented_probes(log);
  EXPECT_THAT(log_of(log + "1710421848,02:ab:cd:00:11:22,,(43)\n").report.warnings,
              ElementsAre(HasSubstr(R"x(log:62: "(43)" in "rssi" is no signal)x")));
  EXPECT_THAT(log_of(log + "1710421848,02:ab:cd:00:11:22,my,home,weak\n").report.warnings,
              ElementsAre(HasSubstr(R"(log:62: "####" in "rssi")")));
  const std::string names_last = invented_log("time,mac,maker,rssi,ssid\n", "{time},{mac},a,{rssi},b");
  EXPECT_THAT(log_of(names_last + "1710421848,02:ab:cd:00:11:22,-43,home\n").report.warnings,
              ElementsAre(HasSubstr(R"(log:62: "####" in "rssi")")));
}

TEST(MisreadLogs, ReadsHashesButNotMaskedOrNamedAddresses) {
  for (const char* hash :
       {"9f86d081884c7d659a2feaa0c55ad0{device:02x}", "a1b2c3{device:02x}",
        "n4bQgYhMfWWaL+qgxVrQFaO/T{device:02}=", "123e4567-e89b-12d3-a456-4266141740{device:02}"}) {
    for (const char* header : {"time,mac,rssi\n", "time,kennung,rssi\n", ""}) {
      expect_the_invented_probes(invented_log(header, "{time}," + std::string(hash) + ",{rssi}"));
    }
  }
  expect_the_invented_probes(
      invented_log("time,device_id,rssi\n", "{time},sha1:9f86d081{device:02x},{rssi}"));
  expect_the_invented_probes(invented_log("time,id,rssi\n", "{time},{device},{rssi}"), "address=id");
  for (const char* masked : {"{time},02:ab:{device:02x}:xx:xx:xx", "{time},02-ab-{device:02x}",
                             "{time},Apple_00:11:{device:02x}"}) {
    EXPECT_THAT(logging(invented_log("time,mac\n", masked)), RefusedWith("addresses whole"));
  }
}

TEST(MisreadLogs, ReadsJson) {
  const std::string object = R"({{"rssi": {rssi}, "ssid": "a\",\n}}", "mac": "{mac}", "ts": {time}.0}})";
  expect_the_invented_probes(invented_log("", object));
  expect_the_invented_probes(invented_log("[\n", object + ",") + "]");
  expect_the_invented_probes(
      invented_log("", R"({{"time": "{time}", "sniffer": {{"mac": "00:00:5e:00:53:01"}},
    "client": {{"mac": "{mac}", "signal": [{rssi}, -1]}}, "note": null}})"));
  const ProbeLog cut = log_of(invented_log("", object) + "{\"rssi\": -4\n" + invented_log("", object));
  EXPECT_EQ(std::ssize(cut.probes), 2 * kLogRows);
  EXPECT_THAT(cut.report.warnings, ElementsAre(HasSubstr("log:61: ")));
  EXPECT_THAT(logging(R"({"time": 1710420848, "seen": [{"mac": "02:ab:cd:00:11:22"}]})"),
              RefusedWith("JSON", "jq"));
}

TEST(MisreadLogs, NamesTheFormsThatItDoesNotRead) {
  using namespace std::string_literals;
  EXPECT_THAT(logging("SQLite format 3\0\x10"s), RefusedWith("SQLite", "kismetdb_to_pcap"));
  EXPECT_THAT(logging("\x28\xB5\x2F\xFD"), RefusedWith("zstd -d"));
  EXPECT_THAT(logging("\xD0\xCF\x11\xE0"), RefusedWith(".xls", "Save it as"));
  EXPECT_THAT(logging("PK\x03\x04 cut short"), RefusedWith("damaged"));
  EXPECT_THAT(logging("13:00:02.4 1.0 Mb/s 2437 MHz Probe Request (home) [1.0 Mbit]\n"),
              RefusedWith("tcpdump", "-w"));
  EXPECT_THAT(logging("1 0.000000 02:ab:cd:00:11:22 → Broadcast 802.11 98 Probe Request, SN=1\n"),
              RefusedWith("tshark", "-w"));
  EXPECT_THAT(logging("t\0,\0m\0a\0c\0"s), RefusedWith("UTF-16", "UTF-8"));
  EXPECT_THAT(logging("\xFF\xFEt\0,"s), RefusedWith("UTF-16", "cut short"));
  EXPECT_THAT(logging("<!DOCTYPE html>\n"), RefusedWith("web page"));
}

TEST(MisreadLogs, RefusesWhatIsBeyondTheLimits) {
  const std::string start = invented_log("time,mac\n", "{time},{mac}");
  EXPECT_THAT(logging(start + std::string(kLongestTableLine + 1, 'x')), RefusedWith("log:62", "1 MB"));
  EXPECT_THAT(logging(start + std::string(kMostTableColumns + 1, ',')), RefusedWith("log:62", "columns"));
  EXPECT_THAT(logging("{\"a\":" + std::string(kDeepestNesting, '[')), RefusedWith("nested"));
  EXPECT_EQ(log_of(start + std::string(kLongestTableLine - 1, 'x') + '\n' + start).probes.size(),
            2U * kLogRows);
}

std::string clock_warning(std::initializer_list<std::pair<Time, int>> runs) {
  ClockCheck check;
  for (const auto& [start, probes] : runs) {
    for (int probe = 0; probe < probes; ++probe) check.see(start + 10s * probe);
  }
  return check.warning("day.pcap");
}

TEST(ClockCheck, TellsAnUnsetClockAndARestartFromDamagedFrames) {
  EXPECT_THAT(clock_warning({{Time{20s}, 3}}), testing::AllOf(HasSubstr("not set"), HasSubstr("editcap -t")));
  EXPECT_THAT(clock_warning({{Time{20s}, 50}, {kThursday, 50}}),
              HasSubstr("50 probe requests have dates before"));
  EXPECT_THAT(clock_warning({{Time{20s}, 50}, {Time{20s}, 50}}),
              testing::AllOf(HasSubstr("at probe request 51"), testing::Not(HasSubstr("reordercap"))));
  EXPECT_THAT(clock_warning({{kThursday, 50}, {kThursday, 50}}), HasSubstr("go back at probe request 51"));
  EXPECT_EQ(clock_warning({{kThursday, 50}, {kThursday + 48h, 1}, {Time{}, 1}, {kThursday + 10min, 50}}), "");
}

}  // namespace
}  // namespace ratecount
