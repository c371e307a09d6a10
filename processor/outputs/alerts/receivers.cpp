#include "processor/outputs/alerts/receivers.hpp"

#include <fmt/format.h>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>

#include <utility>

#include "processor/outputs/alerts/alert_json.hpp"
#include "processor/outputs/alerts/mail_text.hpp"
#include "processor/outputs/http/http_client.hpp"
#include "processor/outputs/http/smtp_client.hpp"

namespace ratecount::outputs {
namespace {

using Outcome = AlertDelivery::Outcome;

class WebhookReceiver final : public AlertReceiver {
 public:
  WebhookReceiver(boost::asio::io_context& io, const AlertSettings& settings, AlertOrigin origin)
      : url_(settings.webhook.value()), origin_(std::move(origin)), client_(io, url_, {settings.ca_file}) {}

  std::string name() const override { return "webhook"; }
  std::size_t most_at_once() const override { return 1; }

  void send(std::span<const Alert> alerts, Handler done) override {
    client_.post({url_.target, "application/json", {}, webhook_json(alerts.front(), origin_)},
                 [this, done = std::move(done)](const HttpResponse& response) { done(judge(response)); });
  }

 private:
  /// Never quotes the answer's body, since error pages tend to repeat the path.
  AlertDelivery judge(const HttpResponse& response) const {
    const int status = response.status;
    if (status / 100 == 2) return {};
    const std::string cause = status == 0 ? fmt::format("cannot be reached ({})", response.failure)
                                          : fmt::format("answers with status {}", status);
    return {status == 400 || status == 413 || status == 422 ? Outcome::unwanted : Outcome::away,
            fmt::format("The webhook for alerts at {} {}. Check that it runs, and its URL.", url_.authority(),
                        cause),
            response.retry_after.value_or(Duration{})};
  }

  Url url_;
  AlertOrigin origin_;
  HttpClient client_;
};

/// Each address gets mail of its own, so that one which is refused holds up no other.
class MailReceiver final : public AlertReceiver {
 public:
  MailReceiver(boost::asio::io_context& io, const EmailSettings& settings, std::string to, AlertOrigin origin,
               Clock clock)
      : server_(settings.server.authority),
        from_(settings.from),
        to_(std::move(to)),
        origin_(std::move(origin)),
        clock_(std::move(clock)),
        client_(io, settings.server) {}

  std::string name() const override { return to_; }
  std::size_t most_at_once() const override { return 100; }

  void send(std::span<const Alert> alerts, Handler done) override {
    client_.send({from_, to_, mail_message(alerts, origin_, from_, to_, clock_())},
                 [this, done = std::move(done)](const SmtpOutcome& outcome) { done(judge(outcome)); });
  }

 private:
  AlertDelivery judge(const SmtpOutcome& outcome) const {
    if (outcome.failure.empty()) return {};
    return {outcome.refused ? Outcome::refused : Outcome::away,
            fmt::format("Alerts do not reach {}, because the mail server at {} {}", to_, server_,
                        outcome.failure)};
  }

  std::string server_;
  std::string from_;
  std::string to_;
  AlertOrigin origin_;
  Clock clock_;
  SmtpClient client_;
};

}  // namespace

std::vector<std::unique_ptr<AlertReceiver>> make_alert_receivers(boost::asio::io_context& io,
                                                                 const AlertSettings& settings,
                                                                 const AlertOrigin& origin,
                                                                 const Clock& clock) {
  std::vector<std::unique_ptr<AlertReceiver>> receivers;
  if (settings.webhook) receivers.push_back(std::make_unique<WebhookReceiver>(io, settings, origin));
  if (!settings.email) return receivers;
  for (const std::string& to : settings.email->to)
    receivers.push_back(std::make_unique<MailReceiver>(io, *settings.email, to, origin, clock));
  return receivers;
}

std::vector<ReceiverStatus> try_alert_receivers(const AlertSettings& settings, const AlertOrigin& origin) {
  boost::asio::io_context io;
  const auto keep_waiting = boost::asio::make_work_guard(io);
  const Alert alert = test_alert(system_time());
  std::vector<ReceiverStatus> outcomes;
  const auto receivers = make_alert_receivers(io, settings, origin, system_time);
  for (const auto& receiver : receivers) {
    receiver->send({&alert, 1}, [&outcomes, name = receiver->name()](const AlertDelivery& delivery) {
      outcomes.push_back({name, delivery.problem});
    });
  }
  while (outcomes.size() < receivers.size()) io.run_one();
  return outcomes;
}

}  // namespace ratecount::outputs
