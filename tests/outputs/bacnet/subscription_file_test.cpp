#include "processor/outputs/bacnet/subscription_file.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <optional>

#include "common/error.hpp"
#include "common/files.hpp"
#include "tests/outputs/bacnet/example_device.hpp"
#include "tests/support/log_capture.hpp"
#include "tests/support/temp_dir.hpp"
#include "tests/support/wait.hpp"

namespace ratecount::test {
namespace {

using namespace std::chrono_literals;

class KeptSubscriptions : public testing::Test {
 protected:
  using Lifetimes = std::vector<std::int64_t>;

  KeptSubscriptions() { start(); }

  /// Like a start after a kill: the run before has no chance to write.
  void start(std::string_view places = kBacnetPlaces) {
    site_.emplace(places);
    site_->now = now_.steady;
    file_.emplace(folder_.path());
    site_->device.restore(file_->load(now_), now_.steady);
  }

  void pass(Duration time) {
    now_ = {now_.wall + time, now_.steady + time};
    site_->now = now_.steady;
  }

  void subscribe(int process, int seconds, int instance = 1) {
    const std::string request =
        fmt::format("0075 01 05 09{:02x} 1c{:08x} 2900 3a{:04x}", process, instance, seconds);
    ASSERT_EQ(site_->ask(request).at(0), "200105");
  }

  const bacnet::CovSubscriptions& table() const { return site_->device.subscriptions(); }

  void save() {
    ASSERT_TRUE(wait_until([&] {
      file_->follow(table(), now_);
      return file_->holds(table());
    }));
  }

  /// The seconds that are left of each subscription, with 0 for endless.
  Lifetimes left() const {
    Lifetimes all;
    for (const auto& kept : table().kept(now_.steady))
      all.push_back(kept.lifetime == 0s ? 0 : (kept.lifetime - kept.age) / 1s);
    return all;
  }

  std::string bytes() const { return read_file(folder_ / "bacnet-subscriptions", "subscriptions"); }

  LogCapture logs_;
  TempDir folder_;
  bacnet::ClockReadings now_{Time{1'700'000'000s}, 1000s};
  std::optional<ExampleDevice> site_;
  std::optional<bacnet::SubscriptionFile> file_;
};

TEST_F(KeptSubscriptions, OutliveAKillAndAreNotifiedAtTheStart) {
  subscribe(7, 900);
  subscribe(8, 60);
  save();
  pass(100s);
  start();
  // The value without data is the capacity of 20, and 800 seconds are left.
  EXPECT_THAT(site_->wait(0s),
              testing::ElementsAre(hex("1002 0907 1c020003e9 2c00000001 3a0320 4e 0955 2e 4441a00000 2f "
                                       "096f 2e 820440 2f 4f")));
}

TEST_F(KeptSubscriptions, RenewalsAreWrittenOnceAndStillOutliveAKill) {
  subscribe(7, 120);
  save();
  pass(60s);
  subscribe(7, 120);
  save();
  for (int minute = 0; minute < 100; ++minute) {
    pass(60s);
    subscribe(7, 120);
    ASSERT_TRUE(file_->holds(table()));
  }
  pass(10s);
  start();
  EXPECT_EQ(left(), Lifetimes{120});

  // Without a further renewal, kills do not prolong it again.
  save();
  pass(50s);
  start();
  EXPECT_EQ(left(), Lifetimes{70});
}

TEST_F(KeptSubscriptions, AStopKeepsTheExactLifetimes) {
  subscribe(7, 120);
  subscribe(7, 120);
  subscribe(8, 0);
  pass(30s);
  file_->close(table(), now_);
  pass(20s);
  start();
  EXPECT_EQ(left(), (Lifetimes{70, 0}));
}

TEST_F(KeptSubscriptions, AWrongClockEndsNoneEarly) {
  subscribe(7, 900);
  pass(100s);
  save();
  const bacnet::ClockReadings written = now_;
  for (const Duration wall : {-24h, 24h}) {
    now_ = {written.wall + wall, 20s};  // Just after a boot.
    start();
    EXPECT_EQ(left(), Lifetimes{800});
  }
  now_ = {written.wall + 10s, written.steady + 500h};  // On another machine.
  start();
  EXPECT_EQ(left(), Lifetimes{790});
}

TEST_F(KeptSubscriptions, CancelledOnesAndThoseOfRemovedPointsAreGone) {
  subscribe(7, 100);
  subscribe(8, 200);
  subscribe(9, 300, 11);
  save();
  pass(1s);
  site_->ask("0075 01 05 0907 1c00000001");
  save();
  start("[[area]]\nname = 'lab'\nbacnet_base = 0\n");
  EXPECT_EQ(left(), Lifetimes{199});
}

TEST_F(KeptSubscriptions, TheFirstNotificationsArePaced) {
  for (int process = 0; process < 150; ++process) subscribe(process, 0);
  save();
  start();
  EXPECT_EQ(site_->wait(0s).size(), 100U);
  EXPECT_EQ(site_->wait(200ms).size(), 50U);
}

TEST_F(KeptSubscriptions, EndlessChangesAreWrittenSeldom) {
  for (int process = 0; process < bacnet::SubscriptionFile::kQuickWrites; ++process) {
    subscribe(process, 0);
    save();
    pass(200ms);
  }
  subscribe(100, 0);
  file_->follow(table(), now_);
  start();
  EXPECT_EQ(left().size(), 20U);
}

TEST_F(KeptSubscriptions, AFailedWriteIsReportedAndRepeated) {
  std::filesystem::create_directory(folder_ / "bacnet-subscriptions.new");
  subscribe(7, 0);
  ASSERT_TRUE(wait_until([&] {
    file_->follow(table(), now_);
    return !file_->problem().empty();
  }));
  EXPECT_THAT(file_->problem(), testing::HasSubstr("cannot be saved"));
  std::filesystem::remove(folder_ / "bacnet-subscriptions.new");
  pass(1s);
  save();
  EXPECT_EQ(file_->problem(), "");
}

TEST_F(KeptSubscriptions, ADamagedFileCostsOnlyTheSubscriptions) {
  subscribe(7, 0);
  save();
  const std::string intact = bytes();
  for (std::size_t at = 0; at < intact.size(); ++at) {
    std::string flipped = intact;
    flipped[at] ^= 4;
    for (const std::string& damaged : {flipped, intact.substr(0, at)}) {
      folder_.write("bacnet-subscriptions", damaged);
      start();
      ASSERT_TRUE(file_->was_damaged() && left().empty()) << at;
    }
  }
  save();
  start();
  EXPECT_FALSE(file_->was_damaged());
}

TEST_F(KeptSubscriptions, ANewerFileIsRefusedAndLeftAlone) {
  const std::string newer = file_header({"RCBACNET", 2}) + "anything";
  folder_.write("bacnet-subscriptions", newer);
  EXPECT_THAT([&] { start(); }, testing::ThrowsMessage<UserError>(testing::HasSubstr("newer RateCount")));
  EXPECT_EQ(bytes(), newer);
}

TEST(SubscriptionFormat, VersionOneHasTheseBytesOnEveryMachine) {
  const bacnet::Bytes stored = from_hex(
      "52434241434e45540100000050e3052e0880897a108092f4011a2808"
      "838080f80710c0f5021805202a2807300d386440014880a4a7da0650808ece1c5880dac409600193f763bc");
  const std::string file(stored.begin(), stored.end());
  const bacnet::ClockReadings written{Time{1s}, 2s};
  const bacnet::KeptSubscription routed{.peer = {{0x7F000003, 47808}, 5, {42}},
                                        .process = 7,
                                        .object = {bacnet::ObjectType::multi_state_input, 100},
                                        .confirmed = true,
                                        .lifetime = 900s,
                                        .age = 30s,
                                        .unheard = 10s,
                                        .being_renewed = true};
  EXPECT_EQ(bacnet::encode_subscriptions({routed}, written), file);
  EXPECT_EQ(bacnet::encode_subscriptions(bacnet::decode_subscriptions(file, written).value(), written), file);
}

}  // namespace
}  // namespace ratecount::test
