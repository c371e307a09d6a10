#include "common/error.hpp"
#include "common/mqtt/broker_url.hpp"
#include "tests/common/mqtt/helpers.hpp"
#include "tests/support/certificates.hpp"

namespace ratecount::test {
namespace {

std::string fault_of(const MqttSettings& settings) {
  try {
    check_mqtt_settings(settings);
    return "accepted";
  } catch (const UserError& error) {
    return error.what();
  }
}

TEST(MqttSettings, UrlsGetTheirUsualPorts) {
  EXPECT_EQ(parse_broker_url("mqtt://broker.local").text(), "tcp://broker.local:1883");
  EXPECT_EQ(parse_broker_url("MQTTS://broker/").text(), "ssl://broker:8883");
  EXPECT_EQ(parse_broker_url("ssl://[::1]:65535"), (BrokerUrl{true, "::1", 65535}));
  EXPECT_EQ(parse_broker_url("tcp://[::1]").text(), "tcp://[::1]:1883");
}

TEST(MqttSettings, ABadUrlIsRefusedWithoutBeingQuoted) {
  const std::map<std::string, std::string> causes{{"hunter2:1883", "no scheme"},
                                                  {"ws://hunter2", "starts with none of"},
                                                  {"tcp://ap:hunter2@host", "user name or password"},
                                                  {"tcp://ap:hunter2", "no port"},
                                                  {"tcp://host?password=hunter2", "more than a host"},
                                                  {"tcp://host:0", "no port"},
                                                  {"tcp://host:", "no port"},
                                                  {"tcp://host:65536", "no port"},
                                                  {"tcp://:1883", "no valid host"},
                                                  {"tcp://a b", "no valid host"},
                                                  {"tcp://[::1", "closing bracket"}};
  for (const auto& [url, cause] : causes) {
    EXPECT_THAT(fault_of({.urls = {url}}),
                testing::AllOf(HasSubstr(cause), testing::Not(HasSubstr("hunter2"))));
  }
}

TEST(MqttSettings, WhatCannotWorkIsRefusedAtTheStart) {
  CertificateAuthority authority;
  const Certificate one = authority.client("one");
  const Certificate other = authority.client("other");
  const std::vector<std::string> tls{"ssl://localhost"};
  EXPECT_THAT(fault_of({}), HasSubstr("no broker"));
  EXPECT_THAT(fault_of({.urls = tls, .password = "x"}), HasSubstr("without a user name"));
  EXPECT_THAT(fault_of({.urls = {"tcp://localhost"}, .ca_file = authority.ca_file()}),
              HasSubstr("would not be encrypted"));
  EXPECT_THAT(fault_of({.urls = tls, .ca_file = "/no/such/ca.crt"}), HasSubstr("/no/such/ca.crt"));
  EXPECT_THAT(fault_of({.urls = tls, .ca_file = one.key_file}), HasSubstr("cannot use the CA file"));
  EXPECT_THAT(fault_of({.urls = tls, .cert_file = one.cert_file}), HasSubstr("both files"));
  EXPECT_THAT(fault_of({.urls = tls, .cert_file = one.cert_file, .key_file = other.key_file}),
              HasSubstr("cannot use the client key"));
  EXPECT_EQ(fault_of({.urls = tls, .cert_file = one.cert_file, .key_file = one.key_file}), "accepted");
}

}  // namespace
}  // namespace ratecount::test
