#include "sniffer/decode/frame.hpp"

#include <algorithm>

#include "sniffer/decode/checksum.hpp"

namespace ratecount::sniffer {
namespace {

constexpr std::uint8_t kProbeRequestControl = 0x40;
constexpr std::size_t kManagementHeaderSize = 24;
constexpr std::size_t kChecksumSize = 4;

bool read_radio_header(LinkType link, Bytes packet, RadioHeader& header) {
  switch (link) {
    case LinkType::radiotap:
      return read_radiotap(packet, header);
    case LinkType::prism:
      return read_prism(packet, header);
    case LinkType::avs:
      return read_avs(packet, header);
    case LinkType::ppi:
      return read_ppi(packet, header);
    case LinkType::bare:
      break;
  }
  return true;
}

std::size_t management_header_size(Bytes frame) {
  const bool has_ht_control = (frame[1] & 0x80U) != 0;
  return kManagementHeaderSize + (has_ht_control ? 4 : 0);
}

/// Whether the elements of a probe start with an SSID and end exactly where the frame does.
bool is_well_formed(Bytes frame) {
  constexpr std::uint8_t kLongestSsid = 32;
  std::size_t at = management_header_size(frame);
  if (at + 2 <= frame.size() && (frame[at] != 0 || frame[at + 1] > kLongestSsid)) return false;
  while (at + 2 <= frame.size()) at += 2U + frame[at + 1];
  return at == frame.size();
}

/// Judges a probe by its checksum, and takes the checksum off if there is one.
Verdict strip_checksum(const RadioHeader& radio, std::size_t cut, Bytes& frame) {
  if (cut > 0) {
    if (radio.trailer == Trailer::checksum && cut < kChecksumSize) {
      frame = frame.first(frame.size() + cut - kChecksumSize);
    }
    return radio.failed ? Verdict::bad_checksum : Verdict::probe;
  }
  const Bytes content = frame.first(frame.size() - kChecksumSize);
  const std::uint32_t trailer = little32(frame, content.size());
  if (!radio.failed) {
    if (radio.trailer == Trailer::none) return Verdict::probe;
    // Some drivers check the frame in hardware and pass zeros on. Zeros may also be the end of an element.
    const bool zeroed = radio.trailer == Trailer::checksum && trailer == 0 &&
                        (is_well_formed(content) || !is_well_formed(frame));
    if (zeroed || frame_checksum(content) == trailer) {
      frame = content;
      return Verdict::probe;
    }
    if (radio.trailer == Trailer::unknown) return Verdict::probe;
  }
  // An anonymiser leaves a stale checksum, and some drivers announce one that is not there.
  if (radio.trailer != Trailer::none && is_well_formed(content)) frame = content;
  return is_well_formed(frame) ? Verdict::unverified : Verdict::bad_checksum;
}

/// Whether a frame has protocol version 0, a type in use, and the length of the shortest such frame.
bool is_any_frame(Bytes frame, std::size_t cut) {
  constexpr std::size_t kShortestFrame = 10;
  return !frame.empty() && frame.size() + cut >= kShortestFrame && (frame[0] & 0x03U) == 0 &&
         (frame[0] & 0x0CU) != 0x0CU;
}

}  // namespace

std::optional<LinkType> link_type(std::int64_t number) {
  for (const LinkType link :
       {LinkType::radiotap, LinkType::bare, LinkType::prism, LinkType::avs, LinkType::ppi}) {
    if (number == static_cast<int>(link)) return link;
  }
  return std::nullopt;
}

bool FrameCounts::count(Verdict verdict, const Probe& probe) {
  switch (verdict) {
    case Verdict::probe:
      ++probes;
      if (probe.signal == kUnknownSignal) ++without_signal;
      return true;
    case Verdict::other_type:
      ++other_type;
      break;
    case Verdict::own:
      ++own;
      break;
    case Verdict::unverified:
    case Verdict::bad_checksum:
    case Verdict::damaged_other:
      ++bad_checksum;
      break;
    case Verdict::malformed:
      ++malformed;
      break;
    case Verdict::garbled:
      ++garbled;
      break;
  }
  return false;
}

FrameCounts& FrameCounts::operator+=(const FrameCounts& other) {
  probes += other.probes;
  other_type += other.other_type;
  own += other.own;
  bad_checksum += other.bad_checksum;
  malformed += other.malformed;
  without_signal += other.without_signal;
  unverified += other.unverified;
  discarded += other.discarded;
  garbled += other.garbled;
  return *this;
}

Verdict decode_frame(const RadioHeader& radio, Bytes frame, std::size_t cut, Probe& probe) {
  if (radio.own) return Verdict::own;
  if (frame.empty() || frame[0] != kProbeRequestControl) {
    if (radio.failed) return Verdict::damaged_other;
    return is_any_frame(frame, cut) ? Verdict::other_type : Verdict::garbled;
  }
  if (frame.size() < kManagementHeaderSize) return Verdict::malformed;
  const Verdict verdict = strip_checksum(radio, cut, frame);
  if (verdict == Verdict::bad_checksum) return verdict;

  const std::size_t header_size = management_header_size(frame);
  if (frame.size() < header_size) return Verdict::malformed;
  // Any sender will do: some phones set even the group bit at random.
  std::copy_n(&frame[10], probe.address.size(), probe.address.begin());
  probe.signal = radio.signal;
  probe.mhz = radio.mhz;
  probe.sequence = static_cast<std::int16_t>(little16(frame, 22) >> 4U);
  probe.elements = frame.subspan(header_size);
  return verdict;
}

Verdict decode_wrapped(const RadioHeader& outer, LinkType link, Bytes packet, Probe& probe) {
  RadioHeader radio;
  if (!read_radio_header(link, packet, radio)) return Verdict::malformed;
  if (radio.signal == kUnknownSignal) radio.signal = outer.signal;
  if (radio.mhz == 0) radio.mhz = outer.mhz;
  radio.failed = radio.failed || outer.failed;
  return decode_frame(radio, packet.subspan(radio.size), 0, probe);
}

Verdict decode_packet(LinkType link, Bytes packet, std::size_t wire_size, Probe& probe) {
  RadioHeader radio;
  if (!read_radio_header(link, packet, radio)) return Verdict::malformed;
  const std::size_t cut = wire_size - std::min(wire_size, packet.size());
  return decode_frame(radio, packet.subspan(radio.size), cut, probe);
}

}  // namespace ratecount::sniffer
