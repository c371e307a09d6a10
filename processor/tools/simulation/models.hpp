#pragma once

#include <cstdint>
#include <vector>

#include "processor/tools/simulation/random.hpp"

namespace ratecount::tools {

enum class Addressing : std::uint8_t {
  within_scan,  ///< A new random address about every two frames, as on iOS 16.
  per_scan,     ///< A new random address for each scan.
  lingering,    ///< A random address that lasts for about twenty minutes.
  factory,      ///< The maker's address, always.
};

/// An invented make of device, with habits seen in real captures. It does not depend on the seed.
struct DeviceModel {
  Addressing addressing = Addressing::factory;
  bool keeps_sequence = false;  ///< Whether sequence numbers run on across a change of address.
  unsigned most_frames = 2;     ///< In one scan, on one channel.
  /// The information elements of a probe for any network, and of one for a network by name.
  std::vector<std::uint8_t> elements;
  std::vector<std::uint8_t> directed_elements;
};

enum class DeviceClass : std::uint8_t { phone, laptop, appliance };

/// A few models are common and many are rare. The result lives as long as the program.
const DeviceModel& draw_model(DeviceClass device_class, SeededRandom& random);

}  // namespace ratecount::tools
