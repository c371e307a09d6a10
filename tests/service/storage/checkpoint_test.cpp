#include "processor/service/storage/checkpoint.hpp"

#include <gmock/gmock.h>

#include <iterator>
#include <random>

#include "common/error.hpp"
#include "common/files.hpp"
#include "common/storage/format.hpp"
#include "tests/common/storage/faults.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/log_capture.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

/// Bytes that cannot be compressed.
std::string noise(std::size_t size) {
  std::mt19937 random(1);
  std::string bytes(size, '\0');
  for (char& byte : bytes) byte = static_cast<char>(random());
  return bytes;
}

class CheckpointTest : public testing::Test {
 protected:
  std::error_code save(const std::string& content, std::uint32_t version = 3) const {
    return write_checkpoint(path_, version, [&](std::ostream& out) { EXPECT_TRUE(out << content); });
  }

  CheckpointState load() {
    loaded_.reset();
    return read_checkpoint(path_, 3, [&](std::istream& in, std::uint32_t version) {
      loaded_.emplace(std::istreambuf_iterator<char>(in), std::istreambuf_iterator<char>());
      version_ = version;
    });
  }

  void expect_set_aside(const std::string& bytes) {
    temp_.write("checkpoint", bytes);
    EXPECT_EQ(load(), CheckpointState::damaged);
    EXPECT_EQ(loaded_, std::nullopt);
    EXPECT_EQ(read_file(aside_, "copy"), bytes);
    EXPECT_EQ(load(), CheckpointState::missing);
  }

  LogCapture logs_;
  TempDir temp_;
  std::filesystem::path path_ = temp_ / "checkpoint";
  std::filesystem::path aside_ = temp_ / "checkpoint.damaged";
  std::optional<std::string> loaded_;
  std::uint32_t version_ = 0;
};

TEST_F(CheckpointTest, ReturnsContentOfAnySizeWithItsVersion) {
  for (const std::size_t size : {0, 1, 65515, 65516, 65517, 65535, 65536, 65537, 131072, 300000}) {
    for (const std::string& content : {noise(size), std::string(size, '\xFF')}) {
      ASSERT_FALSE(save(content, 2));
      EXPECT_EQ(load(), CheckpointState::loaded);
      EXPECT_TRUE(loaded_ == content) << size;
      EXPECT_EQ(version_, 2U);
    }
  }
  using std::filesystem::perms;
  EXPECT_EQ(std::filesystem::status(path_).permissions(), perms::owner_read | perms::owner_write);
}

TEST_F(CheckpointTest, AnyCutOrFlippedByteSetsItAsideUnread) {
  ASSERT_FALSE(save("some state"));
  const std::string whole = read_file(path_, "checkpoint");
  for (std::size_t at = 0; at < whole.size(); ++at) {
    SCOPED_TRACE(at);
    expect_set_aside(whole.substr(0, at));
    std::string flipped = whole;
    flipped[at] ^= 0x40;
    expect_set_aside(flipped);
  }
  EXPECT_THAT(logs_.text(), testing::HasSubstr("checkpoint.damaged"));
}

TEST_F(CheckpointTest, ContentThatCannotBeLoadedIsSetAside) {
  ASSERT_FALSE(save("x"));
  EXPECT_EQ(read_checkpoint(path_, 3, [](std::istream&, std::uint32_t) { throw std::length_error("short"); }),
            CheckpointState::damaged);
  EXPECT_TRUE(exists(aside_));
}

TEST_F(CheckpointTest, IsCompressed) {
  ASSERT_FALSE(save(std::string(300000, 'x')));
  EXPECT_LT(file_size(path_), 3000U);
}

TEST_F(CheckpointTest, ContentThatCannotBeDecompressedIsSetAsideDespiteItsChecksum) {
  ASSERT_FALSE(save(noise(100000)));
  const std::string whole = read_file(path_, "checkpoint");
  for (const std::string& body : {whole.substr(0, 80000), whole.substr(0, kFileHeaderBytes + 4) + "plain"})
    expect_set_aside(body + encode_u32(checksum(body)));
  EXPECT_THAT(logs_.text(), testing::HasSubstr("cannot be decompressed"));
}

TEST_F(CheckpointTest, ALackOfMemoryIsNoDamage) {
  ASSERT_FALSE(save("x"));
  const auto load_without_memory = [this] {
    return read_checkpoint(path_, 3, [](std::istream&, std::uint32_t) { throw std::bad_alloc(); });
  };
  EXPECT_THAT(load_without_memory,
              testing::ThrowsMessage<UserError>(testing::HasSubstr("not enough memory")));
  EXPECT_EQ(load(), CheckpointState::loaded);
}

TEST_F(CheckpointTest, ADamagedCopyIsDeletedAfterADay) {
  expect_set_aside("rubbish");
  ASSERT_FALSE(save("x"));
  ASSERT_TRUE(exists(aside_));
  last_write_time(aside_, last_write_time(aside_) - std::chrono::hours{25});
  ASSERT_FALSE(save("x"));
  EXPECT_FALSE(exists(aside_));
}

TEST_F(CheckpointTest, NewerContentOrFormatIsRefusedAndLeftAlone) {
  ASSERT_FALSE(save("x", 4));
  for (const std::string& newer : {read_file(path_, "checkpoint"),
                                   file_header({kCheckpointFormat.magic, kCheckpointFormat.version + 1})}) {
    temp_.write("checkpoint", newer);
    EXPECT_THAT([&] { load(); }, testing::ThrowsMessage<UserError>(testing::HasSubstr("newer RateCount")));
    EXPECT_EQ(read_file(path_, "checkpoint"), newer);
  }
}

TEST_F(CheckpointTest, AFullDiskKeepsThePreviousOneAndLeavesNoScraps) {
  ASSERT_FALSE(save("old"));
  {
    const FullDisk full(100000);
    EXPECT_TRUE(save(noise(300000)));
  }
  EXPECT_EQ(load(), CheckpointState::loaded);
  EXPECT_EQ(loaded_, "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(temp_.path()), {}), 1);
  EXPECT_FALSE(save(noise(300000)));
}

TEST_F(CheckpointTest, Kill9WhileWritingKeepsThePreviousOne) {
  ASSERT_FALSE(save("old"));
  run_until_killed([&] {
    std::ignore = write_checkpoint(path_, 3, [](std::ostream& out) {
      out << noise(300000);
      kill_9();
    });
  });
  EXPECT_EQ(load(), CheckpointState::loaded);
  EXPECT_EQ(loaded_, "old");
}

}  // namespace
}  // namespace ratecount::test
