#include "sniffer/capture/file_source.hpp"

#include <gmock/gmock.h>
#include <zlib.h>

#include "common/files.hpp"
#include "sniffer/batching/replay_batcher.hpp"
#include "sniffer/pseudonym/pseudonymiser.hpp"
#include "tests/sniffer/frames.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

using testing::HasSubstr;

std::vector<Record> records_of(FileSource& source) {
  Pseudonymiser pseudonymiser(SiteKey::parse(kKeyDigits));
  std::vector<Record> records;
  for (Probe probe; source.next(probe);) records.push_back(*pseudonymiser.record(probe));
  return records;
}

class CaptureFiles : public testing::Test {
 protected:
  /// Each part becomes a gzip member of its own.
  std::string gzipped(const std::vector<std::string>& parts) const {
    for (const std::string& part : parts) {
      gzFile file = gzopen((folder / "packed").c_str(), "ab");
      gzwrite(file, part.data(), static_cast<unsigned>(part.size()));
      gzclose(file);
    }
    return read_file(folder / "packed", "capture");
  }

  std::string error_for(const std::string& content) const {
    return error_of([&] { FileSource source(folder.write("input", content)); });
  }

  TempDir folder;
};

TEST_F(CaptureFiles, AreUnpackedByTheirContentAndShowProgress) {
  const std::string capture = capture_of(5000);
  const std::string packed = gzipped({capture.substr(0, 3), capture.substr(3)});
  FileSource plain(folder.write("plain.gz", capture));
  FileSource unpacked(folder.write("packed.pcap", packed));
  EXPECT_EQ(records_of(unpacked), records_of(plain));
  EXPECT_EQ(unpacked.counts().probes, 5000U);
  EXPECT_EQ(unpacked.warning() + plain.warning(), "");
  EXPECT_EQ(unpacked.input().bytes_read(), packed.size());
  EXPECT_EQ(unpacked.input().size(), packed.size());
}

TEST_F(CaptureFiles, GiveTheirFramesAndAWarningWhenCutShort) {
  const std::string capture = capture_of(1000);
  const std::string packed = gzipped({capture});
  for (const std::string& whole : {capture, packed}) {
    FileSource source(folder.write("cut", whole.substr(0, whole.size() - 30)));
    EXPECT_THAT(records_of(source).size(), testing::AllOf(testing::Gt(980U), testing::Lt(1000U)));
    EXPECT_THAT(source.warning(), HasSubstr("cut short"));
  }
}

TEST_F(CaptureFiles, OfOtherKindsGetTheCauseAndTheRemedy) {
  EXPECT_THAT(error_for(pcap_header(1)), testing::AllOf(HasSubstr("Ethernet"), HasSubstr("type monitor")));
  EXPECT_THAT(error_for(pcap_header(113)), HasSubstr("Linux cooked"));
  EXPECT_THAT(error_for(""), HasSubstr("is empty"));
  EXPECT_THAT(error_for("time,address\n"), HasSubstr("not a pcap"));
  EXPECT_THAT(error_for(pcap_header().substr(0, 10)), HasSubstr("truncated"));
  EXPECT_THAT(error_of([&] { FileSource source(folder.path()); }), HasSubstr("is a folder"));
  EXPECT_THAT(error_of([&] { FileSource source(folder / "absent"); }), HasSubstr("No such file"));
}

TEST_F(CaptureFiles, AreToldFromTextWithoutConsumingIt) {
  const std::string text = "\n\r\r\ntime,address\n";
  InputFile input(folder.write("log.csv", gzipped({text})));
  EXPECT_FALSE(looks_like_capture(input));
  std::string content(100, '\0');
  content.resize(input.read(content));
  EXPECT_EQ(content, text);
}

TEST_F(CaptureFiles, KeepTheirTimesAfter2038) {
  const Time late{std::chrono::sys_days{std::chrono::year{2040} / 1 / 1}};
  FileSource source(folder.write("late", capture_of(1, 1s, late)));
  EXPECT_EQ(records_of(source).at(0).time, late);
}

TEST(FaultyCaptures, LoseNoProbeToChecksumsThatAreAllWrong) {
  const TempDir folder;
  for (const unsigned count : {1U, 5U, 100U}) {
    std::string capture = pcap_header();
    for (unsigned number = 0; number < count; ++number) {
      capture +=
          pcap_packet(kNoon + number * 1s, radiotap(-52, 0x10) + probe_frame(numbered_address(number)));
    }
    FileSource faulty(folder.write("faulty", capture));
    FileSource sound(folder.write("sound", capture_of(count)));
    EXPECT_TRUE(records_of(faulty) == records_of(sound));
    EXPECT_THAT(faulty.warning(), HasSubstr("nearly every checksum is wrong"));
  }
}

TEST(FaultyCaptures, HaveAGapWhereTheyAreUnreadable) {
  std::string capture = capture_of(60);
  for (int second = 60; second < 660; ++second) {
    capture +=
        pcap_packet(kNoon + second * 1s, radiotap() + probe_frame().substr(0, second == 300 ? 99 : 20));
  }
  capture += capture_of(60, 1s, kNoon + 11min).substr(pcap_header().size());
  const TempDir folder;
  FileSource source(folder.write("faulty", capture));
  std::vector<Batch> batches;
  ReplayBatcher batcher([&](Batch&& batch) { batches.push_back(std::move(batch)); });
  for (Probe probe; source.next_heard(probe) == FileSource::Heard::probe;) {
    if (source.after_gap()) batcher.interrupt();
    batcher.add({.time = probe.time, .id = 1});
  }
  batcher.finish();
  ASSERT_EQ(batches.size(), 2U);
  EXPECT_EQ(batches[0].until, kNoon + 59s + 1us);
  EXPECT_GE(batches[1].since, kNoon + 11min);
  EXPECT_THAT(source.warning(), HasSubstr("unreadable"));
}

TEST(KeyFiles, AreCreatedForTheirOwnerAndNeverReplaced) {
  const TempDir folder;
  const SiteKey key = SiteKey::random();
  EXPECT_THAT(error_of([&] { SiteKey::load(folder / "key"); }), HasSubstr("--create-key"));
  key.save(folder / "key");
  EXPECT_THAT(error_of([&] { SiteKey::random().save(folder / "key"); }), HasSubstr("exists"));
  EXPECT_EQ(SiteKey::load(folder / "key").derive("a", 1), key.derive("a", 1));
  EXPECT_EQ(std::filesystem::status(folder / "key").permissions(), std::filesystem::perms{0600});
}

TEST(SameFrames, GiveTheSameRecordsInEveryForm) {
  SKIP_WITHOUT_SHARED_DATA();
  FileSource reference(shared_data("formats/same-frames/radiotap.pcap"));
  const std::vector<Record> all_fields = records_of(reference);
  ASSERT_EQ(all_fields.size(), 600U);

  int forms = 0;
  for (const auto& entry : std::filesystem::directory_iterator(shared_data("formats/same-frames"))) {
    InputFile input(entry.path());
    if (!looks_like_capture(input)) continue;
    ++forms;
    std::vector<Record> expected = all_fields;
    for (Record& record : expected) {
      if (entry.path().stem() == "no-signal") record.signal = 0, record.mhz = 0;
    }
    FileSource source(std::move(input));
    EXPECT_TRUE(records_of(source) == expected) << entry.path();
    if (entry.path().stem() == "with-frames-to-drop") {
      EXPECT_EQ(source.counts(),
                (FrameCounts{.probes = 600, .other_type = 200, .own = 200, .bad_checksum = 200}));
    }
  }
  EXPECT_EQ(forms, 12);
}

}  // namespace
}  // namespace ratecount::test
