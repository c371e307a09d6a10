#include <fmt/format.h>

#include "common/names.hpp"
#include "processor/config/sections.hpp"
#include "processor/counting/full_room.hpp"
#include "processor/outputs/bacnet/numbering.hpp"

namespace ratecount::config {
namespace {

/// Gives areas, groups and triggers their instance numbers, and refuses a clash.
class BacnetNumbering {
 public:
  BacnetNumbering(outputs::BacnetSettings& settings, const PlaceNames& names)
      : settings_(settings), names_(names) {}

  void add_place(const TomlTable& table, std::string_view kind, const std::string& name) {
    const std::uint32_t base =
        number(table, "bacnet_base", outputs::bacnet::kHighestBase, names_.first(name));
    claim(table, "bacnet_base", fmt::format("the {} \"{}\"", kind, name), base + 1,
          base + outputs::bacnet::kNumbersPerBase);
    settings_.bases[name] = base;
  }

  void add_trigger(const TomlTable& table, const std::string& name) {
    const std::uint32_t instance = number(table, "bacnet_instance", outputs::bacnet::kAnyInstance - 1, name);
    claim(table, "bacnet_instance", fmt::format("the trigger \"{}\"", name), instance, instance);
    settings_.trigger_instances[name] = instance;
  }

 private:
  static std::uint32_t number(const TomlTable& table, std::string_view key, double most,
                              std::string_view name) {
    const std::optional<int> given = table.integer(key, {0, most});
    return given ? static_cast<std::uint32_t>(*given) : outputs::bacnet::number_from_name(name);
  }

  void claim(const TomlTable& table, std::string_view key, const std::string& who, std::uint32_t first,
             std::uint32_t last) {
    const std::string owner = fmt::format(
        "{} ({}{})", who, first == last ? fmt::format("{}", first) : fmt::format("{} to {}", first, last),
        table.has(key) ? "" : ", from its name");
    const std::optional<std::string> other = owners_.claim(first, last, owner);
    if (!other) return;
    table.fail(
        key, fmt::format("the BACnet instance numbers of {} clash with those of {}", owner, *other),
        fmt::format("Give the newer of the two an unused multiple of 10 below {}, as bacnet_base for an "
                    "area or a group, or as bacnet_instance for a trigger",
                    outputs::bacnet::kLowestDerived));
  }

  outputs::BacnetSettings& settings_;
  const PlaceNames& names_;
  outputs::bacnet::InstanceOwners owners_;
};

outputs::bacnet::UdpAddress read_udp_address(const TomlTable& table, std::string_view key) {
  const std::string text = table.text(key).value_or("");
  outputs::bacnet::UdpAddress address;
  table.at(key, [&] { address = outputs::bacnet::parse_udp_address(text); });
  if (!address.is_unicast() && !(key == "listen" && address.host == 0)) {
    table.fail(key, fmt::format("\"{}\" is not the address of one machine", text),
               "Write one such as \"192.168.1.20:47808\"");
  }
  return address;
}

outputs::BacnetSettings read_bacnet_device(const TomlTable& table, const std::string& site) {
  using namespace std::chrono_literals;
  if (!table.has("listen")) {
    table.fail(
        "listen", "[bacnet] does not say where to listen",
        "Add this machine's address on the building's network, such as listen = \"192.168.1.20:47808\"");
  }
  const std::optional<int> device = table.integer("device", {0, outputs::bacnet::kAnyInstance - 1});
  if (!device) {
    table.fail("device", "[bacnet] has no device number",
               "Add one that no other BACnet device in the building has, such as device = 1001");
  }
  outputs::BacnetSettings settings{.listen = read_udp_address(table, "listen"),
                                   .device = static_cast<std::uint32_t>(*device),
                                   .name = table.text("name").value_or("RateCount " + site)};
  if (table.has("name") && !is_valid_name(settings.name)) {
    table.fail("name", fmt::format("\"{}\" cannot be the BACnet device's name", settings.name),
               fmt::format("Use 1 to {} bytes without / + # \\ or a space at either end", kMaxNameBytes));
  }
  settings.vendor_id =
      static_cast<std::uint16_t>(table.integer("vendor_id", {0, 65535}).value_or(settings.vendor_id));
  settings.bbmd_lifetime = table.duration("bbmd_lifetime", 30s, 18h).value_or(settings.bbmd_lifetime);
  if (!table.has("bbmd")) return settings;

  const outputs::bacnet::UdpAddress bbmd = settings.bbmd.emplace(read_udp_address(table, "bbmd"));
  if (settings.listen.is_loopback() && !bbmd.is_loopback()) {
    table.fail("bbmd", "a device that listens on loopback cannot reach this BBMD",
               "Set listen to this machine's address on the building's network");
  }
  if (bbmd == settings.listen) {
    table.fail("bbmd", "this is RateCount's own address", "Name the building's BBMD, or leave bbmd out");
  }
  return settings;
}

}  // namespace

void read_bacnet(const TomlTable& top, Config& config) {
  const auto table = top.table("bacnet", {"listen", "device", "name", "vendor_id", "bbmd", "bbmd_lifetime"});
  if (!table) return;
  BacnetNumbering numbering(config.bacnet.emplace(read_bacnet_device(*table, config.site)),
                            config.counting.names);
  const SiteSettings& site = config.counting;
  const std::vector<TomlTable> areas = top.tables("area", {});
  for (std::size_t at = 0; at < site.areas.size(); ++at) {
    const AreaSettings& area = site.areas[at];
    numbering.add_place(areas.empty() ? *table : areas[at], "area", area.name);
    if (!area.space.capacity && area.space.litres_per_person) {
      config.warnings.push_back(
          fmt::format("the area \"{}\" has no capacity, so BACnet asks for the ventilation of at least {} "
                      "people when data are missing. Set its capacity.",
                      area.name, counting::FullRoom::kDefaultPeople));
    }
  }
  for (const TomlTable& group : top.tables("group", {}))
    numbering.add_place(group, "group", group.name("name", "group"));
  for (const TomlTable& trigger : top.tables("trigger", {}))
    numbering.add_trigger(trigger, trigger.name("name", "trigger"));
}

}  // namespace ratecount::config
