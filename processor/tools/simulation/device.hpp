#pragma once

#include <optional>
#include <vector>

#include "processor/tools/simulation/crowd.hpp"
#include "processor/tools/simulation/intervals.hpp"
#include "processor/tools/simulation/models.hpp"
#include "sniffer/decode/probe.hpp"

namespace ratecount::tools {

/// A frame as it leaves a device.
struct SentFrame {
  sniffer::Probe probe;  ///< Without a signal.
  double power = 0;      ///< dB above the device's usual level.
};

/// One device during one visit: when it scans, and what it sends.
class SimulatedDevice {
 public:
  /// `number` counts the visitor's devices from 0. With a `law` it follows the paper's assumptions.
  SimulatedDevice(const Visit& visit, int number, const std::optional<IntervalLaw>& law);

  Time next_scan() const { return next_scan_; }
  /// Gives the frames of the next scan, which lasts less than four seconds, and plans the one after.
  std::vector<SentFrame> scan();

 private:
  Duration draw_gap();
  void change_address();
  bool address_expires(unsigned frame);
  void send_frames(Time time, std::vector<SentFrame>& frames);

  SeededRandom random_;
  std::optional<IntervalLaw> law_;
  const DeviceModel* model_ = nullptr;
  Addressing addressing_ = Addressing::factory;
  double mean_gap_ = 0;  ///< Seconds.
  bool periodic_ = false;
  bool names_network_ = false;
  bool in_use_ = false;
  sniffer::MacAddress address_{};
  unsigned sequence_ = 0;
  Time address_until_;
  Time next_scan_;
};

}  // namespace ratecount::tools
