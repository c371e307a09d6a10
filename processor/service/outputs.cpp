#include "processor/service/outputs.hpp"

#include <algorithm>

#include "processor/outputs/automation/home_assistant.hpp"
#include "processor/outputs/text/result_text.hpp"

namespace ratecount {
namespace {

std::string trigger_line(std::string_view site, const TriggerChange& change) {
  InfluxLine line("trigger");
  line.tag("area", change.area).tag("site", site).tag("trigger", change.trigger);
  line.text("level", change.level).integer("index", static_cast<std::int64_t>(change.index));
  if (change.value) line.number("value", *change.value);
  // A backlog can bring the very window that was missed, whose point must not replace the one for no_data.
  const Duration later = std::chrono::seconds{change.reason == Reason::data_returned ? 1 : 0};
  return line.text("reason", name_of(change.reason)).at(change.time + later, Precision::seconds);
}

}  // namespace

Outputs::Outputs(boost::asio::io_context& io, const Config& config, Transport& transport)
    : config_(config),
      transport_(transport),
      topics_(config.site),
      latest_(config.site, config.counting),
      triggers_(config.site, config.triggers),
      webhooks_(io) {
  latest_.set_notice(config.page.notice);
  if (config.influx) influx_.emplace(io, *config.influx, config.state_dir / "outbox");
}

void Outputs::send(const std::vector<Result>& results, Time now) {
  std::string lines;
  for (const Result& result : results) {
    ++results_;
    lines += result_line(config_.site, result, Precision::seconds);
    latest_.add(result);
    transport_.publish({topics_.occupancy(result.area), result_json(config_.site, result)});
    tell_home_assistant(result);
    const bool acting = resumed_ && (result.replay || is_recent(result, now));
    for (const TriggerChange& change : triggers_.update(result)) {
      lines += trigger_line(config_.site, change);
      latest_.set_trigger(change.trigger, change.area, change.level);
      owed_.insert(change.trigger);
      if (acting) act_on(change);
    }
    if (acting && !owed_.empty()) pay_owed(result.area);
  }
  store(lines);
}

bool Outputs::is_recent(const Result& result, Time now) const {
  // A group can wait for an area that waits for a sensor.
  const Duration longest_delay = 3 * config_.counting.max_wait + std::chrono::seconds{10};
  return result.time >= now - latest_.find(result.area)->step - longest_delay;
}

void Outputs::tell_home_assistant(const Result& result) {
  if (!config_.home_assistant) return;
  transport_.publish({home_assistant_state_topic(*config_.home_assistant, config_.site, result.area),
                      result_json(config_.site, result)});
}

void Outputs::act_on(const TriggerChange& change) {
  owed_.erase(change.trigger);
  for (MqttMessage& message : triggers_.messages(change)) transport_.publish(std::move(message));
  if (auto call = triggers_.webhook_call(change)) {
    webhooks_.post(change.trigger, parse_url(call->url), std::move(call->body), std::move(call->secret));
  }
}

void Outputs::pay_owed(const std::string& area) {
  for (const TriggerChange& change : triggers_.current()) {
    if (change.area == area && owed_.contains(change.trigger)) act_on(change);
  }
}

std::set<std::string> Outputs::trigger_names() const {
  std::set<std::string> names;
  for (const TriggerSettings& trigger : config_.triggers) names.insert(trigger.name);
  return names;
}

void Outputs::store(std::string_view lines) {
  if (influx_ && !lines.empty()) influx_->write(lines);
}

void Outputs::announce(Time now) {
  const auto& home_assistant = config_.home_assistant;
  if (home_assistant) {
    for (MqttMessage& message :
         discovery_messages(*home_assistant, config_.site, config_.counting, config_.triggers)) {
      transport_.publish(std::move(message));
    }
    for (const ShownPlace& place : latest_.places()) {
      if (!latest_.is_stale(place, now)) tell_home_assistant(*latest_.history(place).latest());
    }
  }
  for (const TriggerChange& change : triggers_.current()) {
    for (MqttMessage& message : triggers_.messages(change)) transport_.publish(std::move(message));
  }
}

std::error_code Outputs::sync() { return influx_ ? influx_->sync() : std::error_code{}; }

std::error_code Outputs::make_durable() {
  if (influx_ && influx_->stats().unsaved > 0) return std::make_error_code(std::errc::no_space_on_device);
  return sync();
}

void Outputs::when_idle(const std::function<void()>& done) {
  const auto after_influx = [this, done] { webhooks_.when_idle(done); };
  if (influx_) return influx_->when_idle(after_influx);
  after_influx();
}

void Outputs::add_status(const StatusList& list) const {
  list.counter("results", "Windows of areas and groups, no_data included.", results_);
  const WebhookStats calls = webhooks_.stats();
  list.counter("webhook_delivered", "Webhook calls that were accepted.", calls.delivered);
  list.counter("webhook_retried", "Webhook calls that failed and are made again.", calls.retried);
  list.counter("webhook_lost", "Webhook calls that the receiver refused for good.", calls.rejected);
  list.counter("webhook_replaced", "Undelivered webhook calls that gave way to a newer one.", calls.replaced);
  list.gauge("webhook_waiting", "Webhook calls that wait.", calls.waiting);
  const auto has_webhook = [](const TriggerSettings& trigger) { return !trigger.webhook.empty(); };
  if (std::ranges::any_of(config_.triggers, has_webhook)) list.check("webhooks", webhooks_.problem());
  if (!influx_) return;

  const InfluxStats points = influx_->stats();
  list.check("influxdb", points.healthy ? "" : points.last_error);
  list.counter("influxdb_written", "Points that InfluxDB has taken.", points.written);
  list.counter("influxdb_rejected", "Points that InfluxDB refused for what they hold.", points.rejected);
  list.counter("influxdb_dropped", "Points pushed out of a full backlog.", points.dropped);
  list.counter("influxdb_damaged", "Unreadable stretches of the backlog.", points.damaged);
  list.gauge("influxdb_waiting", "Points that wait for InfluxDB.", points.waiting);
  list.gauge("influxdb_unsaved", "Waiting points that are in memory only.", points.unsaved);
  list.gauge("influxdb_backlog_bytes", "Size of the waiting points on disk.", points.backlog_bytes);
}

}  // namespace ratecount
