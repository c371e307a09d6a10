#include "processor/service/site_alerts.hpp"

#include <algorithm>
#include <utility>

#include "processor/history/store/places.hpp"
#include "processor/outputs/alerts/alert_json.hpp"
#include "processor/outputs/automation/home_assistant.hpp"
#include "schemas/topics.hpp"

namespace ratecount::service {
namespace {

constexpr const char* kBrokerAsReceiver = "mqtt";
constexpr Duration kAlertsListedFor = std::chrono::days{7};

}  // namespace

SiteAlerts::SiteAlerts(boost::asio::io_context& io, const config::Config& config, Transport& transport,
                       history::Archive& archive, const Clock& clock)
    : config_(config),
      transport_(transport),
      archive_(archive),
      origin_{config.site, config.timezone},
      file_(config.state_dir),
      book_(config.alerts.after, std::min(config.keep.value_or(kAlertsListedFor), kAlertsListedFor),
            file_.load()) {
  for (auto& receiver : outputs::make_alert_receivers(io, config.alerts, origin_, clock))
    couriers_.emplace_back(io, book_, std::move(receiver), [this] { note_answer(); });
}

void SiteAlerts::review(const outputs::SiteSigns& signs, Time now) {
  reviewed_ = now;
  hearing_ = signs.hearing;
  for (const outputs::Alert& alert : book_.review(outputs::diagnose(signs), receivers(), now))
    record(alert, now);
  send();
  if (hearing_) publish_open_alerts();
}

void SiteAlerts::send_test(Time now) {
  book_.add_test(receivers(), now);
  send();
  for (outputs::Courier& courier : couriers_) courier.hurry();
}

void SiteAlerts::record(const outputs::Alert& alert, Time now) {
  const std::string text = outputs::text_of(alert, origin_);
  log_.warn(now, text);
  archive_.add([now, text, areas = alert.fault.areas](history::Database& database) {
    history::add_event(database, now,
                       areas.size() == 1 ? history::find_place(database, areas[0]) : std::nullopt, text);
  });
}

void SiteAlerts::send() {
  save();
  for (outputs::Courier& courier : couriers_) courier.wake();
  // The link's own queue is in memory only, so during an outage the notices wait here.
  if (!hearing_) return;
  const std::vector<outputs::Notice> notices =
      book_.waiting(kBrokerAsReceiver, outputs::AlertBook::kMostWaiting);
  if (notices.empty()) return;
  for (const outputs::Notice& notice : notices)
    transport_.publish({Topics(config_.site).alert(), outputs::notice_json(notice.alert, origin_)});
  book_.settle(kBrokerAsReceiver, notices.back().number);
  save();
}

void SiteAlerts::announce() {
  published_.clear();
  publish_open_alerts();
}

void SiteAlerts::publish_open_alerts() {
  std::string open = outputs::open_alerts_json(book_.list().open, origin_);
  if (open == published_) return;
  published_ = std::move(open);
  transport_.publish({Topics(config_.site).open_alerts(), published_, true});
  if (const auto& settings = config_.home_assistant)
    transport_.publish({outputs::home_assistant_alerts_topic(*settings, config_.site), published_, true});
}

void SiteAlerts::save() {
  if (saved_revision_ == book_.revision()) return;
  unsaved_ = file_.save(book_.records());
  if (!unsaved_) saved_revision_ = book_.revision();
}

void SiteAlerts::note_answer() {
  // Each save writes the whole outbox, so while a long one is being sent, it is left to the reviews.
  constexpr std::size_t kLongOutbox = 100;
  const bool idle = std::ranges::none_of(couriers_, &outputs::Courier::sending);
  if (idle || book_.records().outbox.size() < kLongOutbox) save();
  if (idle && on_idle_) std::exchange(on_idle_, nullptr)();
}

void SiteAlerts::stop() {
  for (outputs::Courier& courier : couriers_) courier.stop();
  // The time that a fault has lasted is otherwise saved only by the minute.
  if (!book_.records().watched.empty()) unsaved_ = file_.save(book_.records());
  save();
}

void SiteAlerts::when_idle(std::function<void()> done) {
  on_idle_ = std::move(done);
  note_answer();
}

std::vector<outputs::ReceiverStatus> SiteAlerts::receivers() const {
  std::vector<outputs::ReceiverStatus> all{{kBrokerAsReceiver, "", book_.count_waiting(kBrokerAsReceiver)}};
  for (const outputs::Courier& courier : couriers_) all.push_back(courier.status());
  return all;
}

void SiteAlerts::add_status(const StatusList& list) const {
  std::string problem;
  std::uint64_t delivered = 0;
  std::uint64_t lost = book_.dropped();
  for (const outputs::Courier& courier : couriers_) {
    if (problem.empty()) problem = courier.status().problem;
    delivered += courier.delivered();
    lost += courier.unwanted();
  }
  if (problem.empty() && unsaved_) {
    problem =
        fmt::format("The alerts cannot be saved: {}. A restart may repeat or lose some. Free some space.",
                    unsaved_.message());
  }
  if (!couriers_.empty() || unsaved_) list.check(outputs::kAlertsCheck, std::move(problem));
  list.gauge("alerts_open", "Alerts that are not over.", book_.list().open.size());
  list.gauge("alerts_waiting", "Notices of alerts that a receiver has yet to take.",
             book_.records().outbox.size());
  list.counter("alerts_delivered", "Notices that the webhook or the mail server has taken.", delivered);
  list.counter("alerts_lost", "Notices that the webhook refused for good, or that a full queue pushed out.",
               lost);
}

}  // namespace ratecount::service
