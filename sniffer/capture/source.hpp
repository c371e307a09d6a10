#pragma once

#include "sniffer/decode/frame_filter.hpp"

namespace ratecount::sniffer {

/// Somewhere that probes come from.
class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  /// Fetches the next probe, whose elements stay valid until the next call. False at the end of a file, or
  /// when a live source has nothing for now. Throws UserError.
  virtual bool next(Probe& probe) = 0;

  /// Every frame so far, by what became of it.
  const FrameCounts& counts() const { return filter_.counts(); }
  /// Whether the latest frames could be read.
  Reception reception() const { return filter_.reception(); }

 protected:
  FrameFilter filter_;
};

}  // namespace ratecount::sniffer
