#pragma once

// BACnet's tagged values. `tag` is always a context tag from 0 to 14.

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "processor/outputs/bacnet/protocol.hpp"

namespace ratecount::outputs::bacnet {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

/// Reads a message from the front. A read past the end, or a value of an impossible length, gives zero or
/// nothing and sets failed() for good, so callers need to check only once.
class PduReader {
 public:
  explicit PduReader(ByteView bytes) : rest_(bytes) {}

  bool failed() const { return failed_; }
  ByteView rest() const { return rest_; }
  /// Whether everything has been read, without a failure.
  bool finished() const { return !failed_ && rest_.empty(); }

  ByteView take(std::size_t count);
  std::uint8_t byte();
  /// A big-endian number of up to four bytes.
  std::uint32_t big_endian(std::size_t count);

  /// These read the next value if it has the tag, and otherwise leave it.
  std::optional<ByteView> content(int tag);
  std::optional<std::uint32_t> number(int tag);
  std::optional<ObjectId> object(int tag);
  bool opens(int tag);
  bool closes(int tag);

 private:
  bool skip_if(int value);

  ByteView rest_;
  bool failed_ = false;
};

/// Builds a message. The functions without a tag write application tags.
class PduWriter {
 public:
  template <class Value>
  PduWriter& byte(Value value) {
    bytes_.push_back(static_cast<std::uint8_t>(value));
    return *this;
  }
  PduWriter& big_endian(std::uint32_t value, std::size_t count);
  PduWriter& append(ByteView bytes);

  PduWriter& boolean(bool value);
  PduWriter& number(std::uint32_t value);
  PduWriter& real(float value);
  PduWriter& octets(ByteView value);
  PduWriter& text(std::string_view utf8);
  /// A string of `length` bits, of which those at the listed positions are set.
  PduWriter& bits(std::size_t length, std::initializer_list<std::size_t> set);
  template <class Value>
  PduWriter& enumerated(Value value) {
    return shortest(kEnumeratedTag, static_cast<std::uint32_t>(value));
  }
  PduWriter& object(ObjectId id);
  PduWriter& error(ServiceError error) { return enumerated(error.error_class).enumerated(error.code); }

  /// Also for enumerations and truth values, which look the same under a context tag.
  template <class Value>
  PduWriter& number(int tag, Value value) {
    return shortest(context(tag), static_cast<std::uint32_t>(value));
  }
  PduWriter& object(int tag, ObjectId id);
  PduWriter& open(int tag);
  PduWriter& close(int tag);

  std::size_t size() const { return bytes_.size(); }
  const Bytes& bytes() const { return bytes_; }
  Bytes take() { return std::move(bytes_); }

 private:
  static constexpr int kEnumeratedTag = 0x90;
  static constexpr int context(int tag) { return tag << 4 | 0x08; }

  PduWriter& header(int tag_bits, std::size_t length);
  PduWriter& shortest(int tag_bits, std::uint32_t value);

  Bytes bytes_;
};

}  // namespace ratecount::outputs::bacnet
