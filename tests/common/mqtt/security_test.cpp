#include "tests/common/mqtt/helpers.hpp"
#include "tests/support/certificates.hpp"

namespace ratecount::test {
namespace {

class MqttTls : public testing::Test {
 protected:
  /// Starts a broker with a certificate for `hosts`, and returns settings that trust its signer.
  MqttSettings serve(const std::string& hosts, bool require_certificate = false) {
    const Certificate server = authority_.server(hosts);
    broker_.emplace(BrokerOptions{.config = {"certfile " + server.cert_file.string(),
                                             "keyfile " + server.key_file.string(),
                                             "cafile " + authority_.ca_file().string(),
                                             require_certificate ? "require_certificate true" : ""}});
    return {.urls = {url_of("localhost")}, .ca_file = authority_.ca_file()};
  }

  std::string url_of(const std::string& host) const {
    return "mqtts://" + host + ":" + std::to_string(broker_->port());
  }

  CertificateAuthority authority_;
  std::optional<Broker> broker_;
};

TEST_F(MqttTls, CarriesMessagesByNameOrAddress) {
  MqttSettings settings = serve("DNS:localhost,IP:127.0.0.1");
  const std::string payload(300'000, 'x');
  publish(settings, {"t", payload, true});
  settings.urls = {url_of("127.0.0.1")};
  const Subscriber subscriber(settings, {"t"});
  EXPECT_TRUE(subscriber.wait_for("t", payload));
}

TEST_F(MqttTls, ACertificateForAnotherHostIsRefused) {
  MqttSettings settings = serve("DNS:other.example");
  EXPECT_THAT(first_attempt(settings), HasSubstr("is for another host name"));
  settings.urls = {url_of("127.0.0.1")};
  EXPECT_THAT(first_attempt(settings), HasSubstr("is for another host name"));
  EXPECT_THAT(broker_->log(), testing::Not(HasSubstr("New client connected")));
}

TEST_F(MqttTls, ACertificateFromAnotherAuthorityIsRefused) {
  MqttSettings settings = serve("DNS:localhost");
  const CertificateAuthority other;
  for (const std::filesystem::path& ca_file : {other.ca_file(), std::filesystem::path()}) {
    settings.ca_file = ca_file;
    EXPECT_THAT(first_attempt(settings), HasSubstr("is not trusted"));
  }
}

TEST_F(MqttTls, AClientCertificateIsPresented) {
  MqttSettings settings = serve("DNS:localhost", true);
  EXPECT_THAT(first_attempt(settings), HasSubstr("requires a client certificate"));
  const Certificate client = authority_.client("ap1");
  settings.cert_file = client.cert_file;
  settings.key_file = client.key_file;
  EXPECT_EQ(first_attempt(settings), "connected");
}

TEST_F(MqttTls, ThePlainPortIsNamedAsTheFault) {
  broker_.emplace();
  EXPECT_THAT(first_attempt({.urls = {url_of("localhost")}}), HasSubstr("does not answer with TLS"));
  broker_->stop();
  EXPECT_THAT(first_attempt({.urls = {url_of("localhost")}}), HasSubstr("Check that it runs"));
}

TEST(MqttPassword, IsCheckedAndNeverLogged) {
  const Broker broker({.users = {{"ap1", "right horse"}}});
  MqttSettings settings = broker.settings();
  EXPECT_THAT(first_attempt(settings), HasSubstr("without a user name"));
  settings.username = "ap1";
  settings.password = "wrong horse";
  EXPECT_THAT(first_attempt(settings), testing::AllOf(HasSubstr("refused the user name or password"),
                                                      testing::Not(HasSubstr("horse"))));
  settings.password = "right horse";
  EXPECT_EQ(first_attempt(settings), "connected");
}

TEST(MqttProxy, AWebProxyInTheEnvironmentIsNotUsed) {
  // Only a new process can start with the variable, so the test runs itself again with it.
  if (std::getenv("RATECOUNT_TEST_BEHIND_PROXY") == nullptr) {
    const Finished again = run({"/proc/self/exe", "--gtest_filter=MqttProxy.AWebProxy*"},
                               {.env = {{"RATECOUNT_TEST_BEHIND_PROXY", "1"},
                                        {"http_proxy", "http://127.0.0.1:" + std::to_string(free_port())}}});
    EXPECT_THAT(again.out, HasSubstr("[  PASSED  ] 1 test"));
    return;
  }
  EXPECT_EQ(std::getenv("http_proxy"), nullptr) << "It must be gone before the first thread starts.";
  const Broker broker;
  EXPECT_EQ(first_attempt(broker.settings()), "connected");
}

}  // namespace
}  // namespace ratecount::test
