#include "common/files.hpp"
#include "tests/sniffer/program/sniffer_run.hpp"

namespace ratecount::test {
namespace {

Finished run_init_script(const std::string& function, const std::string& settings) {
  const TempDir folder;
  return run({"busybox", "sh", source_path("tests/sniffer/program/openwrt_stand_in.sh"),
              source_path("deploy/openwrt/ratecount-sniffer/files/ratecount.init"),
              folder.write("ratecount", settings), sniffer_program(), function});
}

std::string shipped_settings() {
  return read_file(source_path("deploy/openwrt/ratecount-sniffer/files/ratecount.config"), "settings");
}

TEST(OpenWrtService, StartsNothingUntilItIsEnabled) {
  const Finished result = run_init_script("start_service", shipped_settings());
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.out + result.err, "");
  EXPECT_EQ(run_init_script("service_triggers", "").out, "[trigger][ratecount]\n");
}

TEST(OpenWrtService, GivesProcdEachSettingAsOneWordAndNeverGivesUp) {
  const Finished result = run_init_script("start_service", shipped_settings() + R"(
      option enabled 1
      list interface mon1
      option sensor 'Hall *, $east'
      config sniffer second
      option hostapd /var/run/hostapd/phy1-ap0)");
  EXPECT_EQ(result.err, "");
  for (const char* text :
       {"[command][--interface][mon0]\n[command][--interface][mon1]\n", "[--sensor][Hall *, $east]\n",
        "[--key-file][/etc/ratecount/site.key]\n[file][/etc/ratecount/site.key]\n",
        "[respawn][3600][5][0]\n[close]\n[open][second]\n", "[--hostapd][/var/run/hostapd/phy1-ap0]\n"}) {
    EXPECT_THAT(result.out, HasSubstr(text));
  }
}

TEST(OpenWrtService, PassesOnlyOptionsThatTheSnifferKnowsToItsCheck) {
  std::string settings =
      "config sniffer main\noption rotate_at 04:00\noption deaf_after 1m\noption buffer_mb 1\n"
      "option no_sequence_numbers 1\noption sender 127.0.0.1\n";
  for (const char* name :
       {"interface", "hostapd", "tzsp", "broker", "ignore_file", "site", "sensor", "key_file", "username",
        "password_file", "ca_file", "cert_file", "cert_key_file", "user"}) {
    settings += std::string("option ") + name + " 'no such'\n";
  }
  const Finished result = run_init_script("check", settings);
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(result.err, "");
  EXPECT_THAT(result.out, HasSubstr("cannot read the ignore list no such"));
}

}  // namespace
}  // namespace ratecount::test
