#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>

#include "processor/outputs/influx/settings.hpp"
#include "schemas/time.hpp"

namespace boost::asio {
class io_context;
}

namespace ratecount::outputs {

/// Points, counted since the start of the process.
struct InfluxStats {
  std::uint64_t written = 0;
  std::uint64_t rejected = 0;  ///< Refused by InfluxDB for what they hold.
  std::uint64_t dropped = 0;   ///< Pushed out of a full backlog.
  std::uint64_t waiting = 0;
  std::uint64_t unsaved = 0;        ///< Of those waiting, in memory only because the disk is full.
  std::uint64_t damaged = 0;        ///< Stretches of the outbox that could not be read.
  std::uint64_t backlog_bytes = 0;  ///< On disk.
  std::string last_error;           ///< With its remedy; ASCII, free of secrets. Stays after recovery.
  std::string rejection;  ///< Like last_error, but only while a series is rejected; see RejectedSeries.
  bool healthy = true;    ///< False from a failed request until InfluxDB takes points again.
};

/// Delivers points to InfluxDB at least once, through an outbox on disk.
/// Use it on the loop's thread, apart from sync(). Destruction cancels the request under way.
class InfluxWriter {
 public:
  /// Starts on what an earlier run left in `outbox_folder`. Throws UserError for bad settings or files.
  /// Points that InfluxDB rejects go to the file "<outbox_folder>.rejected".
  InfluxWriter(boost::asio::io_context& io, const InfluxSettings& settings,
               const std::filesystem::path& outbox_folder, Duration timeout = std::chrono::seconds{30});
  ~InfluxWriter();

  /// Takes whole lines stamped with Precision::seconds, and returns without waiting for the network.
  /// They then survive kill -9, unless they show in InfluxStats::unsaved.
  void write(std::string_view lines);

  /// Makes the outbox survive a power cut. Safe from any thread.
  std::error_code sync();

  InfluxStats stats() const;
  bool idle() const;

  /// Calls `done` once, as soon as no point is waiting. If none is waiting now, it calls `done` before
  /// returning. It also ends any pause between retries, for a last attempt before shutdown.
  void when_idle(std::function<void()> done);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace ratecount::outputs
