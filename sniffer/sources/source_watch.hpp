#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "common/backoff.hpp"
#include "common/error.hpp"
#include "common/log.hpp"
#include "sniffer/sources/live_source.hpp"

namespace ratecount::sniffer {

/// Keeps one live source open, judges whether it hears, and logs what is wrong with it. Times are uptime.
class SourceWatch {
 public:
  using ProbeSink = std::function<void(const Probe&)>;

  /// `deaf_after` replaces the source's own patience; zero takes an open source to be alive.
  SourceWatch(std::unique_ptr<LiveSource> source, std::optional<Duration> deaf_after);

  /// Throws UserError. poll() will then try again.
  void open(Duration now);
  /// Hands over the probes that are ready. Call it at least once a second. Throws UserError only if the
  /// source has ended with that error.
  void poll(Duration now, const ProbeSink& sink);

  /// Whether it is open, readable and gives signs of life.
  bool alive() const { return alive_; }
  /// Whether it is alive and has shown that it can hear a probe, so that silence means an empty room.
  bool hearing() const { return alive_ && proven_; }
  /// The warning for Reception::wrong_checksums.
  std::string checksum_warning() const;
  /// Why it is not alive.
  UserError diagnosis() const;
  /// What to wait on before the next poll(); -1 while the source is closed.
  int descriptor() const { return open_ && !source_->ended() ? source_->descriptor() : -1; }
  const LiveSource& source() const { return *source_; }

 private:
  void read(Duration now, const ProbeSink& sink);
  void judge(Duration now);
  void give_up(Duration now);
  void look_for_beacons(Duration now);
  Duration patience() const;
  void note_reception(Duration now);
  void note_proof();
  void warn_if_without_probes(Duration now);

  std::unique_ptr<LiveSource> source_;
  std::optional<Duration> deaf_after_;
  bool open_ = false;
  bool alive_ = false;
  bool proven_;
  bool complained_ = false;  ///< The log's last word on this source is a fault.
  Duration opened_at_{};
  Duration retry_at_{};
  Duration check_at_{};
  std::optional<Duration> heard_at_;
  std::uint64_t sound_frames_ = 0;
  std::uint64_t damaged_frames_ = 0;
  Duration damaged_at_{};
  bool unreadable_ = false;
  bool warned_of_checksums_ = false;
  Duration probed_at_{};
  bool warned_of_no_probes_ = false;
  bool passes_beacons_ = false;
  Duration minute_start_{};
  std::uint64_t others_before_minute_ = 0;
  Backoff backoff_;
  std::string last_failure_;
  ThrottledLog log_;
};

}  // namespace ratecount::sniffer
