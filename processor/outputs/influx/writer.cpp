#include "processor/outputs/influx/writer.hpp"

#include <algorithm>
#include <utility>

#include "common/clock.hpp"
#include "common/log.hpp"
#include "processor/outputs/http/http_client.hpp"
#include "processor/outputs/http/timer.hpp"
#include "processor/outputs/influx/delivery.hpp"
#include "processor/outputs/influx/endpoint.hpp"
#include "processor/outputs/influx/outbox.hpp"
#include "processor/outputs/influx/rejected_file.hpp"
#include "processor/outputs/influx/rejected_series.hpp"

namespace ratecount::outputs {

class InfluxWriter::Impl {
 public:
  Impl(boost::asio::io_context& io, const InfluxSettings& settings, const std::filesystem::path& folder,
       Duration timeout)
      : endpoint_(settings),
        client_(io, endpoint_.server(), {.ca_file = settings.ca_file, .timeout = timeout}),
        outbox_(folder, settings.backlog_bytes),
        rejected_file_(std::filesystem::path(folder).concat(".rejected")),
        delivery_(endpoint_.can_create_database()),
        pause_(io) {
    wake();
  }

  void write(std::string_view lines) {
    outbox_.add(lines);
    while (outbox_.over_limit()) drop_oldest_batch();
    wake();
  }

  std::error_code sync() { return outbox_.sync(); }
  bool idle() const { return outbox_.empty(); }

  void when_idle(std::function<void()> done) {
    if (idle()) return done();
    on_idle_ = std::move(done);
    outbox_.save();
    pause_.cancel();
    wake();
  }

  InfluxStats stats() const {
    InfluxStats stats = stats_;
    const SegmentLogStats disk = outbox_.disk_stats();
    stats.dropped += outbox_.lost_lines();
    stats.waiting = outbox_.lines() - settled_;
    stats.unsaved = std::min(outbox_.unsaved_lines(), stats.waiting);
    stats.damaged = disk.damaged;
    stats.backlog_bytes = disk.bytes;
    stats.rejection = rejected_.problem(steady_time());
    return stats;
  }

 private:
  /// Waits a moment, so that writes share a request: InfluxDB flushes its disk for each.
  static constexpr Duration kLinger = std::chrono::milliseconds{50};

  void wake() {
    if (!client_.busy() && !pause_.waiting()) pause_.start(kLinger, [this] { send(); });
  }

  void send() {
    while (delivery_.done() && !outbox_.empty()) {
      delivery_.start(outbox_.front());
      if (delivery_.done()) finish_batch();
    }
    if (delivery_.done()) {
      if (on_idle_) std::exchange(on_idle_, nullptr)();
      return;
    }
    posted_at_ = steady_time();
    client_.post(
        delivery_.creates_database() ? endpoint_.create_database() : endpoint_.write(delivery_.body()),
        [this](const HttpResponse& response) { answered(response); });
  }

  void answered(const HttpResponse& response) {
    const bool created = delivery_.creates_database() && response.status == 200 &&
                         response.body.starts_with(R"({"results":[{"statement_id":0}]})");
    if (created) log_info("created the database in InfluxDB at {}", endpoint_.server().authority());

    const InfluxDelivery::Outcome outcome = delivery_.answered(response);
    stats_.written += outcome.written;
    stats_.rejected += outcome.rejected;
    settled_ += outcome.written + outcome.rejected;
    if (outcome.failed) report_failure(response);
    if (outcome.rejected > 0) report_rejection(outcome.lines, response);
    if (outcome.written > 0) rejected_.accept(outcome.lines);
    if (outcome.written > 0 && !std::exchange(stats_.healthy, true)) {
      log_info("InfluxDB at {} takes points again", endpoint_.server().authority());
    }
    if (delivery_.done()) finish_batch();
    const bool trickling = delivery_.done() && !on_idle_ && outbox_.lines() < 1000;
    const Duration took = steady_time() - posted_at_;
    pause_.start(std::max(outcome.pause, trickling ? kLinger - took : Duration{}), [this] { send(); });
  }

  void finish_batch() {
    outbox_.pop();
    settled_ = 0;
  }

  void drop_oldest_batch() {
    client_.cancel();
    if (delivery_.done()) delivery_.start(outbox_.front());
    stats_.dropped += delivery_.abandon();
    finish_batch();
    drop_log_.warn(system_time(),
                   fmt::format("the backlog for InfluxDB is full; its oldest points are dropped ({} so far). "
                               "Bring InfluxDB back, or give the backlog more room.",
                               stats_.dropped));
  }

  /// Logs an outage when it begins and when its cause changes, not at each retry.
  void report_failure(const HttpResponse& response) {
    const std::string error = endpoint_.explain(response);
    if (stats_.healthy || error != stats_.last_error) {
      failure_log_.warn(system_time(), error + " Points wait meanwhile.");
    }
    stats_.healthy = false;
    stats_.last_error = error;
  }

  void report_rejection(std::string_view line, const HttpResponse& response) {
    const std::string name = rejected_file_.filename().string();
    stats_.last_error =
        endpoint_.explain_rejection(measurement_of(line), response) +
        (keep_rejected_point(rejected_file_, line)
             ? fmt::format(" Then post the file {} in the state folder, which keeps such points.", name)
             : fmt::format(" The point is lost, because {} in the state folder has no room.", name));
    rejected_.reject(line, stats_.last_error, steady_time());
    rejection_log_.warn(system_time(), stats_.last_error);
  }

  InfluxEndpoint endpoint_;
  HttpClient client_;
  InfluxOutbox outbox_;
  std::filesystem::path rejected_file_;
  RejectedSeries rejected_;
  InfluxDelivery delivery_;
  Timer pause_;
  Duration posted_at_{};
  std::uint64_t settled_ = 0;  ///< Lines of the current batch that are written or rejected.
  InfluxStats stats_;
  std::function<void()> on_idle_;
  ThrottledLog failure_log_;
  ThrottledLog rejection_log_;
  ThrottledLog drop_log_;
};

InfluxWriter::InfluxWriter(boost::asio::io_context& io, const InfluxSettings& settings,
                           const std::filesystem::path& outbox_folder, Duration timeout)
    : impl_(std::make_unique<Impl>(io, settings, outbox_folder, timeout)) {}

InfluxWriter::~InfluxWriter() = default;

void InfluxWriter::write(std::string_view lines) { impl_->write(lines); }
std::error_code InfluxWriter::sync() { return impl_->sync(); }
InfluxStats InfluxWriter::stats() const { return impl_->stats(); }
bool InfluxWriter::idle() const { return impl_->idle(); }
void InfluxWriter::when_idle(std::function<void()> done) { impl_->when_idle(std::move(done)); }

}  // namespace ratecount::outputs
