#include "common/log.hpp"
#include "schemas/topics.hpp"
#include "sniffer/batching/replay_batcher.hpp"
#include "sniffer/capture/clock_check.hpp"
#include "sniffer/capture/file_source.hpp"
#include "sniffer/program/commands.hpp"
#include "sniffer/program/loading.hpp"
#include "sniffer/program/printing.hpp"
#include "sniffer/program/privileges.hpp"
#include "sniffer/program/publisher.hpp"
#include "sniffer/program/system.hpp"

namespace ratecount::sniffer {
namespace {

/// A capture as records, for as long as nobody asks to stop.
class ReplayInput {
 public:
  explicit ReplayInput(const SnifferOptions& options)
      : pseudonymiser_(load_pseudonymiser(options)), source_(open(options.read)) {}

  /// `take` also gets signs of listening. `flush` is called at most once a second, while a pipe keeps us
  /// waiting. `note_gap` is called where the capture was unreadable.
  void read(const std::function<void(const Record&)>& take, std::function<void()> flush,
            const std::function<void()>& note_gap) {
    flush_ = std::move(flush);
    for (Probe probe; !abandoned_;) {
      const FileSource::Heard heard = source_.next_heard(probe);
      if (heard == FileSource::Heard::end) break;
      if (source_.after_gap()) note_gap();
      if (heard == FileSource::Heard::other_frame) {
        take(sign_of_listening(probe.time));
        continue;
      }
      clock_.see(probe.time);
      if (const auto record = pseudonymiser_.record(probe)) take(*record);
    }
    if (source_.reception() == Reception::unreadable) note_gap();
    flush_ = nullptr;
    if (stop_request().wait()) abandon();
    if (!abandoned_ && !source_.warning().empty()) log_warning("{}", source_.warning());
    if (const std::string warning = clock_.warning(source_.input().name()); !warning.empty())
      log_warning("{}", warning);
    log_summary(source_.counts(), pseudonymiser_);
  }

  void abandon() { abandoned_ = true; }
  bool abandoned() const { return abandoned_; }
  bool clock_went_back() const { return clock_.went_back(); }
  Sender sender() const { return make_sender(pseudonymiser_); }
  SnifferTotals totals() const { return make_totals(source_.counts(), pseudonymiser_); }

 private:
  InputFile open(const std::string& path) {
    InputFile input(path);
    input.interrupt_on(stop_request().descriptor());
    input.on_wait([this] {
      const Duration now = read_instant().uptime;
      if (!flush_ || now - flushed_at_ < std::chrono::seconds{1}) return;
      flushed_at_ = now;
      flush_();
    });
    return input;
  }

  std::function<void()> flush_;
  Duration flushed_at_ = read_instant().uptime;
  bool abandoned_ = false;
  ClockCheck clock_;
  Pseudonymiser pseudonymiser_;
  FileSource source_;
};

int print_replay(ReplayInput& input) {
  constexpr std::size_t kRecordsPerWrite = 500;
  RecordPrinter printer;
  std::vector<Record> records;
  const auto flush = [&] {
    if (!printer.print(records)) input.abandon();
    records.clear();
  };
  const auto take = [&](const Record& record) {
    if (!is_sign_of_listening(record)) records.push_back(record);
    if (records.size() == kRecordsPerWrite) flush();
  };
  input.read(take, flush, [] {});
  flush();
  printer.finish();
  return 0;
}

int publish_replay(ReplayInput& input, const SnifferOptions& options, MqttSettings mqtt) {
  ReplaySendQueue queue(input.sender(), options.buffer_bytes);
  Publisher publisher(std::move(mqtt), options.site, options.sensor, queue);
  const auto stopped = [] { return stop_request().wait(); };
  ReplayBatcher batcher([&](Batch&& batch) {
    batch.totals = input.totals();
    batch.totals.damaged += batcher.discarded();
    if (!publisher.wait_until([&] { return !queue.full(); }, stopped)) input.abandon();
    publisher.change([&] { queue.push(std::move(batch)); });
  });
  const auto flush = [&] {
    batcher.flush();
    publisher.change([] {});
  };
  input.read([&](const Record& record) { batcher.add(record); }, flush, [&] { batcher.interrupt(); });
  // Also after a signal, so that the service closes the windows that it has.
  batcher.finish();
  if (const auto dropped = batcher.out_of_order() + batcher.strays(); dropped > 0) {
    log_warning("{} records were left out, because their times are out of order.{}", dropped,
                input.clock_went_back() ? "" : " Sort the capture with reordercap.");
  }

  const auto settled = [&] { return queue.settled(); };
  ServiceState service = ServiceState::unknown;
  const auto delivered = [&] {
    service = queue.service();
    return queue.settled();
  };
  if (publisher.wait_until(delivered, stopped) && !input.abandoned()) {
    if (service == ServiceState::away) {
      log_warning(
          "the service is away, so the capture waits in the broker's queue. If that is full and rows are "
          "missing, replay the capture again.");
    }
    if (service == ServiceState::unknown) {
      log_warning(
          "no service has announced itself for this site, so the broker may have discarded the records. "
          "Check --site, start the service first, and let this account read {}.",
          Topics(options.site).service());
    }
    return 0;
  }
  const Duration deadline = read_instant().uptime + kFlushAfterSignal;
  publisher.wait_until(settled, [&] { return read_instant().uptime > deadline; });
  log_warning("stopped before the whole capture was sent");
  return 1;
}

}  // namespace

int run_replay(const SnifferOptions& options) {
  MqttSettings mqtt = options.print ? MqttSettings{} : load_mqtt_settings(options);
  ReplayInput input(options);
  drop_privileges(options, mqtt);
  return options.print ? print_replay(input) : publish_replay(input, options, std::move(mqtt));
}

}  // namespace ratecount::sniffer
