// Random mixes of faults over the whole service. RATECOUNT_SEEDS sets how many are tried.

#include <cstdlib>
#include <random>

#include "common/time_text.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "tests/service/present/stepped_site.hpp"

namespace ratecount::test {
namespace {

/// From a change of the crowd until every output must show it or be in its safe state: a present's lifetime,
/// the window, and the moments that a sniffer takes to report.
constexpr Duration kReactionTime = 56s + 1min + 5s;
constexpr Duration kHold = 20s;
constexpr int kCrowd = 20;
constexpr int kFew = 2;

/// Only one of the hall's two sensors hears its people. The last two rooms have never had a head count.
const std::map<std::string, std::string> kSensorOfRoom{
    {"hall", "a"}, {"annex", "b"}, {"weak", "w"}, {"loud", "l"}};
const std::vector<std::string> kPlaces{"hall", "annex", "floor", "weak", "loud"};

/// Each place has a fan that a crowd needs, and an alarm.
std::string rooms_with_fans_and_alarms() {
  std::string settings = fmt::format(R"(
    area = [{{name = "hall", sensors = ["a", "c"], {0}, ratio = 1}}, {{name = "annex", sensors = ["b"], {0}, ratio = 1}},
            {{name = "weak", sensors = ["w"], {0}}}, {{name = "loud", sensors = ["l"], {0}}}]
    group = [{{name = "floor", areas = ["hall", "annex"]}}]
    [home_assistant]
  )",
                                     R"(window = "1m", step = "10s", capacity = 30, litres_per_person = 10)");
  for (const std::string& place : kPlaces) {
    settings += fmt::format(R"(
      [[trigger]]
      name = "fan {0}"
      area = "{0}"
      topic = "fan/{0}"
      level = [{{on = 12, off_after = "20s"}}]
      [[trigger]]
      name = "alarm {0}"
      area = "{0}"
      topic = "alarm/{0}"
      when_missing = "off"
      level = [{{on = 16, off_after = "20s"}}]
    )",
                            place);
  }
  return settings;
}

class MixedFaults : public testing::TestWithParam<unsigned> {
 protected:
  MixedFaults() {
    for (const char* name : {"c", "w", "l"}) site_.power_up(name);
    // The weak room reads a fifth of its crowd, and the loud one reads over 16 from its neighbours alone.
    SteppedSite::Sniffer& weak = site_.sniffers.at("w");
    weak.signal = -82;
    weak.neighbours = 15;
    weak.neighbour_signal = -92;
    SteppedSite::Sniffer& loud = site_.sniffers.at("l");
    loud.neighbours = 20;
    loud.neighbour_signal = -62;
    site_.on_publish = [this](const MqttMessage& message) { take(message); };
    site_.each_second = [this] { check_everything(); };
  }

  int pick(int from, int to) {
    return from + static_cast<int>(random_() % static_cast<unsigned>(to - from + 1));
  }

  int people_in(const std::string& place) const {
    return place == "floor" ? people_in("hall") + people_in("annex")
                            : site_.sniffers.at(kSensorOfRoom.at(place)).people;
  }

  void set_people(const std::string& room, int people) {
    if (people != people_in(room)) changed_at_[room] = site_.elapsed;
    site_.sniffers.at(kSensorOfRoom.at(room)).people = people;
  }

  bool has_crowd(const std::string& place) {
    if (place == "floor") return has_crowd("hall") || has_crowd("annex");
    return people_in(place) == kCrowd && site_.elapsed - changed_at_[place] > kReactionTime;
  }

  bool has_few(const std::string& place) {
    if (place == "floor") return has_few("hall") && has_few("annex");
    return people_in(place) <= kFew && site_.elapsed - changed_at_[place] > kReactionTime + kHold + 10s;
  }

  void take(const MqttMessage& message) {
    if (message.retain) retained_[message.topic] = message.payload;
    for (const std::string& place : kPlaces) {
      if (message.topic == state_topic(place)) check_present(place, boost::json::parse(message.payload));
      if (message.topic.ends_with("/" + place)) check_equipment(place);
    }
  }

  void check_equipment(const std::string& place) {
    EXPECT_FALSE(has_crowd(place) && retained_["fan/" + place] == "off") << place << story();
    EXPECT_FALSE(has_few(place) && retained_["alarm/" + place] == "on") << place << story();
  }

  void check_present(const std::string& place, const boost::json::value& result) {
    if (result.at("grade") == "absent") return;
    const auto number = [&result](const char* key) { return result.at(key).to_number<double>(); };
    if (has_crowd(place)) {
      EXPECT_EQ(result.at("occupied"), 1) << result << story();
      EXPECT_GE(number("people_high"), 12) << result << story();
      EXPECT_GE(number("ventilation"), 120) << result << story();
    }
    const auto outage = emptied_in_outage_.find(place);
    if (outage != emptied_in_outage_.end() &&
        parse_time(std::string(result.at("time").as_string())) > outage->second &&
        !result.as_object().contains("lower_bound")) {
      EXPECT_EQ(number("people"), 0) << result << story();
    }
  }

  /// What the equipment was last told, and what the page, the gauges and BACnet read.
  void check_everything() {
    for (const std::string& place : kPlaces) {
      check_equipment(place);
      const Result* present =
          site_.running() ? site_.latest().present().current(place, site_.now()) : nullptr;
      if (present != nullptr && site_.elapsed % 5s == 0s)
        check_present(place, boost::json::parse(result_json("lab", *present)));
    }
  }

  /// A kill is followed by the safe levels, as the systemd unit sends them.
  void stop(bool in_order) {
    site_.stop(in_order);
    Triggers triggers("lab", site_.config().triggers);
    for (const TriggerChange& level :
         in_order ? std::vector<TriggerChange>{} : triggers.switch_all_to_safe(site_.now())) {
      for (const MqttMessage& message : triggers.messages(level)) take(message);
    }
    for (const std::string& place : kPlaces) EXPECT_EQ(retained_["fan/" + place], "on") << story();
  }

  /// The sensor dies, the room empties, and the sensor returns.
  void empty_during_outage(const std::string& room) {
    SteppedSite::Sniffer& sniffer = site_.sniffers.at(kSensorOfRoom.at(room));
    sniffer.batcher.reset();
    set_people(room, 0);
    if (site_.elapsed - clock_set_at_ > 3min) emptied_in_outage_.try_emplace(room, site_.now());
    site_.run(std::chrono::seconds{pick(20, 70)});
    site_.power_up(kSensorOfRoom.at(room));
  }

  void set_clock(Duration error) {
    if (std::exchange(site_.clock_error, error) == error) return;
    clock_set_at_ = site_.elapsed;
    emptied_in_outage_.clear();
    story_ += fmt::format(", clock to {} s", error / 1s);
  }

  void change_something() {
    const auto& [room, own] = *std::next(kSensorOfRoom.begin(), pick(0, 3));
    const std::string sensor = room == "hall" && pick(0, 2) == 0 ? "c" : own;
    SteppedSite::Sniffer& sniffer = site_.sniffers.at(sensor);
    const int kind = pick(0, 14);
    story_ += fmt::format("\n{} s: change {} of {}", site_.elapsed / 1s, kind, sensor);
    if (kind <= 3) {
      emptied_in_outage_.erase(room);
      set_people(room, kind <= 1 || people_in(room) != kCrowd ? kCrowd : kind == 2 ? kFew : 0);
    }
    if (kind == 4 || kind == 5) sniffer.linked = !sniffer.linked;
    if (kind == 6) sniffer.batcher ? sniffer.batcher.reset() : site_.power_up(sensor);
    if (kind == 7) site_.connected = !site_.connected;
    if (kind == 8) site_.running() ? stop(pick(0, 1) == 0) : site_.start();
    if (kind == 9) {
      constexpr std::array<Duration, 8> kErrors{0s, 0s, 20s, -45s, 90s, -5min, 2h, -24h * 400};
      set_clock(kErrors.at(static_cast<std::size_t>(pick(0, 7))));
    }
    if (kind == 10) {
      constexpr std::array<Duration, 6> kAges{3h, 40s, 5s, -15s, -3min, -24h * 365};
      site_.send("ratecount/lab/probes/" + sensor,
                 record_by_hand(site_.now() - kAges.at(static_cast<std::size_t>(pick(0, 5)))));
    }
    if (kind == 11 || kind == 12) empty_during_outage(pick(0, 1) == 0 ? "hall" : "annex");
    if (kind >= 13) end_faults();
  }

  void end_faults() {
    for (auto& [name, sniffer] : site_.sniffers) {
      sniffer.linked = true;
      if (!sniffer.batcher) site_.power_up(name);
    }
    site_.connected = true;
    set_clock({});
    if (!site_.running()) site_.start();
  }

  void expect_true_count(const std::string& place) {
    SCOPED_TRACE(place + story());
    const int people = people_in(place);
    const boost::json::value page = site_.page(place);
    ASSERT_EQ(page.at("grade"), "sound");
    EXPECT_EQ(page.at("result").at("status"), "ok");
    EXPECT_NEAR(page.at("result").at("people").to_number<double>(), people, 0.01);
    EXPECT_EQ(page.at("result").at("occupied"), people > 0 ? 1 : 0);
    EXPECT_EQ(boost::json::parse(site_.payloads(state_topic(place)).back()), page.at("result"));
    EXPECT_EQ(boost::json::parse(site_.payloads("ratecount/lab/occupancy/" + place).back()),
              page.at("result"));
    for (const char* equipment : {"fan/", "alarm/"})
      EXPECT_EQ(retained_[equipment + place], people >= kCrowd ? "on" : "off");
    EXPECT_THAT(site_.get("/metrics"),
                testing::ContainsRegex(fmt::format(R"(_people\{{[^}}]*"{}"[^}}]*\}} {})", place, people)));
  }

  double estimate_of(const std::string& place) {
    return site_.page(place).at("result").at("people").to_number<double>();
  }

  std::string story() const { return fmt::format("{}\nnow {} s", story_, site_.elapsed / 1s); }

  std::mt19937 random_{GetParam()};
  std::map<std::string, Duration> changed_at_;
  std::map<std::string, Time> emptied_in_outage_;  ///< When the outage began, by the service's clock.
  Duration clock_set_at_ = -1h;
  std::map<std::string, std::string> retained_;
  std::string story_;
  SteppedSite site_{rooms_with_fans_and_alarms()};
};

TEST_P(MixedFaults, ACrowdAlwaysHasAirAFewRaiseNoAlarmAndAllRecover) {
  for (const char* room : {"hall", "annex", "weak"}) set_people(room, kCrowd);
  site_.run(3min);
  ASSERT_LT(estimate_of("weak"), 6);
  ASSERT_GT(estimate_of("loud"), 16);

  for (int change = 0; change < 30 && !HasFailure(); ++change) {
    change_something();
    for (int left = pick(0, 2) == 0 ? pick(1, 10) : pick(10, 150); left > 0 && !HasFailure(); --left)
      site_.run(1s);
  }
  ASSERT_FALSE(HasFailure());
  end_faults();
  set_people("weak", 0);
  site_.run(8min);
  for (const char* place : {"hall", "annex", "floor"}) expect_true_count(place);
  EXPECT_EQ(retained_["fan/weak"], "off") << "a vacant room with neighbours in earshot" << story();
}

unsigned seeds_to_try() {
  const char* const seeds = std::getenv("RATECOUNT_SEEDS");
  return seeds != nullptr ? static_cast<unsigned>(std::stoul(seeds)) : 10;
}

INSTANTIATE_TEST_SUITE_P(Seeds, MixedFaults, testing::Range(0U, seeds_to_try()));
/// These found a sensor that died just before a window's end, and two old levels that raised an alarm.
INSTANTIATE_TEST_SUITE_P(Found, MixedFaults, testing::Values(36U, 77U, 94U));

}  // namespace
}  // namespace ratecount::test
