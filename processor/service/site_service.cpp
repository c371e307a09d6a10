#include "processor/service/site_service.hpp"

#include <algorithm>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

namespace ratecount {

SiteService::SiteService(boost::asio::io_context& io, Config config, std::unique_ptr<Transport> transport,
                         Clock clock)
    : io_(io),
      config_(std::move(config)),
      clock_(std::move(clock)),
      lock_(config_.state_dir),
      transport_(std::move(transport)),
      reader_(config_),
      outputs_(io, config_, *transport_) {
  for (const std::string& warning : config_.warnings) log_warning("{}", warning);
  restore();
  watch_.assume(site_->health());
  running_ = true;
  outputs_.resume();
}

void SiteService::receive(const IncomingMessage& message, Time arrival) {
  MessageReader::Reading reading = reader_.read(message, arrival);
  if (auto* event = std::get_if<Event>(&reading)) {
    put(std::move(*event));
  } else if (const auto* refused = std::get_if<MessageReader::Refused>(&reading)) {
    ++refused_;
    refusal_log_.warn(arrival, refused->reason);
  } else if (std::holds_alternative<MessageReader::HomeAssistantStarted>(reading)) {
    announce();
  }
  ++messages_;
}

void SiteService::announce() {
  boost::asio::post(io_, [this] { outputs_.announce(clock_()); });
}

void SiteService::put(Event event) {
  if (events_->put(std::move(event))) boost::asio::post(io_, [this] { drain(); });
}

void SiteService::drain() {
  if (!running_) return;  // The journal keeps it for the next start.
  if (std::optional<EventQueue::Entry> entry = events_->take()) {
    apply(std::move(*entry));
    boost::asio::post(io_, [this] { drain(); });
  }
}

void SiteService::apply(EventQueue::Entry entry) {
  applied_ = entry.number;
  try {
    if (auto* batch = std::get_if<BatchEvent>(&entry.event)) {
      site_->receive(batch->sensor, std::move(batch->batch), batch->arrival);
    } else if (const auto* tick = std::get_if<TickEvent>(&entry.event)) {
      site_->tick(tick->now);
      if (running_) watch_sensors(tick->now);
      last_tick_ = tick->now;
    } else if (const auto* camera = std::get_if<CameraEvent>(&entry.event)) {
      site_->see_camera(camera->topic, camera->people, camera->arrival);
    } else if (const auto* presence = std::get_if<PresenceEvent>(&entry.event)) {
      site_->set_offline(presence->sensor, presence->offline);
    }
    const std::vector<Result> results = site_->take_results();
    if (!muted_) outputs_.send(results, clock_());
  } catch (const std::exception& error) {
    // It would fail again from the journal, so stopping would mean never starting.
    ++failed_events_;
    fault_log_.warn(clock_(),
                    fmt::format("a message could not be counted: {}. Please report this.", error.what()));
  }
}

void SiteService::watch_sensors(Time now) {
  constexpr Duration kMinute = std::chrono::minutes{1};
  const std::vector<SensorHealth> health = site_->health();
  const SensorWatch::News news = watch_.review(health);
  if (news.recoveries.size() > 5) {
    log_info("{} more sensors of the site \"{}\" have reported.", news.recoveries.size(), config_.site);
  } else {
    for (const std::string& text : news.recoveries) log_info("{}", text);
  }
  for (const std::string& text : news.faults) fault_log_.warn(now, text);
  for (const std::string& text : news.losses) loss_log_.warn(now, text);
  if (floor_to(now, kMinute) != floor_to(last_tick_, kMinute)) {
    outputs_.store(sensor_health_lines(config_.site, health, now));
  }

  const std::vector<std::string> before = std::exchange(off_calibration_, site_->areas_off_calibration());
  for (const std::string& area : off_calibration_) {
    if (std::ranges::find(before, area) != before.end()) continue;
    fault_log_.warn(now,
                    fmt::format("the area \"{}\" was calibrated on other channels, which voids its ratio. "
                                "Go back to those channels, or calibrate again.",
                                area));
  }
}

void SiteService::catch_up() {
  for (const EntryNumber last = events_->journal().last(); running_ && applied_ < last;) {
    std::optional<EventQueue::Entry> entry = events_->take();
    if (!entry) break;
    apply(std::move(*entry));
  }
}

void SiteService::wait_for_room() {
  if (io_.get_executor().running_in_this_thread()) return catch_up();
  events_->wait_for_room();
}

void SiteService::stop() {
  catch_up();
  running_ = false;
  transport_->stop();
  write_state();
  sync();
}

std::vector<SensorHealth> SiteService::sensors() const {
  std::vector<SensorHealth> sensors = site_->health();
  // The engine's waits stand still while the broker is away, but the page must not call that ok.
  const Time overdue = clock_() - config_.counting.max_wait;
  for (SensorHealth& sensor : sensors) {
    if (sensor.state == SensorState::ok && sensor.last_heard < overdue) sensor.state = SensorState::silent;
  }
  return sensors;
}

void SiteService::add_status(ServiceStatus& status) {
  const StatusList list{status, config_.site};
  const Transport::Health broker = transport_->health();
  list.check("broker", broker.problem);
  const std::error_code disk = checkpoint_error_ ? checkpoint_error_ : events_->journal_error(saved_);
  list.check("disk", disk           ? fmt::format("The state cannot be saved: {}.", disk.message())
                     : sync_failed_ ? "The state cannot be flushed to the disk."
                                    : "");

  const SegmentLogStats journal = events_->journal().stats();
  const Site::Counters engine = site_->counters();
  list.counter("messages", "Messages received from the broker.", messages_);
  list.counter("messages_refused", "Messages with a malformed topic or payload.", refused_);
  list.counter("messages_failed", "Messages lost to a damaged journal or an internal error.",
               failed_events_ + journal.damaged);
  list.counter("batches_over_sensor_limit", "Batches from sensors beyond the limit.", engine.refused_batches);
  list.counter("fixed_device_bursts", "Bursts left out as belonging to nobody.", engine.fixed_bursts);
  list.counter("journal_failed_appends", "Messages counted without being saved.", journal.failed_appends);
  list.counter("journal_torn_tails", "Unfinished entries cut off at the start.", journal.torn_tails);
  list.gauge("journal_bytes", "Size of the journal.", journal.bytes);
  list.gauge("clock_seconds", "All messages from before this time since 1970 are counted.",
             static_cast<std::uint64_t>(to_seconds(last_tick_.time_since_epoch())));
  list.gauge("areas_off_calibration", "Areas heard on other channels than in calibration.",
             off_calibration_.size());
  list.gauge("mqtt_waiting", "Outgoing messages that wait for the broker.", broker.waiting);
  list.counter("mqtt_dropped", "Messages pushed out of a full queue.", broker.dropped);
  outputs_.add_status(list);
}

}  // namespace ratecount
