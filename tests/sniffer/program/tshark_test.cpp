// tshark's reading of a frame is the right one.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "common/files.hpp"
#include "sniffer/capture/file_source.hpp"
#include "sniffer/decode/remote.hpp"
#include "tests/sniffer/program/datagrams.hpp"
#include "tests/sniffer/program/sniffer_run.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

std::string tshark_fields(const std::filesystem::path& capture, const std::string& filter,
                          const Command& fields, const Command& options = {}) {
  Command command{"tshark", "-nr",      capture,         "-o", "wlan.check_checksum:TRUE", "-Y",
                  filter,   "-Tfields", "-Eoccurrence=f"};
  command.insert(command.end(), options.begin(), options.end());
  for (const std::string& field : fields) command.push_back("-e" + field);
  return run_or_throw(command);
}

Command aruba_rules(int format) {
  return {"-d", "udp.port==37008,aruba_erm", "-d", fmt::format("aruba_erm.type,aruba_erm_type{}", format)};
}

TEST(PublicCaptures, AreReadAsTsharkReadsThem) {
  SKIP_WITHOUT_SHARED_DATA();
  Command merge{"mergecap", "-a", "-w"};
  const TempDir folder;
  merge.push_back(folder / "all.pcapng");
  std::string ours;
  std::uint64_t frames = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(shared_data("formats/public"))) {
    if (entry.path().extension() != ".pcap") continue;
    merge.push_back(entry.path());
    FileSource source(entry.path());
    for (Probe probe; source.next(probe);) {
      const auto micros = probe.time.time_since_epoch().count();
      ours += fmt::format("{}\t{}.{:06}000\t{:02x}\t{}\t{}\t{}\n", frames + source.counts().frames(),
                          micros / 1'000'000, micros % 1'000'000, fmt::join(probe.address, ":"), probe.signal,
                          probe.mhz, probe.sequence);
    }
    EXPECT_EQ(source.counts().malformed, 0U) << entry.path();
    frames += source.counts().frames();
  }
  run_or_throw(merge);
  EXPECT_EQ(line_count(ours), 12U);
  EXPECT_EQ(ours, tshark_fields(folder / "all.pcapng", "wlan.fc.type_subtype == 4",
                                {"frame.number", "frame.time_epoch", "wlan.ta", "radiotap.dbm_antsignal",
                                 "radiotap.channel.freq", "wlan.seq"}));
}

TEST(PcapngFiles, ThatMixLinkTypesGetARemedy) {
  const TempDir folder;
  run_or_throw({"mergecap", "-w", folder / "mixed.pcapng", folder.write("wifi.pcap", capture_of(1)),
                folder.write("wire.pcap", pcap_header(1) + pcap_packet(kNoon, std::string(60, '\0')))});
  const Finished result = run(sniffer({"--read", folder / "mixed.pcapng", "--print"}));
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("frame.interface_id"));
}

/// A raw IPv4 packet to TZSP's usual port.
std::string udp_packet(const std::string& payload) {
  const auto length = [&](std::size_t headers) {
    return hex(fmt::format("{:04x}", headers + payload.size()));
  };
  return hex("4500") + length(28) + hex("0000 0000 4011 0000 7f000001 7f000001 9090 9090") + length(8) +
         hex("0000") + payload;
}

TEST(TzspDatagrams, AreReadAsTsharkReadsThem) {
  const std::vector<std::string> datagrams{
      hex("0104 0000"),
      hex("0100 0012 0a01cc 110100 120106 01") + beacon_frame(),
      hex("0100 0012 0a01cc 110101 120106 01") + probe_frame(numbered_address(1)),
      hex("0100 0012 00 0a01b5 0c0102 110100 120124 01") + probe_frame(),
      hex("0100 007e 01") + radiotap(-61) + probe_frame(),
  };
  const TempDir folder;
  std::string capture = pcap_header(101);
  for (const std::string& datagram : datagrams) capture += pcap_packet(kNoon, udp_packet(datagram));
  EXPECT_EQ(tshark_fields(folder.write("tzsp.pcap", capture),
                          "wlan.fc.type_subtype == 4 && !(tzsp.wlan.status.fcs_err == 1)",
                          {"wlan.ta", "wlan.seq", "tzsp.wlan.signal", "tzsp.wlan.channel",
                           "radiotap.dbm_antsignal", "radiotap.channel.freq"}),
            "da:a1:19:0b:2c:3d\t291\t-75\t36\t\t\nda:a1:19:0b:2c:3d\t291\t\t\t-61\t2437\n");

  const std::uint16_t port = free_port();
  Process process(sniffer({"--tzsp", fmt::format("127.0.0.1:{}", port), "--sender", "127.0.0.1", "--print"}));
  ASSERT_TRUE(process.wait_for_output("listening"));
  send_datagram("127.0.0.1", port, datagrams.back(), "127.0.0.2");  // Not where it was told to listen.
  for (const std::string& datagram : datagrams) send_datagram("127.0.0.1", port, datagram);
  ASSERT_TRUE(wait_until([&] { return line_count(process.out()) >= 2; }));
  EXPECT_EQ(process.stop(), 0);
  EXPECT_THAT(process.out(), testing::ContainsRegex(R"("rssi":-75,"mhz":5180,.*"rssi":-61,"mhz":2437,)"));
  EXPECT_THAT(process.err(), HasSubstr("5 frames: 2 probe requests"));
}

/// Our reading of the datagrams, and tshark's with the given rules for TZSP's usual port.
void expect_same_reading(Verdict (*decode)(Bytes, Probe&), const std::vector<std::string>& datagrams,
                         const Command& rules, std::size_t probes) {
  const TempDir folder;
  std::string capture = pcap_header(101);
  std::string ours;
  for (const std::string& datagram : datagrams) {
    capture += pcap_packet(kNoon, udp_packet(datagram));
    if (Probe probe; decode(bytes_of(datagram), probe) == Verdict::probe) {
      EXPECT_EQ(std::string(probe.elements.begin(), probe.elements.end()), usual_elements());
      const int channel = (probe.mhz - (probe.mhz < 5000 ? 2407 : 5000)) / 5;
      ours += fmt::format("{:02x}\t{}\t{}\t{}\n", fmt::join(probe.address, ":"), probe.sequence, probe.signal,
                          channel);
    }
  }
  EXPECT_EQ(line_count(ours), probes);
  EXPECT_EQ(ours,
            tshark_fields(
                folder.write("stream.pcap", capture),
                "wlan.fc.type_subtype == 4 && wlan.fcs.status == 1 && !(peekremote.flags.has_crc_error == 1)",
                {"wlan.ta", "wlan.seq", "wlan_radio.signal_dbm", "wlan_radio.channel"}, rules));
}

TEST(CiscoDatagrams, AreReadAsTsharkReadsThem) {
  const std::string frame = with_checksum(probe_frame());
  expect_same_reading(
      decode_cisco,
      {peek_version2(frame, -61, 6, 2437), peek_version2(frame, -75, 36, 0),
       peek_version2(frame, -61, 6, 0, 0x02), peek_version2(with_checksum(beacon_frame()), -40, 6, 0),
       peek_version2(probe_frame() + "junk", -40, 6, 0), peek_without_magic(frame, -48, 11),
       peek_without_magic(frame, -48, 11, 0x02)},
      {"-d", "udp.port==37008,peekremote"}, 3);
}

// tshark 4.0 does not know version 3, so it reads the radiotap packet that the 13 bytes are put in front of.
TEST(CiscoDatagrams, OfVersion3HoldRadiotap) {
  const auto decode = [](Bytes packet, Probe& probe) {
    static std::string datagram;
    datagram = hex("00ffabcd 03 0000000d 00000000") + std::string(packet.begin(), packet.end());
    return decode_cisco(bytes_of(datagram), probe);
  };
  expect_same_reading(decode, {radiotap(-61, 0x10) + with_checksum(probe_frame())}, aruba_rules(6), 1);
}

TEST(ArubaDatagrams, AreReadAsTsharkReadsThem) {
  const std::string frame = with_checksum(probe_frame());
  // The second has the fields whose presence word, 127, is also a link type in PPI.
  const std::string seven_fields = hex("0000 1a00 7f000000 0102030405060708 10 02 3c14 4001 0000 b5 a0");
  expect_same_reading(decode_aruba,
                      {radiotap(-61, 0x10) + frame, radiotap(-61, 0x10) + with_checksum(beacon_frame()),
                       seven_fields + frame},
                      aruba_rules(6), 2);
  const std::string ppi = hex("0000 2000 69000000 0200 1400 0000000000000000 0100 0200 8509 a000 0000 c3 a0");
  expect_same_reading(decode_aruba, {ppi + frame, ppi + probe_frame() + "junk"}, aruba_rules(4), 1);
  expect_same_reading(decode_aruba, {peek_version2(frame, -75, 36, 5180)}, aruba_rules(5), 1);
}

}  // namespace
}  // namespace ratecount::test
