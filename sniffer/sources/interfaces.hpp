#pragma once

#include <string>
#include <vector>

namespace ratecount::sniffer {

/// A network interface of this machine.
struct Interface {
  std::string name;
  bool monitor = false;  ///< It delivers 802.11 frames.
  bool up = false;
  std::string radio;  ///< Such as "phy0"; empty if it is not a Wi-Fi interface.
};

std::vector<Interface> list_interfaces();

/// The driver of an interface and the identifier of its model, such as "driver mt76x2u, USB e8d/7612/100".
std::string describe_adapter(const std::string& interface);

/// Such as "libpcap version 1.10.3".
std::string capture_library_version();

/// The command that adds a monitor interface beside a Wi-Fi interface, in backquotes.
std::string add_monitor_command(const Interface& beside, const std::vector<Interface>& all);

/// How to get 802.11 frames with these interfaces, as a remedy.
std::string monitor_remedy(const std::vector<Interface>& all);

}  // namespace ratecount::sniffer
