// Alerts on their way to a real SMTP server and to a scripted webhook.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <boost/json/parse.hpp>

#include "processor/outputs/alerts/alert_json.hpp"
#include "processor/outputs/alerts/courier.hpp"
#include "processor/outputs/alerts/stored_alerts.hpp"
#include "processor/outputs/http/smtp_client.hpp"
#include "tests/outputs/http/scripted_server.hpp"
#include "tests/support/certificates.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/log_capture.hpp"
#include "tests/support/paths.hpp"

namespace ratecount::test {
namespace {

using namespace std::chrono_literals;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using MailSecurity = SmtpSettings::Security;

class AlertDeliveryTest : public testing::Test {
 protected:
  /// Raises an alert for each of these failing health checks, and ends all others.
  void fail_checks(const std::vector<Check>& checks, const std::vector<ReceiverStatus>& receivers) {
    const SiteSettings settings;
    for (int look = 0; look < 2; ++look)
      book_.review(diagnose({.settings = settings, .checks = checks}), receivers, now_ += 1s);
  }

  std::unique_ptr<Courier> courier(const AlertSettings& settings, std::size_t receiver = 0) {
    auto receivers = make_alert_receivers(io_, settings, {"Knihovna č. 1"}, system_time);
    auto made = std::make_unique<Courier>(io_, book_, std::move(receivers.at(receiver)), [] {});
    made->wake();
    return made;
  }

  LogCapture log_;
  boost::asio::io_context io_;
  Time now_ = std::chrono::sys_days{std::chrono::year{2026} / 3 / 12};
  AlertBook book_{1s, 24h};
};

TEST_F(AlertDeliveryTest, AWebhookThatWasAwayGetsEverythingOnceAndInOrderAfterARestart) {
  const ScriptedServer server({reply(503, "/hooks/s3cret is down"), reply(404), reply(200, "ok")});
  const AlertSettings settings{.webhook = parse_url(server.url() + "/hooks/s3cret")};
  fail_checks({{"disk", "It is <!channel> full."}}, {{"webhook"}});
  auto first = courier(settings);
  ASSERT_TRUE(run_until(io_, [&] { return !first->sending(); }));
  first.reset();
  book_ = AlertBook(1s, 24h, decode_alert_records(encode_alert_records(book_.records())));
  fail_checks({{"disk", ""}}, {{"webhook"}});

  const auto second = courier(settings);
  ASSERT_TRUE(run_until(io_, [&] { return second->status().waiting == 0; }));
  const std::vector<SeenRequest> calls = server.requests();
  ASSERT_EQ(calls.size(), 4U);
  EXPECT_THAT(calls[2].head, AllOf(HasSubstr("POST /hooks/s3cret "), HasSubstr("Type: application/json")));
  EXPECT_THAT(boost::json::parse(calls[2].body).at("text").as_string().c_str(),
              HasSubstr("fails: It is &lt;!channel&gt; full. Free some space"));
  EXPECT_THAT(calls[3].body, HasSubstr("passes again"));
  EXPECT_THAT(log_.text(), AllOf(HasSubstr("status 503"), Not(HasSubstr("s3cret"))));
}

TEST_F(AlertDeliveryTest, ANoticeThatTheWebhookWillNeverTakeHoldsUpNoOther) {
  const ScriptedServer server({reply(400), reply(200)});
  fail_checks({{"a", "Bad."}, {"b", "Bad."}}, {{"webhook"}});
  const auto sender = courier({.webhook = parse_url(server.url())});
  ASSERT_TRUE(run_until(io_, [&] { return sender->status().waiting == 0; }));
  EXPECT_EQ(sender->unwanted(), 1U);
  EXPECT_EQ(sender->delivered(), 1U);
}

class AlertMailTest : public AlertDeliveryTest {
 protected:
  EmailSettings start_server(const std::string& mode, MailSecurity security) {
    const std::string port = std::to_string(free_port());
    server_.emplace(Command{"/usr/bin/python3", "-X", "utf8", source_path("tests/support/mail_server.py"),
                            port, mode, certificate_.cert_file, certificate_.key_file});
    EXPECT_TRUE(server_->wait_for_output("ready")) << server_->err();
    return {{"localhost:" + port, security, "ratecount", "open sesame", authority_.ca_file()},
            "ratecount@example.org",
            {"desk@example.org"}};
  }

  static std::string problem_with(const EmailSettings& email) {
    return try_alert_receivers({.email = email}, {"lab"}).at(0).problem;
  }

  CertificateAuthority authority_;
  Certificate certificate_ = authority_.server("DNS:localhost");
  std::optional<Process> server_;
};

TEST_F(AlertMailTest, GoesOutWithStarttlsAndALoginAndKeepsItsTextAsText) {
  EmailSettings email = start_server("starttls", MailSecurity::starttls);
  email.to.emplace_back("nobody@example.org");
  const std::string odd =
      "Žluťoučký =?x?= kůň\r\nBcc: x@example.org\r\n.\r\n" + std::string(2000, '.') + "end";
  fail_checks({{"a", odd}, {"b", "Second."}}, {{email.to[0]}, {email.to[1]}});
  const auto [desk, nobody] = std::pair{courier({.email = email}, 0), courier({.email = email}, 1)};
  ASSERT_TRUE(
      run_until(io_, [&, &one = desk, &other = nobody] { return !one->sending() && !other->sending(); }));
  EXPECT_EQ(desk->delivered(), 2U);
  EXPECT_THAT(nobody->status().problem, HasSubstr("refuses the mail with code 550"));
  EXPECT_EQ(nobody->status().waiting, 2U);
  EXPECT_THAT(
      server_->out(),
      AllOf(HasSubstr("login of ratecount\n"), HasSubstr("mail to ['desk@example.org']\n"),
            HasSubstr("subject: Alert at Knihovna č. 1: The service's health check \"a\" fails: Žluťoučký"),
            HasSubstr("(and 1 more)\n"),
            HasSubstr("=?x?= kůň | Bcc: x@example.org | . | " + std::string(2000, '.') + "end. "),
            HasSubstr("fails: Second. ")));

  email.to.pop_back();
  EmailSettings wrong = email;
  wrong.server.password = "hunter2";
  EXPECT_THAT(problem_with(wrong), AllOf(HasSubstr("refuses the login"), Not(HasSubstr("hunter2"))));
  wrong.server.username = "";
  EXPECT_THAT(problem_with(wrong), HasSubstr("whether it needs a login"));
  email.server.ca_file.clear();
  EXPECT_THAT(problem_with(email), HasSubstr("certificate is refused"));
}

TEST_F(AlertMailTest, GoesOutOverTlsFromTheStart) {
  EXPECT_EQ(problem_with(start_server("tls", MailSecurity::tls)), "");
  EXPECT_THAT(server_->out(), HasSubstr("subject: Test alert at lab"));
}

TEST_F(AlertMailTest, NoPasswordGoesToAServerWithoutEncryption) {
  EmailSettings email = start_server("plain", MailSecurity::starttls);
  EXPECT_THAT(problem_with(email), HasSubstr("offers no STARTTLS"));
  email.server.security = MailSecurity::none;
  EXPECT_THAT(problem_with(email), HasSubstr("offers no STARTTLS"));
  EXPECT_EQ(server_->out(), "ready\n");
  email.server.username = email.server.password = "";
  EXPECT_EQ(problem_with(email), "");
}

TEST(SmtpClient, IsAbandonedWhileTheServerSaysNothing) {
  boost::asio::io_context io;
  const std::uint16_t port = free_port();
  const Descriptor mute = listen_on(port);
  {
    SmtpClient client(io, {.authority = fmt::format("127.0.0.1:{}", port)}, 24h);
    client.send({"a@example.org", "b@example.org", "\r\n"}, [](const SmtpOutcome&) { ADD_FAILURE(); });
  }
  io.run();
}

}  // namespace
}  // namespace ratecount::test
