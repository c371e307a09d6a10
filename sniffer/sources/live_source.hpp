#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "sniffer/capture/source.hpp"

namespace ratecount::sniffer {

/// A source that hears probes as they happen, with their times by this machine's clock. Nothing in it blocks.
/// After a UserError from any function, close() it; open() may then be tried again.
class LiveSource : public Source {
 public:
  /// How long a working source may be silent: short if it gets beacons or replies, long if only probes.
  static constexpr Duration kShortPatience = std::chrono::seconds{30};
  static constexpr Duration kLongPatience = std::chrono::hours{1};

  /// The most probes that one poll takes, so that a flood cannot hold up heartbeats and other sources.
  static constexpr int kProbesPerPoll = 1000;

  virtual std::string name() const = 0;
  /// What sort of source it is, with no address and no name that a user or a network gave it.
  virtual std::string description() const = 0;
  virtual void open() = 0;
  virtual void close() = 0;
  /// Readable when next() has something.
  virtual int descriptor() const = 0;

  /// Called once a second. True for a sign that the radio works, other than a frame in counts().
  virtual bool check_alive() { return false; }
  /// How long it may be silent while it works. Nothing if that depends on whether it passes beacons on.
  virtual std::optional<Duration> patience() const { return std::nullopt; }
  /// What to do about a longer silence, without a full stop.
  virtual std::string silence_remedy() const = 0;
  /// What to do if its frames are unreadable, without a full stop.
  virtual std::string format_remedy() const {
    return "Try another adapter or driver, and run `ratecount-sniffer --report`";
  }
  /// What to check if it seems to work but gives no probes. Empty if its signs of life are frames from the
  /// air, which show that it would hear a probe. Any other source is deaf until it has shown that.
  virtual std::string no_probes_remedy() const { return {}; }

  /// How long a probe may take to get here.
  virtual Duration lag() const { return std::chrono::seconds{1}; }
  /// Frames that were lost before they could be read.
  virtual std::uint64_t missed() const { return 0; }
  /// True once its input has ended for good.
  virtual bool ended() const { return false; }
};

/// Why an access point that is enabled may report no probes, without a full stop.
inline constexpr const char* kHostapdOmissions =
    "hostapd reports no broadcast probe requests for a hidden network (ignore_broadcast_ssid), and none "
    "weaker than rssi_ignore_probe_request. Listen to a visible network without that limit, or use a monitor "
    "interface";

/// A monitor interface, through libpcap.
std::unique_ptr<LiveSource> make_interface_source(std::string interface);

/// hostapd's control socket for one interface.
std::unique_ptr<LiveSource> make_hostapd_source(std::filesystem::path socket);

// The next three read a file or pipe; "-" is standard input. They throw UserError if it cannot be opened.

/// A capture that is being made now, on a machine whose clock may be wrong.
std::unique_ptr<LiveSource> make_stream_source(const std::filesystem::path& path);

/// The output of `ubus subscribe`.
std::unique_ptr<LiveSource> make_ubus_source(const std::filesystem::path& path);

/// An old capture, played from now on at `speed` times its pace.
std::unique_ptr<LiveSource> make_playback_source(const std::filesystem::path& path, double speed);

}  // namespace ratecount::sniffer
