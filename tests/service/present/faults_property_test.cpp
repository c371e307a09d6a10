// Random mixes of faults over the whole service. RATECOUNT_SEEDS sets how many are tried.

#include <cstdlib>
#include <random>

#include "tests/service/present/stepped_site.hpp"

namespace ratecount::test {
namespace {

/// From people's arrival until every output must show them or be in its safe state: a present's lifetime, the
/// window, and the moments that a sniffer takes to report.
constexpr Duration kReactionTime = 56s + 1min + 5s;

class MixedFaults : public testing::TestWithParam<unsigned> {
 protected:
  MixedFaults() {
    site_.on_publish = [this](const MqttMessage& message) { check_message(message); };
    site_.each_second = [this] { check_page(); };
  }

  int pick(int from, int to) {
    return from + static_cast<int>(random_() % static_cast<unsigned>(to - from + 1));
  }

  void set_people(const std::string& sensor, int people) {
    const std::string area = sensor == "a" ? "hall" : "annex";
    if (people == 0) since_.erase(area);
    if (people > 0) since_.try_emplace(area, site_.elapsed);
    site_.sniffers.at(sensor).people = people;
  }

  bool has_people(const std::string& place) const {
    if (place == "floor") return has_people("hall") || has_people("annex");
    return since_.contains(place) && site_.elapsed - since_.at(place) > kReactionTime;
  }

  void check_result(const std::string& place, const boost::json::value& result) const {
    if (!has_people(place) || result.at("status") == "no_data") return;
    EXPECT_EQ(result.at("occupied"), 1) << result << story_;
    EXPECT_GE(result.at("people_high").to_number<double>(), 5) << result << story_;
  }

  void check_message(const MqttMessage& message) const {
    for (const std::string place : {"hall", "annex", "floor"}) {
      if (message.topic == state_topic(place)) check_result(place, boost::json::parse(message.payload));
      EXPECT_FALSE(message.topic == "fan/" + place && message.payload == "off" && has_people(place))
          << place << story_;
    }
  }

  /// What the page, the gauges and BACnet read.
  void check_page() {
    const LatestResults& latest = site_.outputs().latest();
    for (const std::string place : {"hall", "annex", "floor"}) {
      if (!has_people(place)) continue;
      const Result* present = latest.present().current(place, site_.now());
      EXPECT_TRUE(present == nullptr || !present->count || present->count->occupied) << place << story_;
      const auto trigger = latest.triggers().find(place);
      EXPECT_TRUE(trigger == latest.triggers().end() || trigger->second.level == "on") << place << story_;
    }
  }

  void change_something() {
    const std::string sensor = pick(0, 1) == 0 ? "a" : "b";
    SteppedSite::Sniffer& sniffer = site_.sniffers.at(sensor);
    const int kind = pick(0, 11);
    story_ += fmt::format("\n{} s: change {} of {}", site_.elapsed / 1s, kind, sensor);
    if (kind <= 2) set_people(sensor, sniffer.people == 0 || kind == 0 ? 20 : 0);
    if (kind == 3 || kind == 4) sniffer.linked = !sniffer.linked;
    if (kind == 5) sniffer.batcher ? sniffer.batcher.reset() : site_.power_up(sensor);
    if (kind == 6) site_.connected = !site_.connected;
    if (kind == 7) site_.running() ? site_.stop(pick(0, 1) == 0) : site_.start();
    if (kind == 8) {
      constexpr std::array<Duration, 8> kErrors{0s, 0s, 20s, -45s, 90s, -5min, 2h, -24h * 400};
      site_.clock_error = kErrors.at(static_cast<std::size_t>(pick(0, 7)));
      story_ += fmt::format(", to {} s", site_.clock_error / 1s);
    }
    if (kind == 9 || kind == 10) {
      constexpr std::array<Duration, 6> kAges{3h, 40s, 5s, -15s, -3min, -24h * 365};
      site_.send("ratecount/lab/probes/" + sensor,
                 record_by_hand(site_.now() - kAges.at(static_cast<std::size_t>(pick(0, 5)))));
    }
    if (kind == 11) end_faults();
  }

  void end_faults() {
    for (auto& [name, sniffer] : site_.sniffers) {
      sniffer.linked = true;
      if (!sniffer.batcher) site_.power_up(name);
    }
    site_.connected = true;
    site_.clock_error = {};
    if (!site_.running()) site_.start();
  }

  void expect_true_count(const std::string& place, int people) {
    SCOPED_TRACE(place + story_);
    const boost::json::value page = site_.page(place);
    ASSERT_EQ(page.at("stale"), false);
    EXPECT_EQ(page.at("result").at("status"), "ok");
    EXPECT_NEAR(page.at("result").at("people").to_number<double>(), people, 0.01);
    EXPECT_EQ(page.at("result").at("occupied"), people > 0 ? 1 : 0);
    EXPECT_EQ(boost::json::parse(site_.payloads(state_topic(place)).back()), page.at("result"));
    EXPECT_EQ(boost::json::parse(site_.payloads("ratecount/lab/occupancy/" + place).back()),
              page.at("result"));
    EXPECT_EQ(site_.payloads("fan/" + place).back(), people > 0 ? "on" : "off");
    EXPECT_THAT(site_.get("/metrics"),
                testing::ContainsRegex(fmt::format(R"(_people\{{[^}}]*"{}"[^}}]*\}} {})", place, people)));
  }

  std::mt19937 random_{GetParam()};
  std::map<std::string, Duration> since_;  ///< Since when each area has had people.
  std::string story_;
  SteppedSite site_;
};

TEST_P(MixedFaults, NoOutputSaysVacantWhilePeopleAreThereAndAllRecover) {
  set_people("a", 20);
  site_.run(2min);
  for (int change = 0; change < 30 && !HasFailure(); ++change) {
    change_something();
    for (int left = pick(0, 2) == 0 ? pick(1, 10) : pick(10, 150); left > 0 && !HasFailure(); --left)
      site_.run(1s);
  }
  ASSERT_FALSE(HasFailure());
  end_faults();
  site_.run(8min);
  expect_true_count("hall", site_.sniffers.at("a").people);
  expect_true_count("annex", site_.sniffers.at("b").people);
  expect_true_count("floor", site_.sniffers.at("a").people + site_.sniffers.at("b").people);
}

unsigned seeds_to_try() {
  const char* const seeds = std::getenv("RATECOUNT_SEEDS");
  return seeds != nullptr ? static_cast<unsigned>(std::stoul(seeds)) : 10;
}

INSTANTIATE_TEST_SUITE_P(Seeds, MixedFaults, testing::Range(0U, seeds_to_try()));

}  // namespace
}  // namespace ratecount::test
