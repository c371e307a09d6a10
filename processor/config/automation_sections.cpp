#include "processor/config/sections.hpp"
#include "processor/outputs/http/header_checks.hpp"
#include "processor/outputs/http/url.hpp"

namespace ratecount::config {
namespace {

outputs::LevelSettings read_level(const TomlTable& table) {
  constexpr Duration kLongestHold = std::chrono::hours{24};
  outputs::LevelSettings level;
  level.name = table.text("name").value_or(level.name);
  if (!table.has("on")) table.fail("on", "the level has no threshold", "Add one, such as on = 5");
  level.on = *table.number("on", kAmountRange);
  level.off = table.number("off", kAmountRange);
  level.on_after = table.duration("on_after", {}, kLongestHold).value_or(level.on_after);
  level.off_after = table.duration("off_after", {}, kLongestHold).value_or(level.off_after);
  level.payload = table.payload("payload");
  return level;
}

/// The secret as a bearer token, or unchanged in the header that the user names.
outputs::HttpHeader read_webhook_secret(const TomlTable& table) {
  const std::string secret = table.secret("webhook_secret");
  const std::optional<std::string> name = table.text("webhook_header");
  if (secret.empty()) {
    if (name) table.fail("webhook_header", "the header has no secret to carry", "Add webhook_secret_file");
    if (table.has("webhook_secret")) table.fail("webhook_secret", "the secret is empty", "Give one");
    return {};
  }
  if (!table.has("webhook")) table.fail("webhook", "the trigger has a secret but no webhook", "Add its URL");
  outputs::HttpHeader header =
      name ? outputs::HttpHeader{*name, secret} : outputs::HttpHeader{"Authorization", "Bearer " + secret};
  table.at("webhook_header", [&] { outputs::check_header_name(header.name); });
  table.at("webhook_secret", [&] { outputs::check_header_secret(secret); });
  return header;
}

outputs::TriggerSettings read_trigger(const TomlTable& table, const Config& config) {
  outputs::TriggerSettings trigger{.name = table.name("name", "trigger"),
                                   .area = table.text("area").value_or(""),
                                   .when_missing = table.text("when_missing").value_or(""),
                                   .topic = table.text("topic").value_or(""),
                                   .webhook = table.text("webhook").value_or("")};
  trigger.off_payload = table.payload("off_payload").value_or(trigger.off_payload);
  if (const auto name = table.text("measure"))
    table.at("measure", [&] { trigger.measure = outputs::parse_measure(*name); });
  if (!trigger.webhook.empty())
    table.at("webhook", [&] { outputs::parse_url(trigger.webhook, "webhook_secret"); });
  if (config.is_for_running()) trigger.webhook_secret = read_webhook_secret(table);
  const std::vector<TomlTable> levels =
      table.tables("level", {"name", "on", "off", "on_after", "off_after", "payload"});
  for (const TomlTable& level : levels) trigger.levels.push_back(read_level(level));
  outputs::check_trigger(trigger, config.counting, config.triggers,
                         [&](std::size_t level, std::string_view key, const auto& check) {
                           (level == 0 ? table : levels[level - 1]).at(key, check);
                         });
  return trigger;
}

}  // namespace

void read_automation(const TomlTable& top, Config& config) {
  for (const TomlTable& table :
       top.tables("trigger", {"name", "area", "measure", "topic", "webhook", "webhook_secret",
                              "webhook_secret_file", "webhook_secret_env", "webhook_header", "off_payload",
                              "when_missing", "bacnet_instance", "level"})) {
    config.triggers.push_back(read_trigger(table, config));
  }
  if (const auto table = top.table("home_assistant", {"prefix"})) {
    outputs::HomeAssistantSettings& settings = config.home_assistant.emplace();
    settings.prefix = table->text("prefix").value_or(settings.prefix);
    table->at("prefix", [&] { outputs::check_home_assistant(settings); });
  }
}

}  // namespace ratecount::config
