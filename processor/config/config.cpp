#include "processor/config/config.hpp"

#include "common/error.hpp"
#include "common/files.hpp"
#include "common/time_text.hpp"
#include "processor/config/page_rooms.hpp"
#include "processor/config/sections.hpp"
#include "processor/config/toml_text.hpp"
#include "processor/history/names.hpp"

namespace ratecount::config {
namespace {

/// The keys above the first table, apart from the ignore list and the opening hours.
void read_site_keys(const TomlTable& top, Config& config) {
  using namespace std::chrono_literals;
  if (config.use != ConfigUse::files || top.has("site")) config.site = top.name("site", "site");
  config.state_dir = top.path("state_dir").value_or(config.file.parent_path() / "state");
  if (const auto zone = top.text("timezone")) {
    top.at("timezone", [&] { config.timezone = history::TimeZone::named(*zone); });
    config.named_timezone = *zone;
  } else if (config.use != ConfigUse::files) {
    config.timezone = history::TimeZone::of_machine();
  }
  config.keep = top.duration("keep", 24h, std::chrono::days{36'500});
  config.counting.max_wait = top.duration("max_wait", 10s, 1h).value_or(config.counting.max_wait);
  if (const auto hour = top.text("rotate_at")) {
    top.at("rotate_at", [&] { config.counting.rotate_at = parse_time_of_day(*hour); });
  }
}

void read_ignore_list(const TomlTable& top, Config& config) {
  const std::vector<std::string> entries = top.texts("ignore");
  top.at("ignore", [&] { config.ignore.add(entries); });
  const std::optional<std::filesystem::path> list = top.path("ignore_file");
  if (config.use == ConfigUse::files) {
    top.at("ignore_file", [&] {
      if (list && !config.ignore.add_file(*list))
        config.warnings.push_back(sniffer::empty_list_warning(*list));
    });
  } else if (list || !config.ignore.empty()) {
    config.warnings.emplace_back(
        "the ignore list has no effect here, because only sniffers see addresses. Give it to each sniffer "
        "with --ignore-file.");
  }
}

/// Sets `page_rooms` at the first call.
Config read_site(std::string_view text, const std::filesystem::path& file, ConfigUse use,
                 const ConfigOverrides& overrides, std::optional<PageRooms>& page_rooms) {
  toml::table document = parse_toml(text, file);
  const TomlTable top(document, file, "",
                      {"site", "state_dir", "timezone", "opening_hours", "keep", "max_wait", "rotate_at",
                       "ignore", "ignore_file", "mqtt", "influxdb", "http", "home_assistant", "bacnet",
                       "area", "group", "sensor", "trigger", "alerts"});
  Config config{.file = file, .use = use, .text = std::string(text)};
  if (document.empty() && !file.empty()) {
    const std::string cause = "the configuration " + file.string() + " is empty, or holds only comments";
    if (use != ConfigUse::files) throw UserError(cause, "Start it with a line such as site = \"campus\"");
    config.warnings.push_back(cause + ", so the defaults apply.");
  }
  read_site_keys(top, config);
  read_ignore_list(top, config);

  if (!page_rooms) {
    GivenRooms given = overrides.page_rooms ? overrides.page_rooms(config) : GivenRooms{};
    if (!has_admin_token(top)) given.warning.clear();  // Without that token, the page makes no rooms.
    page_rooms.emplace(std::move(given), document);
  }
  page_rooms->add_to(document, config);
  read_places(top, overrides, config);
  read_opening_hours(top, config);
  config.counting.names = overrides.stored_names
                              ? overrides.stored_names(config.state_dir, config.counting)
                              : history::names_of({}, history::configured_places(config.counting));
  read_connections(top, config);
  read_page(top, config);
  read_automation(top, config);
  read_alerts(top, config);
  if (config.is_for_running()) read_bacnet(top, config);
  return config;
}

}  // namespace

Config load_config(const std::filesystem::path& file, ConfigUse use, const ConfigOverrides& overrides) {
  return parse_config(file.empty() ? "" : read_text_file(file, "configuration"), file, use, overrides);
}

Config parse_config(std::string_view text, const std::filesystem::path& file, ConfigUse use,
                    const ConfigOverrides& overrides) {
  for (std::optional<PageRooms> page_rooms;;) {
    try {
      return read_site(text, file, use, overrides, page_rooms);
    } catch (const UserError& error) {
      if (!page_rooms || !page_rooms->leave_out_cause_of(error)) throw;
    }
  }
}

}  // namespace ratecount::config
