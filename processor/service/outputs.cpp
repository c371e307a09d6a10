#include "processor/service/outputs.hpp"

#include <algorithm>

#include "processor/outputs/automation/home_assistant.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "processor/service/bacnet_output.hpp"
#include "processor/service/level_sending.hpp"
#include "processor/service/storage/state_folder.hpp"

namespace ratecount::service {
namespace {

std::string trigger_line(std::string_view site, const outputs::TriggerChange& change) {
  outputs::InfluxLine line("trigger");
  line.tag("area", change.area).tag("site", site).tag("trigger", change.trigger);
  line.text("level", change.level).integer("index", static_cast<std::int64_t>(change.index));
  if (change.value) line.number("value", *change.value);
  // A backlog can bring the very window that was missed, whose point must not replace the one for no_data.
  const Duration later = std::chrono::seconds{change.reason == outputs::Reason::data_returned ? 1 : 0};
  return line.text("reason", name_of(change.reason)).at(change.time + later, outputs::Precision::seconds);
}

std::vector<MqttMessage> discovery_of(const config::Config& config) {
  if (!config.home_assistant) return {};
  return outputs::discovery_messages(*config.home_assistant, config.site, config.counting, config.triggers);
}

}  // namespace

Outputs::Outputs(boost::asio::io_context& io, const config::Config& config, Transport& transport,
                 SavedState& state, history::Recorder& recorder, const Clock& clock)
    : config_(config),
      transport_(transport),
      topics_(config.site),
      state_(*state.outputs),
      recorder_(recorder),
      webhooks_(io) {
  for (const Result& row : recorder.newest_rows()) state_.latest.add(row, clock());
  state_.latest.set_notice(config.page.notice);
  if (config.influx) influx_.emplace(io, *config.influx, outbox_folder(config.state_dir));
  if (config.bacnet) {
    bacnet_.emplace(io, *config.bacnet,
                    outputs::bacnet::PointTable(*config.bacnet, config.counting, config.triggers),
                    bacnet_source(state.site, state_.present, state_.triggers, clock), config.state_dir);
  }
}

void Outputs::send(const std::vector<Result>& results, Time now) {
  recorder_.add(results);
  std::string lines;
  for (const Result& result : results) {
    ++results_;
    // InfluxDB would replace the count that the database keeps. The journal's results may be that very count.
    if (!resumed_ || !recorder_.keeps_earlier_count(result))
      lines += outputs::result_line(config_.site, result, outputs::Precision::seconds);
    state_.latest.add(result, now);
    // A long replay must not hold up the live results and the triggers.
    transport_.publish({.topic = topics_.occupancy(result.area),
                        .payload = outputs::result_json(config_.site, result),
                        .priority = result.replay ? Priority::low : Priority::normal});

    const outputs::Tense tense = state_.present.take(result, now);
    if (tense == outputs::Tense::unrelated) continue;
    for (const outputs::TriggerChange& change : state_.triggers.update(result))
      lines += trigger_line(config_.site, change);
    if (tense == outputs::Tense::present && resumed_) act_on(result.area, now);
  }
  store(lines);
}

void Outputs::resume(Time now) {
  state_.present.resume(now);
  state_.triggers.go_back(now);
  resumed_ = true;
  for (const outputs::ShownPlace& place : state_.latest.places()) {
    if (state_.present.current(place.name, now) != nullptr)
      switch_levels(state_.triggers.switch_to_present(place.name));
  }
  if (bacnet_) bacnet_->refresh();
}

void Outputs::review(Time now) {
  state_.triggers.go_back(now);
  const outputs::Present::Changes changes = state_.present.review(now);
  for (const Result& result : changes.present) act_on(result.area, now);
  for (const Result& none : changes.overdue) {
    tell_home_assistant(none);
    switch_levels(state_.triggers.switch_to_safe(none.area, none.time));
  }
  if (bacnet_) bacnet_->refresh();
}

void Outputs::act_on(const std::string& place, Time now) {
  tell_home_assistant(*state_.present.last(place, now));
  switch_levels(state_.triggers.switch_to_present(place));
  if (bacnet_) bacnet_->refresh(place);
}

void Outputs::tell_home_assistant(const Result& result) {
  if (!config_.home_assistant) return;
  // On a new topic, a renamed place would be unavailable until its next result.
  const std::string_view place = config_.counting.names.first(result.area);
  transport_.publish({outputs::home_assistant_state_topic(*config_.home_assistant, config_.site, place),
                      outputs::result_json(config_.site, result)});
}

void Outputs::switch_levels(const std::vector<outputs::TriggerChange>& levels) {
  const auto publish = [this](MqttMessage message) { transport_.publish(std::move(message)); };
  send_levels(levels, state_.triggers, publish, webhooks_);
}

void Outputs::store(std::string_view lines) {
  if (influx_ && !lines.empty()) influx_->write(lines);
}

void Outputs::announce(Time now) {
  for (MqttMessage& message : discovery_of(config_)) transport_.publish(std::move(message));
  for (const outputs::ShownPlace& place : state_.latest.places()) {
    if (const Result* present = state_.present.current(place.name, now)) tell_home_assistant(*present);
  }
  for (const outputs::TriggerChange& level : state_.triggers.current()) {
    for (MqttMessage& message : state_.triggers.messages(level)) transport_.publish(std::move(message));
  }
}

void Outputs::stop(Time now) {
  resumed_ = false;
  switch_levels(state_.triggers.switch_all_to_safe(now));
  if (bacnet_) bacnet_->stop();
}

void Outputs::hand_over(const config::Config& next, Time now) {
  resumed_ = false;
  switch_levels(state_.triggers.switch_retired_to_safe(next.triggers, now));
  for (MqttMessage& message : outputs::withdrawal_messages(discovery_of(config_), discovery_of(next)))
    transport_.publish(std::move(message));
  if (bacnet_) next.bacnet ? bacnet_->hand_over() : bacnet_->stop();
}

std::error_code Outputs::sync() { return influx_ ? influx_->sync() : std::error_code{}; }

bool Outputs::has_unsaved_points() const { return influx_ && influx_->stats().unsaved > 0; }

void Outputs::when_idle(const std::function<void()>& done) {
  const auto after_influx = [this, done] { webhooks_.when_idle(done); };
  if (influx_) return influx_->when_idle(after_influx);
  after_influx();
}

void Outputs::add_status(const StatusList& list) const {
  list.counter("results", "Windows of areas and groups, no_data included.", results_);
  const outputs::WebhookStats calls = webhooks_.stats();
  list.counter("webhook_delivered", "Webhook calls that were accepted.", calls.delivered);
  list.counter("webhook_retried", "Webhook calls that failed and are made again.", calls.retried);
  list.counter("webhook_lost", "Webhook calls that the receiver refused for good.", calls.rejected);
  list.counter("webhook_replaced", "Undelivered webhook calls that gave way to a newer one.", calls.replaced);
  list.gauge("webhook_waiting", "Webhook calls that wait.", calls.waiting);
  const auto has_webhook = [](const outputs::TriggerSettings& trigger) { return !trigger.webhook.empty(); };
  if (std::ranges::any_of(config_.triggers, has_webhook)) list.check("webhooks", webhooks_.problem());
  if (bacnet_) add_bacnet_status(list, bacnet_->status());
  if (!influx_) return;

  const outputs::InfluxStats points = influx_->stats();
  list.check("influxdb", points.healthy ? points.rejection : points.last_error);
  list.counter("influxdb_written", "Points that InfluxDB has taken.", points.written);
  list.counter("influxdb_rejected", "Points that InfluxDB refused for what they hold.", points.rejected);
  list.counter("influxdb_dropped", "Points pushed out of a full backlog.", points.dropped);
  list.counter("influxdb_damaged", "Unreadable stretches of the backlog.", points.damaged);
  list.gauge("influxdb_waiting", "Points that wait for InfluxDB.", points.waiting);
  list.gauge("influxdb_unsaved", "Waiting points that are in memory only.", points.unsaved);
  list.gauge("influxdb_backlog_bytes", "Size of the waiting points on disk.", points.backlog_bytes);
}

}  // namespace ratecount::service
