#include "sniffer/sources/interfaces.hpp"

#include <fmt/format.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <pcap/pcap.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <memory>

#include "common/descriptor.hpp"

namespace ratecount::sniffer {
namespace {

Interface describe_interface(const Descriptor& socket, const std::string& name) {
  Interface interface{.name = name};
  ifreq request{};
  name.copy(request.ifr_name, IFNAMSIZ - 1);
  if (::ioctl(socket.get(), SIOCGIFHWADDR, &request) == 0) {
    const auto type = request.ifr_hwaddr.sa_family;
    interface.monitor = type >= ARPHRD_IEEE80211 && type <= ARPHRD_IEEE80211_RADIOTAP;
  }
  interface.up = ::ioctl(socket.get(), SIOCGIFFLAGS, &request) == 0 && (request.ifr_flags & IFF_UP) != 0;
  std::error_code not_wireless;
  interface.radio =
      std::filesystem::read_symlink("/sys/class/net/" + name + "/phy80211", not_wireless).filename();
  return interface;
}

}  // namespace

std::vector<Interface> list_interfaces() {
  using Names = struct if_nameindex;
  const std::unique_ptr<Names, decltype(&if_freenameindex)> names(::if_nameindex(), if_freenameindex);
  const Descriptor socket(::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  std::vector<Interface> interfaces;
  for (const Names* entry = names.get(); entry != nullptr && entry->if_name != nullptr; ++entry) {
    interfaces.push_back(describe_interface(socket, entry->if_name));
  }
  return interfaces;
}

std::string describe_adapter(const std::string& interface) {
  std::string driver = "unknown";
  std::string model;
  std::ifstream facts("/sys/class/net/" + interface + "/device/uevent");
  for (std::string line; std::getline(facts, line);) {
    const std::string value = line.substr(line.find('=') + 1);
    if (line.starts_with("DRIVER=")) driver = value;
    if (line.starts_with("PRODUCT=")) model = ", USB " + value;
    if (line.starts_with("PCI_ID=")) model = ", PCI " + value;
    if (line.starts_with("SDIO_ID=")) model = ", SDIO " + value;
  }
  return "driver " + driver + model;
}

std::string capture_library_version() { return pcap_lib_version(); }

std::string add_monitor_command(const Interface& beside, const std::vector<Interface>& all) {
  std::string name = "mon0";
  for (int number = 1; std::ranges::find(all, name, &Interface::name) != all.end(); ++number) {
    name = fmt::format("mon{}", number);
  }
  return fmt::format("`iw phy {0} interface add {1} type monitor && ip link set {1} up`", beside.radio, name);
}

std::string monitor_remedy(const std::vector<Interface>& all) {
  std::string usable;
  for (const Interface& interface : all) {
    if (interface.monitor) usable += (usable.empty() ? "" : ", ") + interface.name;
  }
  if (!usable.empty()) return "Use a monitor interface: " + usable;
  const auto wireless = std::ranges::find_if(all, [](const Interface& one) { return !one.radio.empty(); });
  if (wireless != all.end())
    return "Add a monitor interface as root with " + add_monitor_command(*wireless, all);
  return "This machine has no Wi-Fi radio. Plug in one that has a monitor mode, then run as root " +
         add_monitor_command({.radio = "phy0"}, all);
}

}  // namespace ratecount::sniffer
