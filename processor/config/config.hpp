#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/mqtt/settings.hpp"
#include "processor/counting/settings.hpp"
#include "processor/history/reports/opening_hours.hpp"
#include "processor/history/reports/time_zone.hpp"
#include "processor/outputs/alerts/settings.hpp"
#include "processor/outputs/automation/settings.hpp"
#include "processor/outputs/bacnet/settings.hpp"
#include "processor/outputs/influx/settings.hpp"
#include "processor/outputs/web/network/ip_network.hpp"
#include "processor/outputs/web/rooms.hpp"
#include "sniffer/pseudonym/ignore_list.hpp"

namespace ratecount::config {

/// [http]
struct PageSettings {
  bool enabled = true;
  std::optional<std::string> listen;       ///< Unset: kDefaultListen, where a busy port is only a warning.
  std::string notice;                      ///< A line for the top of the page.
  std::string token;                       ///< For reading and head counts. Empty: HTTP is read-only.
  std::vector<std::string> allowed_hosts;  ///< Further names, without a port.
  std::vector<outputs::IpNetwork> open_to = outputs::loopback_networks();  ///< Who reads without the token.
  std::vector<outputs::IpNetwork> trusted_proxies;  ///< Whose forwarded requests read without the token.
  std::string admin_token;  ///< The same as the token, and for looking after the site. Empty: nobody may.
};

inline constexpr std::string_view kDefaultListen = "127.0.0.1:8080";

/// What the file is read for. Counting files needs no site, broker or secrets. The work on stored data needs
/// the site alone, and the plugin no broker.
enum class ConfigUse : std::uint8_t { files, stored_data, service, plugin };

/// One site, as its configuration file and the rooms made on its page describe it.
struct Config {
  std::filesystem::path file;
  std::string site = "default";
  std::filesystem::path state_dir;
  history::TimeZone timezone;    ///< For the usual week and the usage report.
  std::string named_timezone;    ///< As the file spells it, for the times of tables. Empty if it names none.
  std::optional<Duration> keep;  ///< How long counts are stored. Unset: for ever.
  history::OpeningHoursByPlace opening_hours;
  MqttSettings mqtt;
  std::optional<outputs::InfluxSettings> influx;
  PageSettings page;
  std::vector<std::string> public_places;  ///< The areas and groups that anyone may see.
  SiteSettings counting;
  sniffer::IgnoreList ignore;
  std::vector<outputs::TriggerSettings> triggers;
  std::optional<outputs::HomeAssistantSettings> home_assistant;
  std::optional<outputs::BacnetSettings> bacnet;
  outputs::AlertSettings alerts;
  std::vector<std::string> warnings;  ///< For the caller to show.
  ConfigUse use = ConfigUse::service;
  outputs::Rooms rooms;              ///< As they are written, in the file and on the page.
  bool rooms_followed_file = false;  ///< The file has taken over or renamed some of the page's.
  std::string text;                  ///< The file's, for reading it again with other rooms.

  /// Whether it is read for a site that runs. Only then are the secrets read, and the outputs that need them.
  bool is_for_running() const { return use == ConfigUse::service || use == ConfigUse::plugin; }
};

/// The rooms made on the page, for reading with the file.
struct GivenRooms {
  std::vector<outputs::Room> rooms;
  std::uint64_t revision = 0;
  bool are_proposed = false;  ///< A new problem is then an error, and no reason to leave a room out.
  std::string warning;        ///< Set if they could not be read.
};

/// Command-line options that replace a setting in every area. Empty ones change nothing.
struct ConfigOverrides {
  std::string window;
  std::string step;
  std::string estimator;
  bool uncalibrated = false;  ///< Leaves calibration files unread, since a new one is being made.
  std::string min_signal;     ///< dBm, or "none".
  /// Looks up the earlier names of a site's places, in its state folder. Unset: only `was` gives any.
  std::function<PlaceNames(const std::filesystem::path& state_dir, const SiteSettings&)> stored_names;
  /// Is given the site with its name and its state folder. Unset: the page has made none.
  std::function<GivenRooms(const Config&)> page_rooms;
};

/// Reads the length of a "window" or a "step". Throws UserError.
Duration parse_length(std::string_view what, std::string_view text);

/// Throws UserError with the file, the line and the remedy. An empty path gives the one area "all".
Config load_config(const std::filesystem::path& file, ConfigUse use, const ConfigOverrides& overrides = {});

/// The same for a file's content. `file` is for messages and relative paths.
Config parse_config(std::string_view text, const std::filesystem::path& file, ConfigUse use,
                    const ConfigOverrides& overrides = {});

}  // namespace ratecount::config
