#pragma once

#include <optional>

#include "sniffer/decode/bytes.hpp"
#include "sniffer/decode/probe.hpp"
#include "sniffer/decode/radio_header.hpp"

namespace ratecount::sniffer {

/// The pcap link types that carry 802.11 frames.
enum class LinkType : std::uint8_t { bare = 105, prism = 119, radiotap = 127, avs = 163, ppi = 192 };

/// Nothing for a number that is not one of them.
std::optional<LinkType> link_type(std::int64_t number);

/// What a frame turned out to be. FrameFilter decides which are used.
enum class Verdict : std::uint8_t {
  probe,
  other_type,
  own,            ///< Sent by the capturing radio.
  unverified,     ///< A probe whose checksum fails, but which is otherwise sound.
  bad_checksum,   ///< A probe whose checksum fails, and whose content is damaged too.
  malformed,      ///< A probe that is too short, or a packet whose radio header cannot be read.
  damaged_other,  ///< Not a probe, and marked as damaged by the radio.
  garbled,        ///< Not any type of 802.11 frame.
};

/// Frames by verdict.
struct FrameCounts {
  std::uint64_t probes = 0;
  std::uint64_t other_type = 0;
  std::uint64_t own = 0;  ///< Sent by the capturing radio.
  std::uint64_t bad_checksum = 0;
  std::uint64_t malformed = 0;
  std::uint64_t without_signal = 0;  ///< Those of `probes` whose signal is unknown.
  std::uint64_t unverified = 0;      ///< Those of `probes` that were used although their checksum failed.
  std::uint64_t discarded = 0;       ///< Sound probes that were left out because their source was unreadable.
  std::uint64_t garbled = 0;

  std::uint64_t frames() const { return probes + other_type + own + damaged(); }
  std::uint64_t damaged() const { return bad_checksum + malformed + discarded + garbled; }

  /// Counts one frame, and returns whether it is a probe.
  bool count(Verdict verdict, const Probe& probe);

  FrameCounts& operator+=(const FrameCounts& other);
  bool operator==(const FrameCounts&) const = default;
};

/// Decodes a captured packet without allocating. `wire_size` is its size before any snapshot length cut it.
/// For Verdict::probe and unverified, it sets all of `probe` but the time, with elements inside `packet`.
Verdict decode_packet(LinkType link, Bytes packet, std::size_t wire_size, Probe& probe);

/// The same for a whole packet inside a datagram. `outer` fills in what the packet's own header leaves out.
Verdict decode_wrapped(const RadioHeader& outer, LinkType link, Bytes packet, Probe& probe);

/// The same for an 802.11 frame whose radio header has been read and removed. `cut` bytes are missing.
Verdict decode_frame(const RadioHeader& radio, Bytes frame, std::size_t cut, Probe& probe);

}  // namespace ratecount::sniffer
