#include "processor/tools/captures/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <future>
#include <list>
#include <map>

#include "common/error.hpp"
#include "processor/tools/captures/blocking_queue.hpp"
#include "sniffer/batching/replay_batcher.hpp"

namespace ratecount::tools {
namespace {

/// One sensor's files, merged in order of time and cut into batches.
class SensorFiles {
 public:
  SensorFiles(const std::string& sensor, const BatchSink& sink)
      : batcher_([this, sensor, &sink](Batch&& batch) {
          progress_ = batch.end ? Time::max() : batch.until.value_or(progress_);
          sent_ = true;
          sink(sensor, std::move(batch));
        }) {}

  void add(RecordReader& reader) {
    Head head{.reader = &reader};
    if (reader.next(head.record)) heads_.push_back(head);
    std::ranges::stable_sort(heads_, {}, time_of);
  }

  void send_a_batch() {
    for (sent_ = false; !sent_;) {
      if (heads_.empty()) return batcher_.finish();
      Head& head = heads_.front();
      add_record_of(head);
      if (!head.reader->next(head.record)) {
        heads_.erase(heads_.begin());
      } else if (heads_.size() > 1 && time_of(head) > time_of(heads_[1])) {
        std::ranges::stable_sort(heads_, {}, time_of);
      }
    }
  }

  /// Time::max() after the last batch.
  Time progress() const { return progress_; }
  std::uint64_t mistimed() const { return batcher_.out_of_order() + batcher_.strays(); }
  std::uint64_t pauses() const { return pauses_; }

 private:
  struct Head {
    RecordReader* reader;
    FileRecord record;
    bool started = false;
  };

  /// Tools that rotate their files leave far less than this between two.
  static constexpr Duration kLongestPauseBetweenFiles = std::chrono::minutes{1};

  static Time time_of(const Head& head) { return head.record.record.time; }

  /// Nobody listened between the end of one file and the start of the next, so that is no empty room.
  void add_record_of(Head& head) {
    const bool pause = !head.started && newest_ && time_of(head) - *newest_ > kLongestPauseBetweenFiles &&
                       std::ranges::none_of(heads_, &Head::started);
    if (pause) ++pauses_;
    if (pause || head.record.after_gap) batcher_.interrupt();
    head.started = true;
    newest_ = std::max(newest_.value_or(Time::min()), time_of(head));
    batcher_.add(head.record.record);
  }

  std::vector<Head> heads_;  ///< The earliest first.
  sniffer::ReplayBatcher batcher_;
  Time progress_ = Time::min();
  std::optional<Time> newest_;
  std::uint64_t pauses_ = 0;
  bool sent_ = false;
};

struct ReadBatch {
  Recording::Entry entry;
  std::uint64_t bytes_read = 0;
};

ReadSummary read_into(BlockingQueue<ReadBatch>& batches, const std::vector<CaptureInput>& inputs,
                      const ReadOptions& options) {
  const sniffer::Pseudonymiser pseudonymiser(sniffer::SiteKey::random(), options.rotate_at, options.ignore);
  std::list<RecordReader> readers;
  bool wanted = true;
  const BatchSink sink = [&](const std::string& sensor, Batch&& batch) {
    std::uint64_t bytes = 0;
    for (const RecordReader& reader : readers) bytes += reader.bytes_read();
    wanted = batches.put({{sensor, std::move(batch)}, bytes});
  };
  std::map<std::string, SensorFiles> sensors;
  for (const auto& [sensor, path] : inputs) {
    RecordReader& reader = readers.emplace_back(path, pseudonymiser, options.tables);
    if (std::ranges::count(inputs, sensor, &CaptureInput::sensor) > 1) reader.drop_strays();
    sensors.try_emplace(sensor, sensor, sink).first->second.add(reader);
  }
  for (const auto& [sensor, files] : sensors) sink(sensor, {.replay = true});

  while (wanted && !sensors.empty()) {
    SensorFiles& slowest = std::ranges::min_element(sensors, {}, [](const auto& each) {
                             return each.second.progress();
                           })->second;
    if (slowest.progress() == Time::max()) break;
    slowest.send_a_batch();
  }

  ReadSummary summary;
  for (const RecordReader& reader : readers) reader.add_to(summary);
  for (const auto& [sensor, files] : sensors) {
    summary.mistimed += files.mistimed();
    if (files.pauses() == 0) continue;
    summary.readings.push_back(fmt::format("{}: {} pause{} between files left out as not heard", sensor,
                                           files.pauses(), files.pauses() == 1 ? "" : "s"));
  }
  if (summary.hashed && !options.ignore.empty()) {
    summary.warnings.emplace_back(
        "the ignore list cannot match hashed addresses. Remove those devices' rows from the log.");
  }
  return summary;
}

}  // namespace

ReadSummary read_captures(const std::vector<CaptureInput>& inputs, const ReadOptions& options,
                          const BatchSink& sink) {
  BlockingQueue<ReadBatch> batches(32);
  std::future<ReadSummary> summary = std::async(std::launch::async, [&] {
    const auto end = batches.closer();
    return read_into(batches, inputs, options);
  });
  const auto end = batches.closer();  // Stops the reader if the sink throws.
  while (std::optional<ReadBatch> read = batches.take()) {
    sink(read->entry.sensor, std::move(read->entry.batch));
    if (options.on_progress) options.on_progress(read->bytes_read);
  }
  return summary.get();
}

void end_absent_sensors(Site& site, const std::set<std::string>& present) {
  for (const SensorHealth& sensor : site.health()) {
    if (!present.contains(sensor.name)) site.receive(sensor.name, {.replay = true, .end = true});
  }
}

Recording load_recording(const std::vector<CaptureInput>& inputs, const ReadOptions& options) {
  constexpr std::size_t kMostProbesHeld = 20'000'000;
  Recording recording;
  std::size_t held = 0;
  recording.summary = read_captures(inputs, options, [&](const std::string& sensor, Batch&& batch) {
    batch.records.shrink_to_fit();
    held += batch.records.size();
    if (held > kMostProbesHeld) {
      throw UserError("the files hold more than the limit of 20 million probe requests for this command",
                      "Give fewer days. Only `ratecount count` reads captures of any length");
    }
    recording.batches.push_back({sensor, std::move(batch)});
  });
  return recording;
}

std::vector<Result> count_recording(Site& site, const Recording& recording) {
  std::set<std::string> present;
  for (const auto& [sensor, batch] : recording.batches) present.insert(sensor);
  end_absent_sensors(site, present);
  for (const auto& [sensor, batch] : recording.batches) site.receive(sensor, batch);
  site.flush();
  return site.take_results();
}

}  // namespace ratecount::tools
