#include "processor/history/archive.hpp"

#include <fstream>

#include "common/error.hpp"
#include "common/files.hpp"
#include "processor/history/store/files.hpp"
#include "tests/history/counts.hpp"
#include "tests/support/log_capture.hpp"

namespace ratecount::test {
namespace {

using testing::HasSubstr;

class ArchiveFiles : public testing::Test {
 protected:
  ArchiveFiles() {
    open();
    archive_->add(
        [](Database& database) { adopt_places(database, std::vector<ConfiguredPlace>{{"lab"}}, kMonday); });
    add_days(0, 10);
    archive_.reset();
  }

  void open() { archive_.emplace(folder_.path(), "campus"); }

  void add_days(int from, int to) {
    std::vector<Row> rows;
    for (int day = from; day < to; ++day)
      rows.push_back(row_of(window_of(kMonday + day * kDay + 1h, day + 1), 15min));
    archive_->add(std::move(rows));
    EXPECT_EQ(archive_->flush(), "");
  }

  double sum_of_days() {
    double sum = 0;
    archive_->read([&sum](Database& database) {
      sum = 0;
      PlacePast(database, "lab").each_quarter({}, kLatestTime, [&sum](Time /*start*/, const Usage& usage) {
        sum += usage.people;
        return true;
      });
    });
    return sum;
  }

  void remove_damaged_files() const {
    while (const auto name = damaged_copy_of(main_)) std::filesystem::remove(folder_ / *name);
  }

  LogCapture log_;
  TempDir folder_;
  const std::filesystem::path main_ = database_file(folder_.path());
  const std::filesystem::path spare_ = spare_file(folder_.path());
  std::optional<Archive> archive_;
};

TEST_F(ArchiveFiles, LoseNothingToGarbageInAnyPageOrToACut) {
  const std::string sound = read_file(main_, "database");
  std::vector<std::string> damaged{"", sound.substr(0, sound.size() / 2)};
  for (std::size_t at = 0; at < sound.size(); at += 1024)
    damaged.push_back(std::string(sound).replace(at, 1024, 1024, 'x'));
  for (const std::string& bytes : damaged) {
    write_file(main_, bytes, "database");
    open();
    EXPECT_EQ(sum_of_days(), 55);
    EXPECT_THAT(archive_->status().damage, HasSubstr("kept as site.db.damaged in the state folder"));
    EXPECT_TRUE(read_file(folder_ / "site.db.damaged", "database") == bytes);
    remove_damaged_files();
    EXPECT_EQ(archive_->status().damage, "");
    archive_.reset();
  }
}

TEST_F(ArchiveFiles, AreRepairedWhenAReadFindsDamage) {
  open();
  Database(main_, Database::Access::write)
      .execute("UPDATE days SET quarters = zeroblob(1924) WHERE rowid = 3");
  EXPECT_EQ(sum_of_days(), 55);
  add_days(10, 11);
  EXPECT_EQ(sum_of_days(), 66);
  EXPECT_NE(archive_->status().damage, "");
}

TEST_F(ArchiveFiles, EachMakeTheOtherAnew) {
  write_file(spare_, "garbage", "database");
  open();
  add_days(10, 11);
  EXPECT_EQ(archive_->status().damage, "");
  archive_.reset();
  std::filesystem::remove(main_);
  open();
  EXPECT_EQ(sum_of_days(), 66);
}

TEST_F(ArchiveFiles, AreBothKeptIfBothAreDamaged) {
  for (const auto& file : {main_, spare_}) write_file(file, "garbage", "database");
  open();
  EXPECT_THAT(archive_->status().damage, HasSubstr("Restore a backup"));
  EXPECT_EQ(read_file(folder_ / "site.spare.db.damaged", "database"), "garbage");
}

TEST_F(ArchiveFiles, OfANewerReleaseOrAnotherSiteAreRefusedUntouched) {
  EXPECT_THAT([this] { const Archive other(folder_.path(), "annex"); },
              testing::ThrowsMessage<UserError>(HasSubstr("data of the site \"campus\"")));
  Database(main_, Database::Access::write).execute("PRAGMA user_version = 2");
  const std::string before = read_file(main_, "database");
  EXPECT_THAT([this] { open(); }, testing::ThrowsMessage<UserError>(HasSubstr("newer RateCount")));
  EXPECT_TRUE(read_file(main_, "database") == before);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder_.path()), {}), 2);
}

TEST_F(ArchiveFiles, TakeWhatWaitedOnceAnotherProgramLetsGo) {
  open();
  Database user(main_, Database::Access::write);
  user.execute("BEGIN IMMEDIATE");
  archive_->add({row_of(window_of(kMonday + 5h, 45), 15min)});
  EXPECT_THAT(archive_->flush(), HasSubstr("locked"));
  user.execute("COMMIT");
  EXPECT_EQ(archive_->flush(), "");
  EXPECT_EQ(sum_of_days(), 100);
  EXPECT_EQ(archive_->status().lost, 0U);
}

}  // namespace
}  // namespace ratecount::test
