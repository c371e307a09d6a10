#include "processor/service/site_service.hpp"

#include <algorithm>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

#include "processor/history/store/files.hpp"
#include "processor/outputs/bacnet/subscription_file.hpp"
#include "processor/service/storage/migration.hpp"
#include "processor/service/storage/state_folder.hpp"

namespace ratecount::service {
namespace {

/// Every file of a newer RateCount is refused before anything in the folder changes.
SavedState open_state_folder(const config::Config& config, Time now) {
  outputs::bacnet::refuse_newer_subscriptions(config.state_dir);
  history::refuse_newer_database(history::database_file(config.state_dir));
  return open_saved_state(config, now);
}

history::Recorder open_recorder(const config::Config& config, SavedState& state, history::Archive& archive,
                                Time now) {
  migrate_to_database(config, state, archive);
  return {state.site, archive, config.keep, now};
}

}  // namespace

SiteService::SiteService(boost::asio::io_context& io, config::Config config, Transport& transport,
                         Clock clock)
    : io_(io),
      config_(std::move(config)),
      clock_(std::move(clock)),
      lock_(config_.state_dir),
      transport_(transport),
      reader_(config_),
      state_(open_state_folder(config_, clock_())),
      archive_(config_.state_dir, config_.site),
      recorder_(open_recorder(config_, state_, archive_, clock_())),
      outputs_(io, config_, transport_, state_, recorder_, clock_),
      events_(journal_folder(config_.state_dir), std::max(state_.applied, archive_.entry())),
      processor_(config_, clock_, state_, outputs_),
      checkpointer_(config_, state_, events_, outputs_, archive_, clock_()) {
  for (const std::string& warning : config_.warnings) log_warning("{}", warning);
  // Otherwise a service that is killed every few minutes would never shorten its journal.
  if (processor_.recover(events_) > 0 || state_.has_old_past) checkpointer_.hurry();
  outputs_.resume(clock_());
}

void SiteService::pulse() {
  transport_.pulse();
  outputs_.review(clock_());
  if (alerts_.is_due(clock_())) review_alerts(clock_());
  recorder_.pulse(state_.applied, clock_());
  checkpointer_.pulse(clock_());
}

void SiteService::review_alerts(Time now) {
  outputs::ServiceStatus status;
  add_status(status);
  const std::vector<SensorHealth> health = sensors();
  const auto no_longer_fits = [this](std::string_view area) {
    const std::optional<LearningSummary> learning = state_.site.learning(area);
    return learning && learning->no_longer_fits;
  };
  alerts_.review({.settings = config_.counting,
                  .sensors = health,
                  .checks = status.checks,
                  .hearing = !broker_away() && now - processor_.last_tick() <= config_.counting.max_wait,
                  .present = [&](std::string_view place) { return outputs_.present().current(place, now); },
                  .no_longer_fits = no_longer_fits},
                 now);
}

bool SiteService::broker_away() const {
  // The link also has a problem when one subscription is refused, but the ticks then still come.
  constexpr Duration kMissedTicks = std::chrono::seconds{3};
  return std::chrono::abs(clock_() - processor_.last_tick()) > kMissedTicks &&
         !transport_.health().problem.empty();
}

void SiteService::receive(const IncomingMessage& message, Time arrival) {
  MessageReader::Reading reading = reader_.read(message, arrival);
  if (auto* event = std::get_if<Event>(&reading)) {
    const auto* count = std::get_if<HeadCountEvent>(event);
    count != nullptr ? put_head_count(*count) : put(std::move(*event));
  } else if (const auto* refused = std::get_if<MessageReader::Refused>(&reading)) {
    ++refused_;
    refusal_log_.warn(arrival, message.topic, refused->reason);
  } else if (std::holds_alternative<MessageReader::HomeAssistantStarted>(reading)) {
    announce();
  }
  ++messages_;
}

void SiteService::announce() {
  boost::asio::post(io_, [this] {
    outputs_.announce(clock_());
    alerts_.announce();
  });
}

void SiteService::put(Event event) {
  if (events_.put(std::move(event))) drain_soon();
}

void SiteService::put_head_count(const HeadCountEvent& count) {
  try {
    if (events_.put_if_journalled(count)) drain_soon();
  } catch (const std::system_error& error) {
    ++unsaved_head_counts_;
    refusal_log_.warn(
        count.arrival, count.area,
        fmt::format(R"(site "{}": a head count for "{}" was not used, because it cannot be saved: {}. )"
                    "Free some space, and send it again with its time.",
                    config_.site, count.area, error.code().message()));
  }
}

void SiteService::go_on() {
  if (std::exchange(held_, false)) drain_soon();
}

void SiteService::commit(Event event) {
  go_on();  // Its sender waits for the outcome.
  // The receiving thread does not wake the loop for what it queues behind this event.
  if (events_.put_if_journalled(std::move(event))) drain_soon();
  catch_up();
}

void SiteService::drain_soon() {
  boost::asio::post(io_, [this] { drain(); });
}

void SiteService::drain() {
  if (stopped_ || held_) return;  // The journal keeps it for the next start.
  if (std::optional<EventQueue::Entry> entry = events_.take()) {
    processor_.apply(std::move(*entry));
    drain_soon();
  }
}

void SiteService::catch_up() {
  for (const EntryNumber last = events_.journal().last(); !stopped_ && !held_ && state_.applied < last;) {
    std::optional<EventQueue::Entry> entry = events_.take();
    if (!entry) break;
    processor_.apply(std::move(*entry));
  }
}

void SiteService::wait_for_room() {
  if (io_.get_executor().running_in_this_thread()) return catch_up();
  events_.wait_for_room();
}

bool SiteService::stop() {
  catch_up();
  stopped_ = true;
  outputs_.stop(clock_());
  alerts_.stop();
  transport_.stop();
  return save();
}

bool SiteService::save() {
  catch_up();
  recorder_.hurry();
  recorder_.pulse(state_.applied, clock_());
  const bool saved = checkpointer_.save_now(clock_());
  sync();
  return saved;
}

void SiteService::hand_over(const config::Config& next) {
  stopped_ = true;
  stop_waiting();
  outputs_.hand_over(next, clock_());
  alerts_.stop();
}

void SiteService::when_idle(const std::function<void()>& done) {
  outputs_.when_idle([this, done] { alerts_.when_idle(done); });
}

void SiteService::sync() {
  checkpointer_.sync();
  alerts_.sync();
}

outputs::WebSite SiteService::web_site() {
  const config::PageSettings& page = config_.page;
  return {.latest = &outputs_.latest(),
          .sensors = [this] { return sensors(); },
          .head_counts = &head_counts_,
          .token = page.token,
          .open_to = page.open_to,
          .trusted_proxies = page.trusted_proxies,
          .archive = &archive_,
          .upkeep = this,
          .admin_token = page.admin_token};
}

std::vector<SensorHealth> SiteService::sensors() const {
  std::vector<SensorHealth> sensors = state_.site.health();
  // The engine's waits stand still while the broker is away, but the page must not call that ok.
  const Time overdue = clock_() - config_.counting.max_wait;
  for (SensorHealth& sensor : sensors) {
    if (sensor.state == SensorState::ok && sensor.last_heard < overdue) sensor.state = SensorState::silent;
  }
  return sensors;
}

void SiteService::add_status(outputs::ServiceStatus& status) {
  const StatusList list{status, config_.site};
  const Transport::Health broker = transport_.health();
  list.check("broker", broker.problem);
  list.counter("messages", "Messages received from the broker.", messages_);
  list.counter("messages_refused", "Messages with a malformed topic or payload.", refused_);
  list.counter("headcounts_unsaved", "Head counts from MQTT that could not be saved, and were not used.",
               unsaved_head_counts_);
  list.gauge("mqtt_waiting", "Outgoing messages that wait for the broker.", broker.waiting);
  list.counter("mqtt_dropped", "Messages pushed out of a full queue.", broker.dropped + broker.turned_away);
  list.counter("mqtt_lost", "Of those, outgoing messages, which nobody sends again.", broker.dropped);
  checkpointer_.add_status(list);
  processor_.add_status(list, events_.journal().stats());
  outputs_.add_status(list);
  alerts_.add_status(list);
  losses_.add_status(list, clock_());
  if (reload_problem_ != nullptr) list.check("configuration", *reload_problem_);
}

}  // namespace ratecount::service
