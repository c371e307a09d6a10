#pragma once

#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "processor/counting/site.hpp"
#include "processor/tools/captures/inputs.hpp"
#include "processor/tools/captures/record_reader.hpp"

namespace ratecount::tools {

struct ReadOptions {
  Duration rotate_at = kDefaultRotateAt;
  sniffer::IgnoreList ignore;
  TableOptions tables;
  /// Called after each batch with the bytes read so far; may be empty.
  std::function<void(std::uint64_t)> on_progress;
};

using BatchSink = std::function<void(const std::string& sensor, Batch&&)>;

/// Does the sniffers' work on files, with a key of its own, in bounded memory. It reads on a second thread,
/// and calls back on this one. Every sensor is announced by an empty batch before any has records, and they
/// then advance together. Throws UserError.
ReadSummary read_captures(const std::vector<CaptureInput>& inputs, const ReadOptions& options,
                          const BatchSink& sink);

/// Tells a new site not to wait for the listed sensors that have no file.
void end_absent_sensors(Site& site, const std::set<std::string>& present);

/// Files held in memory, to be counted more than once.
struct Recording {
  struct Entry {
    std::string sensor;
    Batch batch;
  };

  std::vector<Entry> batches;
  ReadSummary summary;
};

Recording load_recording(const std::vector<CaptureInput>& inputs, const ReadOptions& options);

/// Plays a recording into a new site, and returns its results. See Site::observe_bursts() for its bursts.
std::vector<Result> count_recording(Site& site, const Recording& recording);

}  // namespace ratecount::tools
