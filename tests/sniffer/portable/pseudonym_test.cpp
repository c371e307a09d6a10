#include <gmock/gmock.h>

#include "schemas/batch_writer.hpp"
#include "schemas/kind.hpp"
#include "sniffer/pseudonym/pseudonymiser.hpp"
#include "tests/sniffer/frames.hpp"

namespace ratecount::test {
namespace {

using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

Record record_at(Time time, Duration rotate_at = kDefaultRotateAt) {
  return *Pseudonymiser(SiteKey::parse(kKeyDigits), rotate_at).record({.time = time, .address = kPhone});
}

// The digests were worked out apart from this code, with Python's BLAKE2b and a SipHash written from its
// paper.
TEST(Pseudonyms, AreTheSameOnEveryMachine) {
  const std::string packet = radiotap() + probe_frame();
  Probe probe{.time = kMidnight + 3h + 250ms};
  ASSERT_EQ(decode_packet(LinkType::radiotap, bytes_of(packet), packet.size(), probe), Verdict::probe);
  Pseudonymiser pseudonymiser(SiteKey::parse(kKeyDigits));
  const Record record = *pseudonymiser.record(probe);
  EXPECT_EQ(record, (Record{probe.time, 0x735fa4237aa50d08, 0x06230ba2fd5d2170, record.kind, 2437, 0x123, -52,
                            true}));
  EXPECT_EQ(record.kind, 0xa25f9450d0000000U);
  EXPECT_EQ(model_of(record.kind), model_of(0xa25f9450d3bace64U)) << "as sniffers of version 0.1 send it";
  EXPECT_EQ(pseudonymiser.key_id(), 0x34379448U);

  std::string json;
  append_record(json, record);
  EXPECT_THAT(json, StartsWith(R"({"t":1710385200.250000,"id":"735fa4237aa50d08",)"));
}

TEST(Pseudonyms, RotateDailyAndCarryTheOldOneForTheOverlap) {
  const Time rotation = kMidnight + 3h;
  const Record before = record_at(rotation - 1us);
  const Record after = record_at(rotation);
  EXPECT_EQ(before.id, record_at(rotation - 24h).id);
  EXPECT_EQ(before.previous_id, 0U);
  EXPECT_NE(after.id, before.id);
  EXPECT_EQ(after.previous_id, before.id);
  EXPECT_EQ(record_at(rotation + kRotationOverlap - 1us).previous_id, before.id);
  EXPECT_EQ(record_at(rotation + kRotationOverlap).previous_id, 0U);
  EXPECT_EQ(record_at(rotation - 1us, 22h).id, record_at(rotation, 22h).id);
}

TEST(Pseudonyms, FollowTheTimeOfCaptureInAnyOrder) {
  Pseudonymiser pseudonymiser(SiteKey::parse(kKeyDigits));
  for (const Time time : {kNoon, kNoon - 48h, Time{}, kNoon}) {
    EXPECT_EQ(pseudonymiser.record({.time = time, .address = kPhone}), record_at(time));
  }
}

TEST(Pseudonyms, CannotBeMatchedWithoutTheKey) {
  Pseudonymiser ours(SiteKey::parse(kKeyDigits));
  Pseudonymiser theirs(SiteKey::random());
  EXPECT_NE(theirs.record({.time = kNoon, .address = kPhone})->id, record_at(kNoon).id);
  EXPECT_NE(theirs.kind(bytes_of(usual_elements())), ours.kind(bytes_of(usual_elements())));
  EXPECT_NE(theirs.key_id(), ours.key_id());
  EXPECT_NE(Pseudonymiser(SiteKey::parse(kKeyDigits), 4h).key_id(), ours.key_id());
}

TEST(Kinds, DoNotChangeWithBandOrState) {
  const Pseudonymiser pseudonymiser(SiteKey::random());
  const auto stable = [&](const char* elements) { return pseudonymiser.kind(bytes_of(hex(elements))); };
  const std::uint64_t usual = stable("010102 320130 2d062d011bffff00 7f020400 ff022301");
  EXPECT_EQ(stable("01010c 2d066f091bffff00 7f020400 bf0132 ff022301"), usual) << "on 5 GHz";
  EXPECT_EQ(stable("010102 320130 2d062d011bff0000 7f020400 ff022301 dd040050f208"), usual) << "asleep";
  EXPECT_NE(stable("010102 320130 2d062d0117ffff00 7f020400 ff022301"), usual);
  EXPECT_NE(stable("010102 320130 2d062d011bffff00 7f020408 ff022301"), usual);
  EXPECT_NE(stable("010102 320130 2d062d011bffff00 7f020400"), usual);
}

TEST(Kinds, DependOnCapabilitiesButNotOnNetworkOrChannel) {
  const Pseudonymiser pseudonymiser(SiteKey::random());
  const auto kind = [&](const char* elements) { return pseudonymiser.kind(bytes_of(hex(elements))); };
  const std::uint64_t usual = kind("0000 010102 030101 dd050050f20811 ff022301 6b0101");
  EXPECT_EQ(kind("00026162 010102 dd060050f2082233 ff03230405 6b020203"), usual);
  EXPECT_EQ(kind("0000 010102 030101 dd050050f20811 ff022301 6b0101 2d1a00"), usual) << "a cut element";
  EXPECT_NE(kind("0000 010102 030101 dd050050f20811 ff022401 6b0101"), usual) << "another extension";
  EXPECT_EQ(kind("00026162 030101"), 0U);
  EXPECT_NE(pseudonymiser.kind(bytes_of(std::string(9000, '\x7f'))), 0U);
}

TEST(SequenceNumbers, CanBeLeftOutWithoutAnyOtherChange) {
  Pseudonymiser pseudonymiser(SiteKey::random());
  const Probe probe{.time = kNoon, .address = kPhone, .signal = -52, .sequence = 7};
  Record expected = pseudonymiser.record(probe).value();
  EXPECT_EQ(expected.sequence, 7);
  pseudonymiser.leave_out_sequence_numbers();
  expected.sequence = kUnknownSequence;
  EXPECT_EQ(pseudonymiser.record(probe), expected);
}

TEST(SiteKeys, AreNeverQuotedInErrors) {
  EXPECT_EQ(SiteKey::parse(" " + std::string(kKeyDigits) + "\r\n").derive("a", 1),
            SiteKey::parse(kKeyDigits).derive("a", 1));
  for (const std::string& text :
       {std::string(kKeyDigits.substr(1)), std::string(kKeyDigits.substr(1)) + "g"}) {
    const std::string error = error_of([&] { SiteKey::parse(text); });
    EXPECT_THAT(error, HasSubstr("--create-key"));
    EXPECT_THAT(error, Not(HasSubstr("0a0b")));
  }
}

constexpr MacAddress kPrinter{0xDC, 0xFB, 0x48, 0x08, 0xBE, 0x04};
constexpr MacAddress kSameVendor{0xDC, 0xFB, 0x48, 0xFF, 0xFF, 0xFF};

IgnoreList list_of(std::string_view text) {
  IgnoreList list;
  list.add_lines(text, "ignore.txt");
  return list;
}

TEST(IgnoreLists, ReadTheUsualSpellingsOfAnAddress) {
  for (const char* line :
       {"dc:fb:48:08:be:04", "DC-FB-48-08-BE-04", "dcfb.4808.be04", "DCFB4808BE04", "dcfb48-08be04",
        "dc:fb:48:8:be:4", "dc fb 48 08 be 04", "  dc:fb:48:08:be:04  # printer",
        "\"dc:fb:48:08:be:04\",facade,2024-03-14", "printer 192.168.100.200 dc:fb:48:08:be:04",
        "facade dc:fb:48:08:be:04", "11:22:33:44:55:66, dc:fb:48:08:be:04",
        "\u201Cdc:fb:48:08:be:04\u201D\u00A0", "; old\r\n\r\n// older\rdc:fb:48:08:be:04\r\n"}) {
    const IgnoreList list = list_of(line);
    EXPECT_TRUE(list.contains(kPrinter)) << line;
    EXPECT_FALSE(list.contains(kSameVendor)) << line;
    EXPECT_FALSE(list.contains({0xFA, 0xCA, 0xDE, 0, 0, 0})) << line;
    EXPECT_FALSE(list.contains({0x20, 0x24, 0x03, 0x14, 0, 0})) << line;
  }
}

TEST(IgnoreLists, ReadTheUsualSpellingsOfAPrefix) {
  for (const char* line :
       {"dc:fb:48", "DC-FB-48   (hex)  Intel", "DCFB48", "DCFB48 Intel", "dc:fb:48:*",
        "dc:fb:48:", "dc:fb:48:XX:XX:XX", "dc:fb:48:12:00:00/24", "dc:fb:48:08:be:04\ndc:fb:48\ndc:fb:48:01",
        "11:22:33, dc:fb:48", "Intel dc:fb:48"}) {
    const IgnoreList list = list_of(line);
    EXPECT_TRUE(list.contains(kPrinter) && list.contains(kSameVendor)) << line;
    EXPECT_FALSE(list.contains({0xDC, 0xFB, 0x49, 0, 0, 0})) << line;
  }
  EXPECT_TRUE(list_of("dc:fb:48:00:00:00/28").contains(kPrinter));
  EXPECT_FALSE(list_of("dc:fb:48:00:00:00/28").contains(kSameVendor));
}

TEST(IgnoreLists, NameTheLineOfAMistakeButNotItsText) {
  for (const std::string line :
       {"dc:fb:48:08:be:0g", "dc:fb", "dc:fb:48:08:be:04:11", "dc:fb:48:00:00:00/8", "printer", "dc:fb:4",
        "dcfb4808be0", "11:22:33:44:55:66 dc:fb:48:08:be:O4"}) {
    const std::string error = error_of([&] { list_of("# ours\r\n11:22:33\r\n" + line); });
    EXPECT_THAT(error, StartsWith("ignore.txt:3: ")) << line;
    EXPECT_THAT(error, Not(HasSubstr("fb")));
  }
}

TEST(IgnoreLists, LeaveDevicesOutOneByOneAndCountThem) {
  Pseudonymiser pseudonymiser(SiteKey::random(), kDefaultRotateAt, list_of("dc:fb:48:08:be:04"));
  EXPECT_FALSE(pseudonymiser.record({.address = kPrinter}));
  EXPECT_FALSE(pseudonymiser.record({.address = kSameVendor}).value().local);
  EXPECT_EQ(pseudonymiser.ignored(), 1U);
}

}  // namespace
}  // namespace ratecount::test
