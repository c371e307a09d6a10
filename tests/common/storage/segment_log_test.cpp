#include "common/storage/segment_log.hpp"

#include <gmock/gmock.h>

#include <set>
#include <thread>

#include "common/error.hpp"
#include "common/files.hpp"
#include "common/storage/format.hpp"
#include "tests/common/storage/faults.hpp"
#include "tests/support/log_capture.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::ThrowsMessage;
using Entries = std::vector<std::string>;

class SegmentLogTest : public testing::Test {
 protected:
  static Entries entries(SegmentLog& log, EntryNumber from = 0) {
    Entries found;
    log.read(from, [&](EntryNumber, std::string_view bytes) {
      found.emplace_back(bytes);
      return true;
    });
    return found;
  }

  static EntryNumber add(SegmentLog& log, const Entries& contents) {
    for (const std::string& content : contents) EXPECT_FALSE(log.append(content).error);
    return log.last();
  }

  std::set<std::filesystem::path> files() const {
    return {std::filesystem::directory_iterator(folder_), std::filesystem::directory_iterator()};
  }

  std::string on_disk() const {
    std::string bytes;
    for (const auto& file : files()) bytes += read_file(file, "segment");
    return bytes;
  }

  /// Leaves `bytes` as the only segment.
  void plant(std::string_view bytes) const {
    std::filesystem::remove_all(folder_);
    temp_.write("log/0000000000000000001.log", bytes);
  }

  std::string segment_of(const Entries& contents) const {
    SegmentLog log(folder_);
    add(log, contents);
    return on_disk();
  }

  LogCapture logs_;
  TempDir temp_;
  std::filesystem::path folder_ = temp_ / "log";
};

TEST_F(SegmentLogTest, ReadsFromAnyNumberAcrossSegmentsAndStopsOnRequest) {
  SegmentLog log(folder_, {.segment_bytes = 60});
  EXPECT_EQ(add(log, {"a", "", "c", "d", "e"}), 5U);
  EXPECT_EQ(files().size(), 3U);
  EXPECT_THAT(entries(log, 2), ElementsAre("", "c", "d", "e"));
  EXPECT_EQ(log.stats().bytes, on_disk().size());
  EXPECT_EQ(log.oldest_segment_end(), 2U);

  EntryNumber reached = 0;
  log.read(0, [&](EntryNumber number, std::string_view) { return (reached = number) < 3; });
  EXPECT_EQ(reached, 3U);
  EXPECT_EQ(log.stats().damaged, 0U);
}

TEST_F(SegmentLogTest, OnlyItsOwnerCanReadIt) {
  segment_of({"a"});
  using std::filesystem::perms;
  EXPECT_EQ(std::filesystem::status(folder_).permissions(), perms::owner_all);
  EXPECT_EQ(std::filesystem::status(*files().begin()).permissions(), perms::owner_read | perms::owner_write);
}

TEST_F(SegmentLogTest, SurvivesKill9WithoutSync) {
  run_until_killed([&] {
    SegmentLog log(folder_);
    add(log, {"a", "b"});
    kill_9();
  });
  SegmentLog log(folder_);
  EXPECT_THAT(entries(log), ElementsAre("a", "b"));
}

TEST_F(SegmentLogTest, ReleasedEntriesLeaveTheDiskEvenIfLaterOnesShareTheirSegment) {
  SegmentLog log(folder_, {.segment_bytes = 100});
  const EntryNumber through = add(log, {"secret1", "secret2", "secret3", "secret4"});
  add(log, {"kept"});
  log.roll();
  EXPECT_FALSE(log.release(through));
  EXPECT_THAT(on_disk(), Not(HasSubstr("secret")));
  EXPECT_EQ(log.stats().bytes, on_disk().size());
  SegmentLog reopened(folder_);
  EXPECT_THAT(entries(reopened), ElementsAre("kept"));
}

TEST_F(SegmentLogTest, NumbersRiseAcrossRestartsEvenAfterFailuresAndFullRelease) {
  EntryNumber highest = 0;
  for (int run = 0; run < 4; ++run) {
    SegmentLog log(folder_);
    EXPECT_GT(add(log, {"secret"}), highest);
    const FullDisk full;
    for (int i = 0; i < 5; ++i) highest = log.append("lost").number;
    log.roll();
    EXPECT_FALSE(log.release(highest));
    EXPECT_THAT(on_disk(), Not(HasSubstr("secret")));
    EXPECT_EQ(files().size(), 1U);
    EXPECT_EQ(log.oldest_segment_end(), std::nullopt);
  }
  std::filesystem::remove_all(folder_);
  SegmentLog log(folder_, {.start_after = highest});
  EXPECT_GT(add(log, {"a"}), highest);
}

TEST_F(SegmentLogTest, ACutAtAnyByteKeepsTheWholeEntriesBeforeIt) {
  const Entries written{"first", "second", "third"};
  const std::string whole = segment_of(written);
  for (std::size_t size = 0; size <= whole.size(); ++size) {
    SCOPED_TRACE(size);
    Entries expected;
    for (const std::string& entry : written) {
      if (whole.find(entry) + entry.size() <= size) expected.push_back(entry);
    }
    expected.emplace_back("next");
    plant(whole.substr(0, size));
    {
      SegmentLog log(folder_);
      add(log, {"next"});
    }
    SegmentLog log(folder_);
    EXPECT_EQ(entries(log), expected);
    EXPECT_EQ(log.stats().damaged + log.stats().torn_tails, 0U);
  }
}

TEST_F(SegmentLogTest, ZerosLeftByAPowerCutAreATornTail) {
  plant(segment_of({"a"}) + std::string(4096, '\0'));
  SegmentLog log(folder_);
  EXPECT_THAT(entries(log), ElementsAre("a"));
  EXPECT_EQ(log.stats().torn_tails, 1U);
  EXPECT_EQ(log.stats().damaged, 0U);
}

TEST_F(SegmentLogTest, AnyFlippedByteCostsOnlyItsEntryAndIsCountedOnce) {
  const Entries written{"first", "second", "third"};
  const std::string whole = segment_of(written);
  for (std::size_t at = 0; at < whole.size(); ++at) {
    SCOPED_TRACE(at);
    Entries expected;
    for (const std::string& entry : written) {
      const std::size_t content = whole.find(entry);
      if (at < content - kEntryHeaderBytes || at >= content + entry.size()) expected.push_back(entry);
    }
    std::string damaged = whole;
    damaged[at] ^= 0x40;
    plant(damaged);
    SegmentLog log(folder_);
    EXPECT_EQ(entries(log), expected);
    EXPECT_EQ(entries(log), expected);
    EXPECT_EQ(log.stats().damaged, 1U);
  }
}

TEST_F(SegmentLogTest, ASegmentThatVanishesWhileRunningIsCounted) {
  SegmentLog log(folder_, {.segment_bytes = 1});
  add(log, {"a", "b"});
  std::filesystem::remove(*files().begin());
  EXPECT_THAT(entries(log), ElementsAre("b"));
  EXPECT_EQ(log.stats().damaged, 1U);
  EXPECT_FALSE(log.sync());
  EXPECT_FALSE(log.release(2));
}

TEST_F(SegmentLogTest, ANewerFormatIsRefusedAndNothingIsRepaired) {
  plant(segment_of({"a"}) + "torn");
  temp_.write("log/0000000000000000009.log", file_header({kSegmentFormat.magic, 2}) + "unknown");
  const std::string before = on_disk();
  EXPECT_THAT([&] { SegmentLog log(folder_); }, ThrowsMessage<UserError>(HasSubstr("newer RateCount")));
  EXPECT_EQ(on_disk(), before);
}

TEST_F(SegmentLogTest, AFullDiskIsAnErrorAtEveryByteAndWritingResumes) {
  for (rlim_t room = 0; room < 100; ++room) {
    SCOPED_TRACE(room);
    std::filesystem::remove_all(folder_);
    SegmentLog log(folder_);
    add(log, {"before"});
    SegmentLog::Appended failed;
    {
      const FullDisk full(room);
      failed = log.append(std::string(200, 'x'));
    }
    EXPECT_TRUE(failed.error);
    EXPECT_EQ(add(log, {"after"}), failed.number + 1);
    EXPECT_EQ(log.stats().failed_appends, 1U);
    SegmentLog reopened(folder_);
    EXPECT_THAT(entries(reopened), ElementsAre("before", "after"));
    EXPECT_EQ(reopened.stats().damaged, 0U);
  }
}

TEST_F(SegmentLogTest, ARewriteThatFindsNoRoomLosesNothingAndIsRepeated) {
  SegmentLog log(folder_);
  add(log, {"secret", "kept"});
  log.roll();
  {
    const FullDisk full;
    EXPECT_TRUE(log.release(1));
  }
  EXPECT_THAT(entries(log), ElementsAre("kept"));
  EXPECT_FALSE(log.release(1));
  EXPECT_THAT(on_disk(), Not(HasSubstr("secret")));
  EXPECT_THAT(entries(log), ElementsAre("kept"));
}

TEST_F(SegmentLogTest, OneThreadAppendsWhileOthersReadReleaseAndSync) {
  constexpr EntryNumber kCount = 3000;
  SegmentLog log(folder_, {.segment_bytes = 4096});
  const std::jthread appender([&] {
    for (EntryNumber number = 1; number <= kCount; ++number) add(log, {std::to_string(number)});
  });
  const std::jthread syncer([&] {
    while (log.last() < kCount) EXPECT_FALSE(log.sync());
  });
  EntryNumber seen = 0;
  while (seen < kCount && !HasFailure()) {
    log.read(seen + 1, [&](EntryNumber, std::string_view bytes) {
      EXPECT_EQ(bytes, std::to_string(++seen));
      return true;
    });
    log.roll();
    EXPECT_FALSE(log.release(seen));
  }
  EXPECT_THAT(entries(log), IsEmpty());
  EXPECT_EQ(log.stats().damaged, 0U);
}

}  // namespace
}  // namespace ratecount::test
