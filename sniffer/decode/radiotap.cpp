// https://www.radiotap.org/

#include <array>
#include <bit>

#include "sniffer/decode/radio_header.hpp"

namespace ratecount::sniffer {
namespace {

enum RadiotapField : unsigned { kFlags = 1, kChannel = 3, kSignal = 5, kTxFlags = 15, kExtendedChannel = 18 };

constexpr std::uint32_t kFieldBits = (1U << 29U) - 1;
constexpr std::uint32_t kRadiotapNext = 1U << 29U;
constexpr std::uint32_t kVendorNext = 1U << 30U;
constexpr std::uint32_t kAnotherWord = 1U << 31U;

struct FieldLayout {
  std::uint8_t size;
  std::uint8_t alignment;
};

constexpr std::array<FieldLayout, 28> kFieldLayouts{{
    {8, 8}, {1, 1},  {1, 1},  {4, 2},  {2, 2},  {1, 1}, {1, 1}, {2, 2}, {2, 2}, {2, 2},
    {1, 1}, {1, 1},  {1, 1},  {1, 1},  {2, 2},  {2, 2}, {1, 1}, {1, 1}, {8, 4}, {3, 1},
    {8, 4}, {12, 2}, {12, 8}, {12, 2}, {12, 2}, {6, 2}, {1, 1}, {4, 2},
}};

/// Walks the fields behind the presence words, keeping the first value of each that matters.
class RadiotapFields {
 public:
  RadiotapFields(Bytes bytes, std::size_t start, RadioHeader& header)
      : bytes_(bytes), next_(start), header_(header) {}

  /// False at a field that is unknown or does not fit: nothing behind it can be found.
  bool read(std::uint32_t present) {
    for (; present != 0; present &= present - 1) {
      const auto field = static_cast<unsigned>(std::countr_zero(present));
      if (field >= kFieldLayouts.size() || !advance(kFieldLayouts[field])) return false;
      keep(field);
    }
    return true;
  }

  bool skip_vendor_namespace() {
    if (!advance({.size = 6, .alignment = 2})) return false;
    next_ += little16(bytes_, at_ + 4);
    return true;
  }

  /// Linux gives the overall signal first; later namespaces only repeat it per antenna.
  bool has_signal() const { return has_signal_; }

 private:
  bool advance(FieldLayout layout) {
    const std::size_t slack = layout.alignment - 1U;
    at_ = (next_ + slack) & ~slack;
    next_ = at_ + layout.size;
    return next_ <= bytes_.size();
  }

  void keep(unsigned field) {
    constexpr unsigned kEndsInChecksum = 0x10;
    constexpr unsigned kFailedChecksum = 0x40;
    if (field == kFlags) {
      if ((bytes_[at_] & kEndsInChecksum) != 0) header_.trailer = Trailer::checksum;
      if ((bytes_[at_] & kFailedChecksum) != 0) header_.failed = true;
    } else if (field == kSignal) {
      header_.signal = plausible_signal(static_cast<std::int8_t>(bytes_[at_]));
      has_signal_ = true;
    } else if ((field == kChannel || field == kExtendedChannel) && header_.mhz == 0) {
      header_.mhz = little16(bytes_, field == kChannel ? at_ : at_ + 4);
    }
  }

  Bytes bytes_;
  std::size_t at_ = 0;
  std::size_t next_;
  bool has_signal_ = false;
  RadioHeader& header_;
};

}  // namespace

bool read_radiotap(Bytes packet, RadioHeader& header) {
  constexpr std::size_t kFirstWord = 4;
  if (packet.size() < 8 || packet[0] != 0) return false;
  header.size = little16(packet, 2);
  if (header.size < 8 || header.size > packet.size()) return false;
  const Bytes bytes = packet.first(header.size);

  std::size_t words_end = kFirstWord + 4;
  for (; (little32(bytes, words_end - 4) & kAnotherWord) != 0; words_end += 4) {
    if (words_end + 4 > bytes.size()) return false;
  }
  header.own = (little32(bytes, kFirstWord) & 1U << kTxFlags) != 0;
  header.trailer = Trailer::none;

  enum class Word { standard, unassigned, vendor } word = Word::standard;
  RadiotapFields fields(bytes, words_end, header);
  for (std::size_t at = kFirstWord; at < words_end; at += 4) {
    const std::uint32_t present = little32(bytes, at);
    if (word == Word::standard && (!fields.read(present & kFieldBits) || fields.has_signal())) break;
    if (word == Word::unassigned && (present & kFieldBits) != 0) break;
    if ((present & kVendorNext) != 0) {
      if (!fields.skip_vendor_namespace()) break;
      word = Word::vendor;
    } else if ((present & kRadiotapNext) != 0) {
      word = Word::standard;
    } else if (word == Word::standard) {
      word = Word::unassigned;
    }
  }
  return true;
}

}  // namespace ratecount::sniffer
