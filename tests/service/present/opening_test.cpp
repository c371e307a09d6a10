// A service that starts on state which it cannot use.

#include <sstream>

#include "common/error.hpp"
#include "common/files.hpp"
#include "common/storage/format.hpp"
#include "processor/service/storage/checkpoint.hpp"
#include "tests/service/present/stepped_site.hpp"

namespace ratecount::test {
namespace {

class StoppedSite : public testing::Test {
 protected:
  StoppedSite() {
    site_.sniffers.at("a").people = 20;
    site_.run(3min);
    site_.stop();
    const auto load = [this](std::istream& in, std::uint32_t /*version*/) {
      content_.assign(std::istreambuf_iterator<char>(in), {});
    };
    EXPECT_EQ(read_checkpoint(checkpoint_, kCheckpointVersion, load), CheckpointState::loaded);
    std::istringstream bytes(content_);
    read_sections(bytes, [](Tag, std::string_view) {});
    engine_at_ = static_cast<std::size_t>(bytes.tellg());
  }

  void rewrite(const std::string& content, std::uint32_t version = kCheckpointVersion) const {
    ASSERT_FALSE(write_checkpoint(checkpoint_, version, [&](std::ostream& out) { out << content; }));
  }

  std::map<std::string, std::string> files() const {
    std::map<std::string, std::string> all;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(site_.folder / "state")) {
      if (entry.is_regular_file()) all[entry.path()] = read_file(entry.path(), "state");
    }
    return all;
  }

  void expect_refused_as_newer() {
    // A start that went on would cut this off.
    write_file(site_.folder / "state/journal/0000000009000000000.log", file_header(kSegmentFormat) + "torn",
               "journal");
    const auto before = files();
    EXPECT_THAT([this] { site_.start(); },
                testing::ThrowsMessage<UserError>(HasSubstr("written by a newer RateCount")));
    EXPECT_EQ(files(), before);
    EXPECT_THAT(site_.log.text(), testing::Not(HasSubstr("damaged")));
  }

  SteppedSite site_;
  const std::filesystem::path checkpoint_ = site_.folder / "state/checkpoint";
  std::string content_;
  std::size_t engine_at_ = 0;
};

TEST_F(StoppedSite, RefusesANewerCheckpoint) {
  rewrite(content_, kCheckpointVersion + 1);
  expect_refused_as_newer();
}

TEST_F(StoppedSite, RefusesANewerEngineState) {
  ++content_.at(engine_at_ + 1);
  rewrite(content_);
  expect_refused_as_newer();
}

TEST_F(StoppedSite, RefusesANewerDatabase) {
  Database(site_.folder / "state/site.db", Database::Access::write).execute("PRAGMA user_version = 2");
  expect_refused_as_newer();
}

TEST_F(StoppedSite, RefusesANewerJournalEntry) {
  write_file(site_.folder / "state/journal/0000000008000000000.log",
             file_header(kSegmentFormat) + encode_entry(8'000'000'000, "\x7F"), "journal");
  expect_refused_as_newer();
}

TEST_F(StoppedSite, RefusesANewerOutbox) {
  std::filesystem::create_directory(site_.folder / "state/outbox");
  write_file(site_.folder / "state/outbox/0000000000000000001.log", file_header({kSegmentFormat.magic, 99}),
             "outbox");
  expect_refused_as_newer();
}

TEST_F(StoppedSite, SkipsSectionsThatItDoesNotKnow) {
  std::ostringstream section;
  write_section(section, 99, "anything");
  content_.insert(content_.size() - 1, section.str()).insert(engine_at_ - 1, section.str());
  rewrite(content_);
  site_.start();
  EXPECT_EQ(site_.page("floor").at("result").at("people"), 20);
}

TEST_F(StoppedSite, KeepsNothingOfACheckpointThatFailsHalfWay) {
  for (const std::size_t length : {engine_at_ - 10, engine_at_ + 100, content_.size() - 1}) {
    rewrite(content_.substr(0, length));
    site_.start();
    EXPECT_EQ(site_.page("hall").at("result"), nullptr);
    EXPECT_THAT(site_.latest().triggers(), testing::IsEmpty());

    site_.published.clear();
    site_.run(3min);
    EXPECT_EQ(site_.page("floor").at("result").at("people"), 20);
    EXPECT_EQ(site_.payloads("fan/hall").back(), "on");
    EXPECT_EQ(site_.payloads("fan/annex").back(), "off");
    EXPECT_THAT(site_.get("/metrics"), HasSubstr("ratecount_messages_failed_total{site=\"lab\"} 0"));
    site_.stop();
  }
}

}  // namespace
}  // namespace ratecount::test
