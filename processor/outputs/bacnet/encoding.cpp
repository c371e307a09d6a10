#include "processor/outputs/bacnet/encoding.hpp"

#include <bit>

namespace ratecount::outputs::bacnet {
namespace {

// The low three bits of a tag byte hold a length up to 4, or one of these.
constexpr int kLengthFollows = 5;
constexpr int kOpening = 6;
constexpr int kClosing = 7;
/// In the byte after kLengthFollows: the length is in the next two bytes.
constexpr std::size_t kTwoByteLength = 254;

constexpr unsigned kInstanceBits = 22;

std::uint32_t packed(ObjectId id) {
  return static_cast<std::uint32_t>(id.type) << kInstanceBits | id.instance;
}

}  // namespace

ByteView PduReader::take(std::size_t count) {
  failed_ = failed_ || count > rest_.size();
  if (failed_) return {};
  const ByteView taken = rest_.first(count);
  rest_ = rest_.subspan(count);
  return taken;
}

std::uint8_t PduReader::byte() { return static_cast<std::uint8_t>(big_endian(1)); }

std::uint32_t PduReader::big_endian(std::size_t count) {
  std::uint32_t value = 0;
  for (const std::uint8_t next : take(count)) value = value << 8U | next;
  return value;
}

std::optional<ByteView> PduReader::content(int tag) {
  if (failed_ || rest_.empty() || (rest_[0] & 0xF8) != (tag << 4 | 0x08) || (rest_[0] & 7) > kLengthFollows) {
    return std::nullopt;
  }
  std::size_t length = byte() & 7U;
  if (length == kLengthFollows) {
    length = byte();
    failed_ = failed_ || length > kTwoByteLength;  // Four bytes of length: more than any datagram holds.
    if (length == kTwoByteLength) length = big_endian(2);
  }
  const ByteView value = take(length);
  return failed_ ? std::nullopt : std::optional(value);
}

std::optional<std::uint32_t> PduReader::number(int tag) {
  const std::optional<ByteView> value = content(tag);
  failed_ = failed_ || (value && (value->empty() || value->size() > 4));
  if (failed_ || !value) return std::nullopt;
  return PduReader(*value).big_endian(value->size());
}

std::optional<ObjectId> PduReader::object(int tag) {
  const std::optional<ByteView> value = content(tag);
  failed_ = failed_ || (value && value->size() != 4);
  if (failed_ || !value) return std::nullopt;
  const std::uint32_t both = PduReader(*value).big_endian(4);
  return ObjectId{static_cast<ObjectType>(both >> kInstanceBits), both & kAnyInstance};
}

bool PduReader::opens(int tag) { return skip_if(tag << 4 | 0x08 | kOpening); }
bool PduReader::closes(int tag) { return skip_if(tag << 4 | 0x08 | kClosing); }

bool PduReader::skip_if(int value) {
  if (failed_ || rest_.empty() || rest_[0] != value) return false;
  take(1);
  return true;
}

PduWriter& PduWriter::big_endian(std::uint32_t value, std::size_t count) {
  while (count-- > 0) byte(value >> (8 * count));
  return *this;
}

PduWriter& PduWriter::append(ByteView bytes) {
  for (const std::uint8_t next : bytes) byte(next);
  return *this;
}

PduWriter& PduWriter::boolean(bool value) { return byte(value ? 0x11 : 0x10); }
PduWriter& PduWriter::number(std::uint32_t value) { return shortest(0x20, value); }
PduWriter& PduWriter::real(float value) {
  return header(0x40, 4).big_endian(std::bit_cast<std::uint32_t>(value), 4);
}
PduWriter& PduWriter::octets(ByteView value) { return header(0x60, value.size()).append(value); }

PduWriter& PduWriter::text(std::string_view utf8) {
  header(0x70, utf8.size() + 1).byte(0);  // The character set.
  for (const char next : utf8) byte(next);
  return *this;
}

PduWriter& PduWriter::bits(std::size_t length, std::initializer_list<std::size_t> set) {
  Bytes value((length + 7) / 8);
  for (const std::size_t bit : set) value.at(bit / 8) |= static_cast<std::uint8_t>(0x80U >> (bit % 8));
  return header(0x80, value.size() + 1).byte(8 * value.size() - length).append(value);
}

PduWriter& PduWriter::object(ObjectId id) { return header(0xC0, 4).big_endian(packed(id), 4); }
PduWriter& PduWriter::object(int tag, ObjectId id) {
  return header(context(tag), 4).big_endian(packed(id), 4);
}
PduWriter& PduWriter::open(int tag) { return byte(context(tag) | kOpening); }
PduWriter& PduWriter::close(int tag) { return byte(context(tag) | kClosing); }

PduWriter& PduWriter::header(int tag_bits, std::size_t length) {
  if (length < kLengthFollows) return byte(tag_bits | static_cast<int>(length));
  byte(tag_bits | kLengthFollows);
  if (length < kTwoByteLength) return byte(length);
  return byte(kTwoByteLength).big_endian(static_cast<std::uint32_t>(length), 2);
}

PduWriter& PduWriter::shortest(int tag_bits, std::uint32_t value) {
  std::size_t length = 1;
  while (length < 4 && value >> (8 * length) != 0) ++length;
  return header(tag_bits, length).big_endian(value, length);
}

}  // namespace ratecount::outputs::bacnet
