#include <gmock/gmock.h>

#include "common/error.hpp"
#include "processor/config/config.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::test {
namespace {

/// The secret header of a trigger that has these lines, from line 7 on.
HttpHeader secret_header_with(const std::string& lines, ConfigUse use = ConfigUse::service) {
  const std::string text =
      "site = 's'\nmqtt.url = 'tcp://127.0.0.1:1883'\n[[trigger]]\nname = 't'\narea = 'all'\n"
      "level = [{on = 1}]\n";
  return parse_config(text + lines, "site.toml", use).triggers.at(0).webhook_secret;
}

const std::string kWebhookLine = "webhook = 'http://127.0.0.1/hook'\n";

TEST(WebhookSettings, TheSecretIsABearerTokenUnlessAHeaderIsNamed) {
  using testing::FieldsAre;
  EXPECT_THAT(secret_header_with(kWebhookLine), FieldsAre("", ""));
  EXPECT_THAT(secret_header_with(kWebhookLine + "webhook_secret = 'x1'"),
              FieldsAre("Authorization", "Bearer x1"));
  EXPECT_THAT(secret_header_with(kWebhookLine + "webhook_secret = 'Basic x1'\nwebhook_header = 'X-Key'"),
              FieldsAre("X-Key", "Basic x1"));
}

TEST(WebhookSettings, CountingFilesNeedsNoSecret) {
  EXPECT_NO_THROW(secret_header_with(kWebhookLine + "webhook_secret_file = 'absent'", ConfigUse::files));
}

TEST(WebhookSettings, EachMistakeIsNamedWithoutTheSecret) {
  const std::string secret = "webhook_secret = 'hunter2'\n";
  const std::pair<std::string, const char*> mistakes[] = {
      {"webhook = 'host/hunter2'", "http://host:port/path"},
      {"webhook = 'http://me:hunter2@127.0.0.1/'", "give it through webhook_secret"},
      {secret, "no webhook"},
      {kWebhookLine + "webhook_secret = ''", "empty"},
      {kWebhookLine + "webhook_header = 'X-Key'", "no secret"},
      {kWebhookLine + "webhook_secret_file = 'absent'", "absent"},
      {kWebhookLine + "webhook_secret_env = 'hunter2'", "not set"},
      {kWebhookLine + secret + "webhook_secret_env = 'X'", "more than once"},
      {kWebhookLine + secret + "webhook_header = 'X-Key: hunter2'", "name alone"},
      {kWebhookLine + secret + "webhook_header = 'content-length'", "for itself"},
      {kWebhookLine + R"(webhook_secret = "hunter2\r\nX: y")", "one line"},
  };
  for (const auto& mistake : mistakes) {
    EXPECT_THAT([&] { secret_header_with(mistake.first); },
                testing::ThrowsMessage<UserError>(
                    testing::AllOf(testing::HasSubstr("site.toml:"), testing::HasSubstr(mistake.second),
                                   testing::Not(testing::HasSubstr("hunter2")))));
  }
}

}  // namespace
}  // namespace ratecount::test
