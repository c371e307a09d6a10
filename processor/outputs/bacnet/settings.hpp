#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "processor/outputs/bacnet/address.hpp"
#include "schemas/time.hpp"

namespace ratecount::outputs {

/// [bacnet], with the instance numbers that other sections set or imply.
struct BacnetSettings {
  bacnet::UdpAddress listen;
  std::uint32_t device = 0;
  std::string name;
  std::uint16_t vendor_id = 555;           ///< ASHRAE keeps this one for examples, so it is no maker's.
  std::optional<bacnet::UdpAddress> bbmd;  ///< Where to register as a foreign device.
  Duration bbmd_lifetime = std::chrono::minutes{5};
  std::map<std::string, std::uint32_t> bases;              ///< Of every area and group.
  std::map<std::string, std::uint32_t> trigger_instances;  ///< Of every trigger.
};

}  // namespace ratecount::outputs
