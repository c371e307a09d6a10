#include "processor/tools/simulation/simulator.hpp"

#include <algorithm>
#include <queue>
#include <tuple>

#include "processor/tools/simulation/device.hpp"
#include "processor/tools/simulation/reception.hpp"

namespace ratecount::tools {

class Simulator::State {
  /// A scan that began this long before the span may still reach into it.
  static constexpr Duration kLongestScan = std::chrono::seconds{4};

  struct HeardDevice {
    SimulatedDevice device;
    std::vector<RadioPath> paths;  ///< One for each sensor.
  };

  /// A spot, and whoever has it now or next.
  struct SpotState {
    Spot spot;
    Time departure;
    std::vector<HeardDevice> devices;

    HeardDevice& next_to_scan() {
      return *std::ranges::min_element(devices, {},
                                       [](const HeardDevice& d) { return d.device.next_scan(); });
    }
  };

  /// A total order, so that ties come out alike whatever the span and the standard library.
  struct LaterFrame {
    bool operator()(const SimulatedFrame& a, const SimulatedFrame& b) const {
      return std::tie(a.probe.time, a.sensor, a.probe.address) >
             std::tie(b.probe.time, b.sensor, b.probe.address);
    }
  };

 public:
  explicit State(const Scenario& scenario) : scenario_(scenario) {
    check_scenario(scenario);
    if (scenario.paper) law_.emplace(*scenario.paper);
    slowest_clock_ = std::ranges::min(scenario.sensors, {}, &SimulatedSensor::clock_offset).clock_offset;
    for (const Spot& spot : spots_of(scenario)) {
      spots_.push_back({spot, scenario.start - kLongestScan});
      schedule(spots_.size() - 1);
    }
  }

  std::optional<SimulatedFrame> next() {
    while (!scans_.empty() &&
           (frames_.empty() || scans_.top().first + slowest_clock_ <= frames_.top().probe.time)) {
      const std::size_t spot = scans_.top().second;
      scans_.pop();
      hear_scan(spots_[spot].next_to_scan());
      schedule(spot);
    }
    if (frames_.empty()) return {};
    const SimulatedFrame frame = frames_.top();
    frames_.pop();
    return frame;
  }

 private:
  using Scan = std::pair<Time, std::size_t>;

  /// Queues a spot's next scan, moving on to later visitors as needed.
  void schedule(std::size_t index) {
    SpotState& state = spots_[index];
    while (state.devices.empty() || state.next_to_scan().device.next_scan() >= state.departure) {
      const std::optional<Visit> visit = state.spot.visit_after(state.departure, scenario_.end());
      if (!visit) return;
      seat(*visit, state);
    }
    const Time time = state.next_to_scan().device.next_scan();
    if (time < scenario_.end()) scans_.emplace(time, index);
  }

  void seat(const Visit& visit, SpotState& state) const {
    state.departure = visit.departure;
    state.devices.clear();
    for (int number = 0; number < visit.devices; ++number) {
      HeardDevice& heard = state.devices.emplace_back(HeardDevice{{visit, number, law_}});
      for (std::size_t sensor = 0; sensor < scenario_.sensors.size(); ++sensor) {
        heard.paths.emplace_back(scenario_, visit, number, sensor);
      }
    }
  }

  void hear_scan(HeardDevice& heard) {
    for (const SentFrame& sent : heard.device.scan()) {
      for (std::size_t sensor = 0; sensor < heard.paths.size(); ++sensor) {
        // Drawn outside the span too, so that the span does not change what is drawn later.
        const std::optional<std::int8_t> signal = heard.paths[sensor].receive(sent.power);
        if (!signal || sent.probe.time < scenario_.start || sent.probe.time >= scenario_.end()) continue;
        SimulatedFrame frame{sensor, sent.probe};
        frame.probe.time += scenario_.sensors[sensor].clock_offset;
        frame.probe.signal = *signal;
        frames_.push(frame);
      }
    }
  }

  Scenario scenario_;
  std::optional<IntervalLaw> law_;
  Duration slowest_clock_{};
  std::vector<SpotState> spots_;
  std::priority_queue<Scan, std::vector<Scan>, std::greater<>> scans_;
  std::priority_queue<SimulatedFrame, std::vector<SimulatedFrame>, LaterFrame> frames_;
};

Simulator::Simulator(const Scenario& scenario) : state_(std::make_unique<State>(scenario)) {}

Simulator::~Simulator() = default;

std::optional<SimulatedFrame> Simulator::next() { return state_->next(); }

}  // namespace ratecount::tools
