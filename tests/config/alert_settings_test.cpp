#include <gmock/gmock.h>

#include "common/error.hpp"
#include "processor/config/config.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

Config site_with(const std::string& text, const std::filesystem::path& file = "site.toml") {
  return parse_config("site = \"lab\"\n" + text, file, ConfigUse::plugin);
}

std::string mail_table(const std::string& url, const std::string& more = "") {
  return "[alerts.email]\nfrom = \"a@example.org\"\nto = \"b@example.org\"\nurl = \"" + url + "\"\n" + more;
}

TEST(AlertSettings, SecretsComeFromFilesAndPortsHaveDefaults) {
  const TempDir folder;
  folder.write("hook", "https://chat.example.org/hooks/s3cret\r\n");
  folder.write("password", "open sesame\n");
  const AlertSettings alerts =
      site_with("[alerts]\nwebhook_file = \"hook\"\n" +
                    mail_table("smtp://mail", "username = \"me\"\npassword_file = \"password\""),
                folder / "site.toml")
          .alerts;
  EXPECT_EQ(alerts.webhook->target, "/hooks/s3cret");
  EXPECT_EQ(alerts.email->server.password, "open sesame");
  for (const auto& [url, authority] : {std::pair{"smtp://mail", "mail:587"},
                                       {"smtps://mail/", "mail:465"},
                                       {"smtp://mail:80", "mail:80"},
                                       {"smtps://[::1]", "[::1]:465"},
                                       {"smtp://[::1]:25", "[::1]:25"}}) {
    EXPECT_EQ(site_with(mail_table(url)).alerts.email->server.authority, authority);
  }
}

TEST(AlertSettings, MistakesAreNamedWithoutTheirSecrets) {
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"[alerts]\nwebhook = \"chat.example.org/s3cret\"", "site.toml:3: the URL is not of the form"},
           {"[alerts]\nwebhook = \"\"", "the URL is not of the form"},
           {mail_table("smtp://me:s3cret@mail"), "give a login as username and password"},
           {mail_table("mail:587"), "smtp://host:port"},
           {mail_table("smtp://mail", "password = \"s3cret\""), "both a username and a password"},
           {mail_table("smtp://mail", "username = \"me\"\npassword = \"s3cret\"\nstarttls = false"),
            "unencrypted"},
           {"[alerts.email]\nurl = \"smtp://mail\"\nfrom = \"a@b\"\nto = \"c@d, e@f\"", "to needs a plain"},
           {"[alerts.email]\nurl = \"smtp://mail\"\nfrom = \"a@b\\r\\nX: y\"\nto = \"c@d\"",
            "from needs a plain"}}) {
    const std::string& settings = text;
    EXPECT_THAT([&] { site_with(settings); },
                testing::ThrowsMessage<UserError>(
                    testing::AllOf(testing::HasSubstr(words), testing::Not(testing::HasSubstr("s3cret")))));
  }
}

}  // namespace
}  // namespace ratecount::test
