#pragma once

// The numbers of packed tables: varints, and words of eight little-endian bytes.

#include <array>
#include <cstdint>
#include <protozero/varint.hpp>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace ratecount::counting {

/// Stored bytes are intact, but a later RateCount wrote them.
class NewerFormat : public std::runtime_error {
 public:
  NewerFormat(std::uint32_t found_version, std::uint32_t known_version)
      : std::runtime_error("the state was written by a newer RateCount (format " +
                           std::to_string(found_version) + "; this one reads up to " +
                           std::to_string(known_version) + ")"),
        found(found_version),
        known(known_version) {}

  std::uint32_t found;
  std::uint32_t known;
};

/// Throws std::runtime_error with `fault` unless stored bytes meet the condition.
inline void require_stored(bool condition, const char* fault) {
  if (!condition) throw std::runtime_error(fault);
}

template <class T, class Wide>
T narrow_stored(Wide value) {
  require_stored(std::in_range<T>(value), "a number is out of range");
  return static_cast<T>(value);
}

/// Gathers the numbers of one row of a table. Appending them one by one would take twice as long.
class PackedRow {
 public:
  PackedRow& word(std::uint64_t value) {
    for (unsigned shift = 0; shift < 64; shift += 8) bytes_.at(size_++) = static_cast<char>(value >> shift);
    return *this;
  }

  PackedRow& varint(std::uint64_t value) {
    require_stored(size_ + protozero::max_varint_length <= bytes_.size(), "a row is too long");
    size_ += static_cast<std::size_t>(protozero::add_varint_to_buffer(&bytes_[size_], value));
    return *this;
  }

  PackedRow& signed_varint(std::int64_t value) { return varint(protozero::encode_zigzag64(value)); }

  void append_to(std::string& out) const { out.append(bytes_.data(), size_); }

 private:
  std::array<char, 128> bytes_;
  std::size_t size_ = 0;
};

/// Throws a std::exception where the bytes end early.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : at_(bytes.data()), end_(bytes.data() + bytes.size()) {}

  std::size_t left() const { return static_cast<std::size_t>(end_ - at_); }

  std::uint64_t word() {
    require_stored(left() >= 8, "a table ends early");
    std::uint64_t value = 0;
    for (unsigned shift = 0; shift < 64; shift += 8)
      value |= std::uint64_t{static_cast<unsigned char>(*at_++)} << shift;
    return value;
  }

  std::uint64_t varint() { return protozero::decode_varint(&at_, end_); }
  std::int64_t signed_varint() { return protozero::decode_zigzag64(varint()); }

 private:
  const char* at_;
  const char* end_;
};

}  // namespace ratecount::counting
