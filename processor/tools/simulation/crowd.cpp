#include "processor/tools/simulation/crowd.hpp"

#include <array>

namespace ratecount::tools {
namespace {

using namespace std::chrono_literals;

Duration whole_seconds(double seconds) {
  return std::chrono::floor<std::chrono::seconds>(from_seconds(seconds));
}

Duration uniform_minutes(SeededRandom& random, double low, double high) {
  return whole_seconds(60 * random.uniform(low, high));
}

Duration time_of_day(Time time) { return time - floor_to(time, 24h); }

bool is_weekday(Time time) {
  return std::chrono::weekday(std::chrono::floor<std::chrono::days>(time)).iso_encoding() <= 5;
}

/// The chance that a spot is taken, for visits that follow each other without a timetable.
double busyness(CrowdPattern pattern, Time time) {
  constexpr std::array kLibraryEveryTwoHours{0.4,  0.33, 0.3, 0.35, 0.55, 0.85,
                                             0.75, 0.97, 0.9, 0.7,  0.6,  0.5};
  const Duration hour = time_of_day(time);
  if (pattern == CrowdPattern::steady) return 1;
  if (pattern == CrowdPattern::library) return kLibraryEveryTwoHours.at(static_cast<std::size_t>(hour / 2h));
  return is_weekday(time) && hour >= 7h && hour < 19h ? 0.8 : 0.02;
}

Duration turn_length_of(const Scenario& scenario, VisitorRole role) {
  if (role == VisitorRole::passer_by) return 2min;
  if (role == VisitorRole::fixture) return 6h;
  if (scenario.pattern == CrowdPattern::office) return 12h;
  if (scenario.pattern == CrowdPattern::lecture) return 2h;
  return std::chrono::floor<std::chrono::seconds>(scenario.stay);
}

/// Some people have Wi-Fi off, and some bring a laptop too.
int draw_device_count(SeededRandom random) {
  const double draw = random.uniform();
  return draw < 0.15 ? 0 : draw < 0.8 ? 1 : 2;
}

}  // namespace

Spot::Spot(const Scenario& scenario, VisitorRole role, int number)
    : site_(scenario.seed),
      own_(site_.fork(static_cast<std::uint64_t>(role)).fork(static_cast<std::uint64_t>(number))),
      pattern_(scenario.pattern),
      role_(role),
      one_device_each_(scenario.paper.has_value() || role == VisitorRole::fixture),
      turn_length_(turn_length_of(scenario, role)) {}

std::optional<Visit> Spot::visit_after(Time time, Time limit) const {
  // A visit begins less than one turn early, and ends less than two turns late.
  const std::int64_t last = limit.time_since_epoch() / turn_length_ + 1;
  for (std::int64_t turn = time.time_since_epoch() / turn_length_ - 2; turn <= last; ++turn) {
    const std::optional<Visit> visit = visit_in(turn);
    if (visit && visit->departure > time) return visit->arrival < limit ? visit : std::nullopt;
  }
  return {};
}

std::optional<Visit> Spot::visit_in(std::int64_t turn) const {
  const SeededRandom of_turn = own_.fork(static_cast<std::uint64_t>(turn));
  SeededRandom random = of_turn.fork(0);
  Visit visit{.arrival = Time{turn * turn_length_},
              .departure = Time{(turn + 1) * turn_length_},
              .role = role_,
              .identity = of_turn.fork(1),
              .behaviour = of_turn.fork(2)};
  const bool occupant = role_ == VisitorRole::occupant;
  bool taken = true;
  if (role_ == VisitorRole::fixture) {
    visit.identity = own_;
  } else if (occupant && pattern_ == CrowdPattern::office) {
    visit.identity = own_;  // The same person has the desk every day.
    taken = plan_office(turn, random, visit);
  } else if (occupant && pattern_ == CrowdPattern::lecture) {
    taken = plan_lecture(turn, random, visit);
  } else {
    taken = plan_rolling(turn, random, visit);
  }
  if (!one_device_each_) visit.devices = draw_device_count(visit.identity);
  return taken ? std::optional(visit) : std::nullopt;
}

/// Each visit ends when the next turn's begins, and lasts from 0.2 to 1.8 turns.
bool Spot::plan_rolling(std::int64_t turn, SeededRandom& random, Visit& visit) const {
  const double phase = SeededRandom(own_).uniform();
  const auto delay = [&](std::int64_t of) {
    const double jitter = own_.fork(static_cast<std::uint64_t>(of)).uniform(0, 0.8);
    return whole_seconds((phase + jitter) * to_seconds(turn_length_));
  };
  visit.arrival += delay(turn);
  visit.departure += delay(turn + 1);
  return random.chance(busyness(pattern_, visit.arrival + (visit.departure - visit.arrival) / 2));
}

/// Even turns are mornings, and odd ones afternoons.
bool Spot::plan_office(std::int64_t turn, SeededRandom& random, Visit& visit) const {
  const Time day = floor_to(visit.arrival, 24h);
  const bool morning = turn % 2 == 0;
  visit.arrival =
      day + (morning ? 7h + uniform_minutes(random, 30, 150) : 12h + uniform_minutes(random, 35, 90));
  visit.departure =
      day + (morning ? 11h + uniform_minutes(random, 40, 95) : 16h + uniform_minutes(random, 0, 120));
  return is_weekday(day) && random.chance(0.85);
}

bool Spot::plan_lecture(std::int64_t turn, SeededRandom& random, Visit& visit) const {
  constexpr std::uint64_t kAttendance = 100;
  const Time begin = visit.arrival;
  const double attendance = site_.fork(kAttendance).fork(static_cast<std::uint64_t>(turn)).uniform(0.3, 1);
  visit.arrival = begin + uniform_minutes(random, -10, 3);
  visit.departure = begin + uniform_minutes(random, 88, 95);
  return is_weekday(begin) && time_of_day(begin) >= 8h && time_of_day(begin) < 18h &&
         random.chance(attendance);
}

std::vector<Spot> spots_of(const Scenario& scenario) {
  std::vector<Spot> spots;
  const auto add = [&](VisitorRole role, int count) {
    for (int number = 0; number < count; ++number) spots.emplace_back(scenario, role, number);
  };
  add(VisitorRole::occupant, scenario.people);
  add(VisitorRole::passer_by, scenario.passers_by.value_or(scenario.paper ? 0 : (scenario.people + 9) / 10));
  add(VisitorRole::fixture, scenario.fixed_devices.value_or(scenario.paper ? 0 : 2));
  return spots;
}

}  // namespace ratecount::tools
