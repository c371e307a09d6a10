// One listener for many access points.

#include "common/files.hpp"
#include "tests/sniffer/program/datagrams.hpp"
#include "tests/sniffer/program/sniffer_run.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

std::string cisco_probe(unsigned phone) {
  return peek_version2(with_checksum(probe_frame(numbered_address(phone))), -61, 6, 2437);
}

/// A broker with the supplied access rules, on which an account serves one connection.
class ManyAccessPoints : public testing::Test {
 protected:
  static constexpr unsigned kCount = 8;

  static std::string name(unsigned number) { return fmt::format("ap{}", number); }
  static std::string address(unsigned number) { return fmt::format("127.0.1.{}", number); }

  BrokerOptions broker_options() const {
    const std::string rules = read_file(source_path("deploy/mosquitto/ratecount.acl"), "rules");
    BrokerOptions options{
        .config = {"acl_file " + folder.write("acl", rules).string(), "use_username_as_clientid true"},
        .users = {{"ratecount", "service"}}};
    for (unsigned number = 1; number <= kCount; ++number) options.users[name(number)] = "shared";
    return options;
  }

  Command command() const {
    Command words = sniffer({"--cisco", fmt::format("127.0.0.1:{}", port), "--broker", broker.url(), "--site",
                             "campus", "--key-file", folder.write("key", kKeyDigits), "--password-file",
                             folder.write("password", "shared")});
    for (unsigned number = 1; number <= kCount; ++number) {
      words.insert(words.end(), {"--sender", name(number) + "=" + address(number)});
    }
    return words;
  }

  std::vector<Batch> batches_of(unsigned number) const {
    std::vector<Batch> batches;
    for (const std::string& payload : service.payloads("ratecount/campus/probes/" + name(number))) {
      EXPECT_EQ(PayloadReader().read(payload, batches.emplace_back()), std::nullopt);
    }
    return batches;
  }

  TempDir folder;
  std::uint16_t port = free_port();
  Broker broker{broker_options()};
  Subscriber service{{.urls = {broker.url()}, .username = "ratecount", .password = "service"},
                     {"ratecount/campus/probes/+", "ratecount/campus/presence/+"}};
};

TEST_F(ManyAccessPoints, AreEachASensorAndStrangersAreRefused) {
  constexpr unsigned kSilent = 1;
  constexpr unsigned kInAnotherFormat = 2;
  Process process(command());
  for (unsigned number = 1; number <= kCount; ++number) {
    ASSERT_TRUE(service.wait_for("ratecount/campus/presence/" + name(number), "online"));
  }
  send_datagram("127.0.2.1", port, cisco_probe(1));
  for (int count = 0; count < 10; ++count)
    send_datagram(address(kInAnotherFormat), port, radiotap() + beacon_frame());
  for (unsigned number = 3; number <= kCount; ++number) {
    for (unsigned phone = 0; phone < number; ++phone)
      send_datagram(address(number), port, cisco_probe(phone));
  }
  ASSERT_TRUE(wait_until([&] { return records_in(batches_of(kCount)).size() == kCount; }));
  EXPECT_EQ(process.stop(), 0);

  for (unsigned number = 1; number <= kCount; ++number) {
    ASSERT_TRUE(service.wait_for("ratecount/campus/presence/" + name(number), "offline"));
    const std::vector<Batch> batches = batches_of(number);
    const bool hears = number != kSilent && number != kInAnotherFormat;
    ASSERT_EQ(records_in(batches).size(), hears ? number : 0) << number;
    EXPECT_EQ(std::ranges::any_of(batches, &Batch::hearing), hears) << number;
  }
  EXPECT_EQ(records_in(batches_of(3))[0].id, records_in(batches_of(4))[0].id);
  EXPECT_THAT(process.err(), HasSubstr("dropped a datagram from 127.0.2.1"));
  EXPECT_THAT(process.err(), HasSubstr("from 127.0.1.2 is damaged or in another format"));
}

TEST_F(ManyAccessPoints, HaveTheirAccountsTriedByTheCheck) {
  Command words = command();
  words.insert(words.end(), {"--sender", "annex=127.0.2.1", "--check"});
  Process process(words);
  ASSERT_TRUE(wait_until([&] {
    for (unsigned number = 1; number <= kCount; ++number)
      send_datagram(address(number), port, cisco_probe(1));
    send_datagram("127.0.2.1", port, cisco_probe(1));
    return !process.running();
  }));
  EXPECT_EQ(process.wait(), 1);
  EXPECT_THAT(process.out(),
              testing::AllOf(HasSubstr("127.0.1.8 hears frames"), HasSubstr("FAILED  broker    as annex: ")));
}

}  // namespace
}  // namespace ratecount::test
