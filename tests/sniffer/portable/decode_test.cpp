#include <gtest/gtest.h>

#include "sniffer/decode/remote.hpp"
#include "tests/sniffer/frames.hpp"

namespace ratecount::test {
namespace {

struct Decoded {
  Verdict verdict;
  Probe probe;
  std::string elements;
};

Decoded decoded(const std::string& packet, LinkType link = LinkType::radiotap, std::size_t cut = 0) {
  Probe probe;
  const std::string kept = packet.substr(0, packet.size() - cut);
  const Verdict verdict = decode_packet(link, bytes_of(kept), packet.size(), probe);
  return {verdict, probe, {probe.elements.begin(), probe.elements.end()}};
}

void expect_the_phone(const Decoded& result, int signal = -52, int mhz = 2437) {
  ASSERT_EQ(result.verdict, Verdict::probe);
  EXPECT_EQ(result.probe.address, kPhone);
  EXPECT_EQ(result.probe.signal, signal);
  EXPECT_EQ(result.probe.mhz, mhz);
  EXPECT_EQ(result.probe.sequence, 0x123);
  EXPECT_EQ(result.elements, usual_elements());
}

TEST(Checksum, GivesTheStandardCheckValue) { EXPECT_EQ(frame_checksum(bytes_of("123456789")), 0xCBF43926U); }

TEST(Radiotap, ReadsAPlainHeader) { expect_the_phone(decoded(radiotap() + probe_frame())); }

TEST(Radiotap, AlignsFromTheHeadersStartAndTakesTheFirstSignal) {
  // Two presence words, so the timer needs four bytes of padding; then one antenna's own signal.
  const std::string header =
      hex("0000 2100 2b0000a0 20080000 00000000 0102030405060708 0000 8509a000 cc b001");
  expect_the_phone(decoded(header + probe_frame()));
}

TEST(Radiotap, FindsASignalBehindAVendorNamespace) {
  const std::string header = hex("0000 1e00 080000c0 010000a0 20000000 8509a000 001018 00 0300 eeeeee cc");
  expect_the_phone(decoded(header + probe_frame()));
}

TEST(Radiotap, StopsAtAnUnknownFieldAndStillFindsTheFrame) {
  const std::string header = hex("0000 1600 08000080 010000a0 20000000 8509a000 eecc");
  expect_the_phone(decoded(header + probe_frame()), kUnknownSignal);
}

TEST(Radiotap, TakesTheFrequencyOfTheExtendedChannelField) {
  expect_the_phone(decoded(hex("0000 1400 20000400 cc000000 40010000 3c14 24 11") + probe_frame()), -52,
                   5180);
}

TEST(Radiotap, CountsSignalsThatWereNotMeasuredAsUnknown) {
  FrameCounts counts;
  for (const int signal : {0, -128, 40}) {
    const Decoded result = decoded(radiotap(signal) + probe_frame());
    expect_the_phone(result, kUnknownSignal);
    counts.count(result.verdict, result.probe);
  }
  EXPECT_EQ(counts, (FrameCounts{.probes = 3, .without_signal = 3}));
}

TEST(Radiotap, DropsTheRadiosOwnFrames) {
  EXPECT_EQ(decoded(hex("0000 0a00 00800000 0000") + probe_frame()).verdict, Verdict::own);
  EXPECT_EQ(decoded(hex("0000 0a00 00800000 0000") + beacon_frame()).verdict, Verdict::own);
}

TEST(Radiotap, RefusesHeadersThatDoNotFit) {
  for (const char* header :
       {"0100 0800 00000000", "0000 0400 00000000", "0000 ff00 00000000", "0000 0800 00000080"}) {
    EXPECT_EQ(decoded(hex(header) + probe_frame()).verdict, Verdict::malformed) << header;
  }
}

TEST(Frames, VerifiesAndStripsADeclaredChecksum) {
  std::string packet = radiotap(-52, 0x10) + with_checksum(probe_frame());
  expect_the_phone(decoded(packet));
  packet[radiotap().size() + 12] ^= 1;  // Damage that would make up an address.
  EXPECT_EQ(decoded(packet).verdict, Verdict::unverified);
  EXPECT_EQ(decoded(radiotap(-52, 0x40) + probe_frame()).verdict, Verdict::unverified);
  packet[radiotap().size() + 25] ^= 1;  // The length of an element.
  EXPECT_EQ(decoded(packet).verdict, Verdict::bad_checksum);
}

TEST(Frames, AcceptsAChecksumThatWasZeroedOrCutOff) {
  expect_the_phone(decoded(radiotap(-52, 0x10) + probe_frame() + hex("00000000")));
  for (const std::size_t cut : {1U, 4U}) {
    expect_the_phone(decoded(radiotap(-52, 0x10) + with_checksum(probe_frame()), LinkType::radiotap, cut));
  }
}

TEST(Frames, StripsAnUndeclaredChecksumOnlyIfItIsOne) {
  expect_the_phone(decoded(probe_frame(), LinkType::bare), kUnknownSignal, 0);
  expect_the_phone(decoded(with_checksum(probe_frame()), LinkType::bare), kUnknownSignal, 0);
}

TEST(Frames, SkipsTheHtControlField) {
  std::string frame = probe_frame(kPhone, hex("01020304") + usual_elements());
  frame[1] = '\x80';
  expect_the_phone(decoded(radiotap() + frame));
}

TEST(Frames, CountsAnSsidThatIsNotTextAndSkipsOtherTypes) {
  EXPECT_EQ(decoded(radiotap() + probe_frame(kPhone, hex("0003 fffec0"))).verdict, Verdict::probe);
  EXPECT_EQ(decoded(radiotap() + beacon_frame()).verdict, Verdict::other_type);
  EXPECT_EQ(decoded(radiotap() + hex("d400 0000 020000000001")).verdict, Verdict::other_type);
  EXPECT_EQ(decoded(radiotap() + probe_frame().substr(0, 23)).verdict, Verdict::malformed);
}

std::string prism_header(bool big_endian, std::uint32_t transmitted = 0) {
  const auto word = [&](std::uint32_t value) {
    const std::string bytes = little(value, 4);
    return big_endian ? std::string(bytes.rbegin(), bytes.rend()) : bytes;
  };
  std::string header = word(0x44) + word(144) + std::string(16, '\0');
  for (const std::uint32_t value :
       {0U, 0U, 6U, 30U, 0U, static_cast<std::uint32_t>(-52), 0U, 2U, transmitted, 0U}) {
    header += word(0x44) + hex(big_endian ? "0000 0004" : "0000 0400") + word(value);
  }
  return header;
}

TEST(Prism, ReadsBothByteOrders) {
  for (const bool big_endian : {false, true}) {
    expect_the_phone(decoded(prism_header(big_endian) + probe_frame(), LinkType::prism));
    EXPECT_EQ(decoded(prism_header(big_endian, 1) + probe_frame(), LinkType::prism).verdict, Verdict::own);
  }
}

TEST(Avs, TakesOnlySignalsInDbmAndIsFoundUnderPrismsLinkType) {
  const auto header = [](const std::string& signal_type) {
    return hex("80211001 00000040") + std::string(20, '\0') + hex("00000006") + std::string(12, '\0') +
           hex(signal_type + "ffffffcc") + std::string(12, '\0');
  };
  expect_the_phone(decoded(header("00000002") + probe_frame(), LinkType::avs));
  expect_the_phone(decoded(header("00000002") + probe_frame(), LinkType::prism));
  expect_the_phone(decoded(header("00000003") + probe_frame(), LinkType::avs), kUnknownSignal);
}

TEST(Ppi, ReadsItsCommonFieldOrAnInnerRadiotapHeader) {
  const auto header = [](const std::string& flags) {
    return hex("0001 2800 69000000 6300 0100 ee000000 0200 1400 0000000000000000" + flags +
               "0200 8509 a000 0000 cc 9c");
  };
  expect_the_phone(decoded(header("0000") + probe_frame(), LinkType::ppi));
  expect_the_phone(decoded(header("0100") + with_checksum(probe_frame()), LinkType::ppi));
  EXPECT_EQ(decoded(header("0500") + with_checksum(probe_frame()), LinkType::ppi).verdict,
            Verdict::unverified);
  expect_the_phone(decoded(hex("0000 0800 7f000000") + radiotap() + probe_frame(), LinkType::ppi));
  EXPECT_EQ(decoded(hex("0000 0800 01000000") + probe_frame(), LinkType::ppi).verdict, Verdict::malformed);
}

Decoded from_tzsp(const std::string& datagram) {
  Probe probe;
  const Verdict verdict = decode_tzsp(bytes_of(datagram), probe);
  return {verdict, probe, {probe.elements.begin(), probe.elements.end()}};
}

TEST(Tzsp, ReadsTagsOrTheInnerHeader) {
  expect_the_phone(from_tzsp(hex("0100 0012 00 0a01cc 0c0102 110100 120106 01") + probe_frame()));
  expect_the_phone(from_tzsp(hex("0100 007e 01") + radiotap() + probe_frame()));
  EXPECT_EQ(from_tzsp(hex("0100 0012 110101 01") + probe_frame()).verdict, Verdict::unverified);
  EXPECT_EQ(from_tzsp(hex("0104 0000")).verdict, Verdict::other_type);
  EXPECT_EQ(from_tzsp(hex("0100 0001 01") + probe_frame()).verdict, Verdict::malformed);
  EXPECT_EQ(from_tzsp(hex("0100 0012 0a05cc")).verdict, Verdict::malformed);
}

TEST(HostapdEvents, AreReadWithOrWithoutTheFrame) {
  std::vector<std::uint8_t> frame;
  Probe probe;
  const std::string event = "<3>RX-PROBE-REQUEST sa=da:a1:19:0b:2c:3d signal=-52";
  ASSERT_EQ(decode_hostapd_event(event + " buf=40000000ffffffffffffdaa1190b2c3dffffffffffff3012010102", frame,
                                 probe),
            Verdict::probe);
  EXPECT_EQ(probe.sequence, 0x123);
  EXPECT_EQ(probe.signal, -52);
  EXPECT_EQ(probe.elements.size(), 3U);

  ASSERT_EQ(decode_hostapd_event("IFNAME=wlan0 " + event, frame, probe), Verdict::probe);
  EXPECT_EQ(probe.address, kPhone);
  EXPECT_EQ(probe.signal, -52);
  EXPECT_EQ(probe.sequence, kUnknownSequence);
  EXPECT_TRUE(probe.elements.empty());

  EXPECT_EQ(decode_hostapd_event("<3>WPS-ENROLLEE-SEEN name " + event, frame, probe), Verdict::other_type);
  EXPECT_EQ(decode_hostapd_event("<3>RX-PROBE-REQUEST sa=da:a1:19 signal=-52", frame, probe),
            Verdict::malformed);
}

TEST(UbusLines, AreReadWithASignedOrUnsignedSignal) {
  Probe probe;
  for (const std::string signal : {"-52", "4294967244"}) {
    const std::string line =
        R"({ "probe": {"address":"da:a1:19:0b:2c:3d","target":"ff:ff:ff:ff:ff:ff","signal":)" + signal +
        R"(, "freq" : 2437,"ht_capabilities":{"ht_capabilities_info":429}} })"
        "\r";
    ASSERT_EQ(decode_ubus_line(line, probe), Verdict::probe);
    EXPECT_EQ(probe.address, kPhone);
    EXPECT_EQ(probe.signal, -52);
    EXPECT_EQ(probe.mhz, 2437);
  }
  ASSERT_EQ(decode_ubus_line(R"({"probe":{"address":"da:a1:19:0b:2c:3d"}})", probe), Verdict::probe);
  EXPECT_EQ(probe.signal, kUnknownSignal);
  EXPECT_EQ(decode_ubus_line(R"({ "auth": {"address":"da:a1:19:0b:2c:3d"} })", probe), Verdict::other_type);
  EXPECT_EQ(decode_ubus_line(R"({ "probe": {"address":"da:a1:19:0b:2c:3d","sig)", probe), Verdict::malformed);
  EXPECT_EQ(decode_ubus_line("Command failed: Not found", probe), Verdict::malformed);
}

}  // namespace
}  // namespace ratecount::test
