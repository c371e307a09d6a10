#pragma once

#include <string>
#include <vector>

#include "sniffer/pseudonym/pseudonymiser.hpp"
#include "sniffer/sources/source_watch.hpp"

namespace ratecount::sniffer {

/// Live sources that are heard together, under one name.
struct LiveSensor {
  std::string name;
  Pseudonymiser pseudonymiser;
  std::vector<SourceWatch> watches;
  std::vector<Record> records;  ///< From the last Listener::listen().
  bool hearing = false;         ///< Whether any source heard during that.

  Duration lag() const;
  FrameCounts counts() const;
  std::uint64_t missed() const;
};

/// Waits for frames from any of the sources, a stop request or a quarter of a second.
void wait_for_frames(const std::vector<LiveSensor>& sensors);

/// All sensors of a live sniffer. There is one, unless --sender names others.
class Listener {
 public:
  /// Opens the sources. Throws UserError if none opens; otherwise those that failed are tried again later.
  explicit Listener(std::vector<LiveSensor> sensors);

  /// Waits for frames, and gives each sensor its new records.
  void listen();

  const std::vector<LiveSensor>& sensors() const { return sensors_; }
  /// True once every source has ended.
  bool ended() const;

 private:
  std::vector<LiveSensor> sensors_;
  Duration listened_at_;
};

}  // namespace ratecount::sniffer
