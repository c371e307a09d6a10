#include "processor/tools/tables/probe_log.hpp"

#include "sniffer/capture/file_source.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/paths.hpp"
#include "tests/tools/tables/checks.hpp"

namespace ratecount {
namespace {

using namespace std::chrono_literals;

constexpr MacAddress kLoggedAddress{0x02, 0xAB, 0xCD, 0x00, 0x11, 0x22};

template <class AnyProbe = Probe>
auto fields_of(const AnyProbe& probe) {
  return std::tuple(probe.time, probe.address, int{probe.signal}, probe.mhz, probe.sequence);
}

TEST(ProbeLog, TsharksExportEqualsItsCapture) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::filesystem::path folder = test::shared_data("formats/same-frames");
  InputFile file(folder / "tshark-export.csv");
  const ProbeLog log = read_probe_log(file);
  ASSERT_EQ(log.probes.size(), 600U);
  FileSource capture(folder / "radiotap.pcap");
  for (const LoggedProbe& logged : log.probes) {
    Probe captured;
    ASSERT_TRUE(capture.next(captured));
    EXPECT_EQ(fields_of(logged), fields_of(captured));
  }
}

TEST(ProbeLog, ReadsTheLogsOfCommonTools) {
  for (const char* text : {
           "2024-03-14T13:54:08\t02:ab:cd:00:11:22\tAcme, Inc.\t\"my; net\t-43\n",
           "1710420848,02:ab:cd:00:11:22,Acme, Inc.,-5,-43\n",
           "\"1710420848\" \"02-AB-CD-00-11-22\" \"a net\" \"-43\"\n",
           "02abcd001122;14.03.2024;13:54:08;-43\n",
           "1710420848\tff:ff:ff:ff:ff:ff\t02:ab:cd:00:11:22\t-43,-45,-47\n",
           ("frame.time,wlan.da,wlan.sa,radiotap.dbm_antsignal\n"
            "Mar 14, 2024 13:54:08.000000000 CET,ff:ff:ff:ff:ff:ff,02:ab:cd:00:11:22,-43,-45\n"),
           "Probes\n\nMAC Address;RSSI (dBm);Timestamp\n02ab.cd00.1122;-43,0;1710420848,000\n",
           "time,mac,ssid,signal\n1710420848,02:ab:cd:00:11:22,a,b,-43 dBm\n",
           "time,ap_mac,sta_mac,rssi_value\n1710420848,00:00:5e:00:53:01,02:ab:cd:00:11:22,-43\n",
           "3/14/2024 1:54:08 PM 02:ab:cd:00:11:22 -43\n",
           "2024-03-14 7:54:08 AM -0500 02:ab:cd:00:11:22 -43\n",
           "date time mac rssi\n2024-03-14 12:54:08 UTC 02:ab:cd:00:11:22 -43\n",
           "date,time,mac,AM/PM,rssi,tz\n2024-03-14,9:54:08,02:ab:cd:00:11:22,pm,-43,Asia/Tokyo\n",
           "time,wing,mac,rssi\n2024-03-14 13:54:08,WEST,02:ab:cd:00:11:22,-43\n",
           "time,mac,rssi\n45365.57925926,02:ab:cd:00:11:22,-43\n",
           ("time,type,mac,rssi\n1710420847,Beacon,00:00:5e:00:53:01,-40\n"
            "1710420848,random,02:ab:cd:00:11:22,-43\n"),
       }) {
    const ProbeLog log = parse_probe_log(text, "log", {"Europe/Prague"});
    ASSERT_EQ(log.probes.size(), 1U) << text;
    EXPECT_EQ(fields_of(log.probes[0]), fields_of({kThursday, kLoggedAddress, -43})) << text;
    EXPECT_EQ(log.bad_rows, 0U) << text;
  }
}

TEST(ProbeLog, SortsTheProbesAndCountsEveryOtherRow) {
  const ProbeLog log = parse_probe_log(
      "time,mac,channel,seq,wlan.fc.type_subtype,wlan.fcs.status\n"
      "1710420849,02:ab:cd:00:11:22,6,7,0x0004,1\n"
      "1710420850,02:ab:cd:00:11:22,6,8,0x0008,1\n"
      "1710420851,02:ab:cd:00:11,6,9,4,1\n"
      "soon,02:ab:cd:00:11:22,6,9,4,1\n"
      "1710420852,02:ab:cd:00:11:22,6,9,4,0\n"
      "1710420848,02:ab:cd:00:11:22,36,5000,Probe Request,\n",
      "log");
  ASSERT_EQ(log.probes.size(), 2U);
  EXPECT_EQ(fields_of(log.probes[0]), fields_of({kThursday, kLoggedAddress, kUnknownSignal, 5180}));
  EXPECT_EQ(fields_of(log.probes[1]), fields_of({kThursday + 1s, kLoggedAddress, kUnknownSignal, 2437, 7}));
  EXPECT_EQ(log.other_frames, 1U);
  EXPECT_EQ(log.bad_rows, 3U);
  EXPECT_THAT(log.report.warnings, testing::ElementsAre(testing::StartsWith("log:4: ")));
}

TEST(ProbeLog, AQuoteInANetworksNameSwallowsNoRows) {
  const std::string rows =
      "1710420848,02:ab:cd:00:11:22,\"open,-43\n"
      "1710420849,02:ab:cd:00:11:22,x,-43\n"
      "1710420850,02:ab:cd:00:11:22,close\",-43\n";
  EXPECT_EQ(parse_probe_log(rows, "log").probes.size(), 3U);
  EXPECT_EQ(parse_probe_log("time,mac,ssid,rssi\n" + rows, "log").probes.size(), 3U);
}

TEST(ProbeLog, ErrorsGiveTheRemedyAndNoAddress) {
  for (const auto& [text, remedy] : std::initializer_list<std::pair<const char*, const char*>>{
           {"2024-03-14T13:54:08\t02:ab:cd:00:11:22\n", "--timezone"},
           {"time,mac\n02:ab:cd:00:11:22,1710420848\n", "log:2"},
           {"No.,Time,Source\n1,0.000000,02:ab:cd:00:11:22\n", "frame.time_epoch"},
           {"time,mac\n40000.5,02:ab:cd:00:11:22\n40060.5,02:ab:cd:00:11:22\n", "frame.time_epoch"},
           {"time,mac\n600,02:ab:cd:00:11:22\n", "frame.time_epoch"},
           {"time,heard_by,seen\n1710420848,00:00:5e:00:53:01,02:ab:cd:00:11:22\n", "several columns"},
           {"02:ab:cd:00:11:22\n", "time,mac,rssi"},
       }) {
    const auto read = [text = text] { parse_probe_log(text, "log"); };
    EXPECT_THAT(read, testing::ThrowsMessage<UserError>(testing::AllOf(
                          testing::HasSubstr(remedy), testing::Not(testing::HasSubstr("ab:cd")))));
  }
}

}  // namespace
}  // namespace ratecount
