#include "sniffer/sources/source_watch.hpp"

#include <gmock/gmock.h>

#include "sniffer/sources/interfaces.hpp"
#include "sniffer/sources/remote_clock.hpp"
#include "tests/sniffer/frames.hpp"

namespace ratecount::test {
namespace {

using testing::HasSubstr;

struct ScriptedRadio : LiveSource {
  std::string name() const override { return "mon0"; }
  std::string description() const override { return "a script"; }
  std::string no_probes_remedy() const override { return advice; }
  void open() override {
    ++opens;
    fail_if_gone();
  }
  void close() override {}
  int descriptor() const override { return 9; }
  bool next(Probe& probe) override {
    fail_if_gone();
    if (sends) filter_.accept(*sends, probe);
    return std::exchange(has_probe, false);
  }
  bool check_alive() override { return beacons; }
  std::optional<Duration> patience() const override { return own_patience; }
  std::string silence_remedy() const override { return "Tune it"; }

  void pass_on_other_frames(std::uint64_t count) {
    for (; count > 0; --count) filter_.accept(Verdict::other_type, {});
  }

  void fail_if_gone() const {
    if (gone) throw UserError("it vanished", "Plug it in");
  }

  std::string advice;
  bool has_probe = false;
  bool gone = false;
  bool beacons = true;
  std::optional<Verdict> sends;
  int opens = 0;
  std::optional<Duration> own_patience = kShortPatience;
};

class WatchedRadio : public testing::Test {
 protected:
  void SetUp() override {
    set_log_sink([this](LogLevel, std::string_view line) { log.emplace_back(line); });
    start({});
  }
  void TearDown() override { set_log_sink({}); }

  void start(std::optional<Duration> deaf_after, const std::string& advice = "") {
    auto source = std::make_unique<ScriptedRadio>();
    radio = source.get();
    radio->advice = advice;
    watch.emplace(std::move(source), deaf_after);
    watch->open(now);
  }

  bool hears_after(Duration length) {
    for (const Duration end = now + length; now < end;) watch->poll(now += 250ms, [](const Probe&) {});
    return watch->hearing();
  }

  Duration now = 100s;
  ScriptedRadio* radio = nullptr;
  std::optional<SourceWatch> watch;
  std::vector<std::string> log;
};

TEST_F(WatchedRadio, HearsInAnEmptyRoom) {
  EXPECT_TRUE(hears_after(2h));
  EXPECT_THAT(log, testing::IsEmpty());
}

TEST_F(WatchedRadio, AnAccessPointIsDeafUntilItsFirstProbe) {
  for (const std::optional<Duration> deaf_after : {std::optional<Duration>{}, std::optional<Duration>{0s}}) {
    log.clear();
    start(deaf_after, "Unhide it");
    EXPECT_FALSE(hears_after(1s));
    radio->pass_on_other_frames(600);  // Such as stations that join.
    EXPECT_FALSE(hears_after(1min));
    EXPECT_THAT(log, testing::ElementsAre(testing::AllOf(HasSubstr("has no data"), HasSubstr("Unhide it"))));
    EXPECT_FALSE(hears_after(3h));
    radio->has_probe = true;
    EXPECT_TRUE(hears_after(250ms));
    EXPECT_TRUE(hears_after(59min));
    EXPECT_THAT(log, testing::ElementsAre(testing::_, HasSubstr("has shown that it hears")));
  }
}

TEST_F(WatchedRadio, KeepalivesProveNothingButBeaconsDo) {
  start({}, "Start its sniffer");
  radio->own_patience.reset();
  radio->beacons = false;
  radio->pass_on_other_frames(1);
  EXPECT_FALSE(hears_after(1min));
  radio->pass_on_other_frames(600);
  EXPECT_TRUE(hears_after(2s));
}

TEST_F(WatchedRadio, WarnsOnceOfEachLongSpellWithoutProbesAtAnAccessPoint) {
  start({}, "Unhide it");
  radio->has_probe = true;
  EXPECT_TRUE(hears_after(59min));
  EXPECT_THAT(log, testing::IsEmpty());
  EXPECT_TRUE(hears_after(3h));
  EXPECT_THAT(log,
              testing::ElementsAre(testing::AllOf(HasSubstr("no probe request"), HasSubstr("Unhide it"))));
  radio->has_probe = true;
  EXPECT_TRUE(hears_after(61min));
  EXPECT_EQ(log.size(), 2U);
}

TEST_F(WatchedRadio, IsDiagnosedIfItNeverHears) {
  radio->beacons = false;
  EXPECT_FALSE(hears_after(1s));
  EXPECT_FALSE(hears_after(1h));
  EXPECT_THAT(log, testing::ElementsAre(HasSubstr("mon0 hears nothing. Tune it.")));
}

TEST_F(WatchedRadio, IsDiagnosedIfItFreezes) {
  EXPECT_TRUE(hears_after(1min));
  radio->beacons = false;
  EXPECT_TRUE(hears_after(25s));
  EXPECT_FALSE(hears_after(10s));
  radio->beacons = true;
  EXPECT_TRUE(hears_after(1s));
  EXPECT_THAT(log, testing::ElementsAre(HasSubstr("hears nothing"), HasSubstr("again")));
}

TEST_F(WatchedRadio, IsDiagnosedIfItGarblesEveryProbe) {
  radio->sends = Verdict::bad_checksum;
  EXPECT_FALSE(hears_after(250ms));
  EXPECT_FALSE(hears_after(1min));
  radio->sends = Verdict::probe;
  EXPECT_FALSE(hears_after(250ms));
  radio->sends.reset();
  EXPECT_FALSE(hears_after(1h));
  EXPECT_THAT(log, testing::ElementsAre(HasSubstr("damaged")));
}

TEST_F(WatchedRadio, HearsWithAWarningIfOnlyItsChecksumsAreWrong) {
  radio->sends = Verdict::unverified;
  EXPECT_TRUE(hears_after(1min));
  EXPECT_THAT(log, testing::ElementsAre(HasSubstr("nearly every checksum from mon0 is wrong")));
}

TEST_F(WatchedRadio, GetsOverOneDamagedProbeInAnEmptyRoom) {
  radio->sends = Verdict::bad_checksum;
  EXPECT_FALSE(hears_after(250ms));
  radio->sends.reset();
  EXPECT_TRUE(hears_after(6min));
}

TEST_F(WatchedRadio, CanBeTrustedWhereNoNetworkIsInRange) {
  start(0s);
  radio->beacons = false;
  EXPECT_TRUE(hears_after(2h));
}

TEST_F(WatchedRadio, GetsAnHoursPatienceUnlessItPassesBeaconsOn) {
  radio->own_patience.reset();
  radio->beacons = false;
  for (int keepalives = 0; keepalives < 300; ++keepalives) {
    radio->pass_on_other_frames(1);
    ASSERT_TRUE(hears_after(1min));
  }
  EXPECT_FALSE(hears_after(1h));
  radio->pass_on_other_frames(600);
  EXPECT_TRUE(hears_after(25s));
  EXPECT_FALSE(hears_after(10s));
}

TEST_F(WatchedRadio, IsReopenedWithBackOff) {
  EXPECT_TRUE(hears_after(1s));
  radio->gone = true;
  EXPECT_FALSE(hears_after(250ms));
  EXPECT_EQ(watch->descriptor(), -1);
  EXPECT_FALSE(hears_after(10min));
  EXPECT_THAT(radio->opens, testing::AllOf(testing::Ge(60), testing::Le(70)));
  radio->gone = false;
  EXPECT_TRUE(hears_after(10s));
  EXPECT_THAT(log, testing::ElementsAre(HasSubstr("it vanished"), HasSubstr("again")));
}

TEST(MonitorRemedy, ListsUsableInterfacesOrTheCommandForOne) {
  EXPECT_THAT(monitor_remedy({{"eth0"}, {"mon0", true}, {"wlan1", true}}),
              testing::EndsWith(": mon0, wlan1"));
  EXPECT_THAT(monitor_remedy({{"mon0"}, {.name = "wlan0", .radio = "phy2"}}),
              HasSubstr("iw phy phy2 interface add mon1 type monitor"));
  EXPECT_THAT(monitor_remedy({{"eth0"}}), HasSubstr("no Wi-Fi radio"));
}

TEST(RemoteClock, KeepsTheSpacingOfAStreamWhoseClockIsWrongAndSteps) {
  RemoteClock clock(2s);
  EXPECT_EQ(clock.to_local(Time{10s}, kNoon), kNoon);
  EXPECT_EQ(clock.to_local(Time{10'200ms}, kNoon + 1s), kNoon + 200ms);
  EXPECT_EQ(clock.to_local(Time{10'900ms}, kNoon + 1s), kNoon + 900ms);
  EXPECT_EQ(clock.to_local(kNoon + 5h, kNoon + 3s), kNoon + 3s);
  EXPECT_EQ(clock.to_local(kNoon, kNoon + 9s), kNoon + 9s);
  EXPECT_EQ(clock.to_local(kNoon + 1s, kNoon + 11s), kNoon + 10s);
}

}  // namespace
}  // namespace ratecount::test
