#include "sniffer/batching/packed_records.hpp"

#include <cstring>

namespace ratecount::sniffer {
namespace {

/// Visits the fields that are stored only when they change, each with its bit in the record's first byte.
template <class Visitor>
void for_each_changing_field(Visitor visit) {
  visit(0x01U, &Record::id);
  visit(0x02U, &Record::previous_id);
  visit(0x04U, &Record::kind);
  visit(0x08U, &Record::mhz);
  visit(0x10U, &Record::sequence);
  visit(0x20U, &Record::signal);
}

constexpr unsigned kLocalBit = 0x40;
constexpr unsigned kEarlierBit = 0x80;

void append_varint(std::vector<std::uint8_t>& bytes, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7U) bytes.push_back(static_cast<std::uint8_t>(value | 0x80U));
  bytes.push_back(static_cast<std::uint8_t>(value));
}

std::uint64_t take_varint(const std::uint8_t*& next) {
  std::uint64_t value = 0;
  for (unsigned shift = 0;; shift += 7) {
    value |= std::uint64_t{*next & 0x7FU} << shift;
    if (*next++ < 0x80) return value;
  }
}

}  // namespace

void PackedRecords::push_back(const Record& record) {
  const std::size_t start = bytes_.size();
  bytes_.push_back(0);
  append_varint(bytes_, static_cast<std::uint64_t>(std::chrono::abs(record.time - last_.time).count()));
  unsigned flags = (record.local ? kLocalBit : 0) | (record.time < last_.time ? kEarlierBit : 0);
  for_each_changing_field([&](unsigned bit, auto field) {
    if (record.*field == last_.*field) return;
    flags |= bit;
    const auto* value = reinterpret_cast<const std::uint8_t*>(&(record.*field));
    bytes_.insert(bytes_.end(), value, value + sizeof(record.*field));
  });
  bytes_[start] = static_cast<std::uint8_t>(flags);
  last_ = record;
  ++size_;
}

std::vector<Record> PackedRecords::unpack() const {
  std::vector<Record> records;
  records.reserve(size_);
  Record record{.time = origin_};
  for (const std::uint8_t* next = bytes_.data(); records.size() < size_; records.push_back(record)) {
    const unsigned flags = *next++;
    const Duration distance{static_cast<std::int64_t>(take_varint(next))};
    record.time += (flags & kEarlierBit) != 0 ? -distance : distance;
    record.local = (flags & kLocalBit) != 0;
    for_each_changing_field([&](unsigned bit, auto field) {
      if ((flags & bit) == 0) return;
      std::memcpy(&(record.*field), next, sizeof(record.*field));
      next += sizeof(record.*field);
    });
  }
  return records;
}

void PackedRecords::shift(Duration step) {
  origin_ += step;
  last_.time += step;
}

}  // namespace ratecount::sniffer
