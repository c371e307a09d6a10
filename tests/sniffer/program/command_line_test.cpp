#include "common/files.hpp"
#include "tests/sniffer/program/sniffer_run.hpp"
#include "tests/support/certificates.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

TEST(SnifferCommandLine, NamesWhatIsMissingOrWrong) {
  const std::vector<std::pair<Command, std::string>> cases{
      {{}, "no source is given"},
      {{"--read", "x", "--site", "a"}, "needs --broker, --sensor, --key-file"},
      {{"--read", "x", "--print", "--sensor", "a/b"}, "sensor"},
      {{"--read", "x", "--print", "--speed", "0"}, "--speed"},
      {{"--read", "x", "--print", "--rotate-at", "25:00"}, "--rotate-at"},
      {{"--read", "x", "--print", "--interface", "mon0"}, "cannot be combined"},
      {{"--stream", "-", "--ubus", "-", "--print"}, "named twice"},
      {{"--tzsp", "127.0.0.1", "--print"}, "only from known senders. Add --sender"},
      {{"--tzsp", "127.0.0.1", "--check"}, "Add --sender"},
      {{"--aruba", "127.0.0.1", "--print"}, "Add --sender"},
      {{"--interface", "mon0", "--sender", "127.0.0.1", "--print"}, "exactly one"},
      {{"--cisco", "127.0.0.1", "--sender", "hall=ap.example", "--print"}, "not an IP address"},
      {{"--cisco", "127.0.0.1", "--sender", "a=127.0.0.2", "--sender", "b=::ffff:127.0.0.2"}, "given twice"},
      {{"--cisco", "127.0.0.1", "--sender", "127.0.0.2", "--site", "a"}, "needs --broker, --sensor,"},
      {{"--password=hunter2"}, "--password is not an option"},
  };
  for (const auto& [arguments, text] : cases) {
    const Finished result = run(sniffer(arguments));
    EXPECT_EQ(result.status, 2) << text;
    EXPECT_THAT(result.err, HasSubstr(text));
    EXPECT_THAT(result.err, Not(HasSubstr("hunter2")));
  }
}

TEST(SnifferCommandLine, PrintsTheSameRecordsWithTheKeyThatItCreated) {
  const TempDir folder;
  ASSERT_EQ(run(sniffer({"--create-key", folder / "key"})).status, 0);
  EXPECT_THAT(read_file(folder / "key", "key"), testing::MatchesRegex("[0-9a-f]{64}\n"));
  const std::string ignored = folder.write("ignore.txt", "02:00:00:00:00:01\n");
  const Command keyed =
      sniffer({"--read", "-", "--print", "--key-file", folder / "key", "--ignore-file", ignored});
  const Finished first = run(keyed, {.input = capture_of(3)});
  EXPECT_EQ(line_count(first.out), 2U);
  EXPECT_THAT(first.err, HasSubstr("1 on the ignore list"));
  EXPECT_EQ(run(keyed, {.input = capture_of(3)}).out, first.out);
  const Command unkeyed = sniffer({"--read", "-", "--print"});
  EXPECT_NE(run(unkeyed, {.input = capture_of(3)}).out, run(unkeyed, {.input = capture_of(3)}).out);
}

TEST(SnifferCommandLine, LeavesSequenceNumbersOutAndStillAcceptsTheOptionForThat) {
  for (const Command& words : {Command{"--read", "-", "--print"}, Command{"--stream", "-", "--print"},
                               Command{"--no-sequence-numbers", "--read", "-", "--print"}}) {
    const Finished result = run(sniffer(words), {.input = capture_of(3)});
    EXPECT_EQ(line_count(result.out), 3U);
    EXPECT_THAT(result.out, Not(HasSubstr("seq")));
  }
  EXPECT_THAT(run(sniffer({"--help"})).out, Not(HasSubstr("sequence")));
}

TEST(SnifferCommandLine, PrintsFromAPipeWithoutWaitingForItsEndAndStopsOnASignal) {
  Process process(sniffer({"--read", "-", "--print"}), {.pipe_input = true});
  process.write_input(capture_of(1));
  ASSERT_TRUE(process.wait_for_output(R"("rssi":-52)"));
  EXPECT_EQ(process.stop(SIGINT), 0);
}

TEST(UbusStreams, AreReadToTheirEndPastAnyRubbish) {
  const std::string probe = R"({ "probe": {"address":"da:a1:19:0b:2c:3d","signal":4294967244,"freq":2437} })";
  const std::string input = "BusyBox v1.36\r\n" + probe + "\r\n\n" + std::string(100'000, '{') + "\n" + probe;
  const Finished result = run(sniffer({"--ubus", "-", "--print"}), {.input = input});
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(line_count(result.out), 2U);
  EXPECT_THAT(result.out, HasSubstr(R"("local":true,"rssi":-52,"mhz":2437})"));
  EXPECT_THAT(result.err, HasSubstr("2 damaged"));
}

TEST(CaptureStreams, ASavedFileIsPointedToRead) {
  const TempDir folder;
  const Finished result = run(sniffer({"--stream", folder.write("day.pcap", capture_of(3)), "--print"}));
  EXPECT_THAT(result.err, HasSubstr("use --read"));
}

TEST(SnifferReport, SumsUpASourceWithoutAnyAddressOrNetworkName) {
  std::string capture = pcap_header();
  for (const std::string& packet :
       {radiotap(-40) + probe_frame(), radiotap(-60) + probe_frame(), radiotap(0) + probe_frame(),
        radiotap(-80) + probe_frame({0xDC, 0xFB, 0x48, 0x68, 0xBE, 0xE4}),
        radiotap() + probe_frame().substr(0, 20)}) {
    capture += pcap_packet(kNoon, packet);
  }
  for (const char* source : {"--read", "--stream"}) {
    const Finished result = run(sniffer({"--report", source, "-"}), {.input = capture});
    EXPECT_EQ(result.status, 0);
    for (const char* text :
         {"libpcap version", "IEEE802_11_RADIO", "5 read, 20.0% damaged", "4 from 2 addresses",
          "75.0% of them", "-80 to -40 dBm, median -60; missing in 25.0%", "2437 MHz"}) {
      EXPECT_THAT(result.out, HasSubstr(text));
    }
    EXPECT_THAT(result.out + result.err,
                Not(testing::ContainsRegex("home|[dD][aA].?[aA]1|[dD][cC].?[fF][bB]")));
  }
}

TEST(SnifferCheck, TellsUnreadableInputFromSilence) {
  EXPECT_THAT(run(sniffer({"--check", "--ubus", "-"}), {.input = "hi\n"}).out,
              HasSubstr("in another format"));
}

TEST(SnifferCheck, PassesOverTlsWithAPasswordAndAPrivateClientKey) {
  const TempDir folder;
  CertificateAuthority authority;
  const Certificate server = authority.server();
  const Certificate client = authority.client("ap1");
  const Broker broker(
      {.config = {"cafile " + authority.ca_file().string(), "certfile " + server.cert_file.string(),
                  "keyfile " + server.key_file.string(), "require_certificate true"},
       .users = {{"ap1", "hunter2"}}});
  std::filesystem::permissions(client.key_file, std::filesystem::perms::owner_read);
  Command command =
      sniffer({"--read", folder.write("day.pcap", capture_of(3)), "--site", "campus", "--sensor", "ap1",
               "--key-file", folder.write("key", kKeyDigits), "--username", "ap1", "--broker",
               "ssl://localhost:" + std::to_string(broker.port()), "--ca-file", authority.ca_file(),
               "--cert-file", client.cert_file, "--cert-key-file", client.key_file});
  // Publishing works too, although root has become a user who cannot read the client's key.
  EXPECT_EQ(run(command, {.env = {{"RATECOUNT_MQTT_PASSWORD", "hunter2"}}}).status, 0);

  command.insert(command.end(), {"--check", "--password-file", folder.write("password", "hunter2\n")});
  const Finished good = run(command);
  EXPECT_EQ(good.status, 0) << good.out;
  EXPECT_THAT(good.out, HasSubstr("its id is 34379448"));
  folder.write("password", "hunter3\n");
  const Finished refused = run(command);
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.out + refused.err, testing::AllOf(HasSubstr("FAILED  broker"), Not(HasSubstr("hunter")),
                                                        HasSubstr("refused the user name or password")));
}

TEST(SnifferCheck, GivesACommandForEachFailure) {
  const TempDir folder;
  const Finished result =
      run(sniffer({"--check", "--interface", "absent0", "--hostapd", folder / "wlan0", "--key-file",
                   folder / "key", "--user", "absent-user", "--ignore-file", folder / "ignore", "--broker",
                   "tcp://127.0.0.1:" + std::to_string(free_port())}));
  EXPECT_EQ(result.status, 1);
  for (const char* text :
       {"no interface absent0", "monitor", "`ls /var/run/hostapd`", "`ratecount-sniffer --create-key",
        "`systemctl status mosquitto`", " clock ", "`useradd --system absent-user`", "FAILED  ignore"}) {
    EXPECT_THAT(result.out, HasSubstr(text));
  }
}

}  // namespace
}  // namespace ratecount::test
