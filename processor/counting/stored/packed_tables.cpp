// The tables that make up most of the stored bytes.

#include <algorithm>

#include "processor/counting/stored/area_fields.hpp"

namespace ratecount {
namespace {

constexpr std::uint64_t kIsLocal = 1;
constexpr std::uint64_t kHasPreviousId = 2;
constexpr std::uint64_t kHasKind = 4;

// Times are subtracted and added as unsigned words, which cannot overflow.
std::uint64_t word_of(Time time) { return static_cast<std::uint64_t>(time.time_since_epoch().count()); }
Time time_of(std::uint64_t word) { return Time{Duration{static_cast<Duration::rep>(word)}}; }

void pack_records(std::string& out, const auto& records) {
  std::uint64_t time = 0;
  for (const Record& record : records) {
    const std::uint64_t step = word_of(record.time) - std::exchange(time, word_of(record.time));
    counting::PackedRow row;
    row.signed_varint(static_cast<std::int64_t>(step));
    row.varint((record.local ? kIsLocal : 0) | (record.previous_id != 0 ? kHasPreviousId : 0) |
               (record.kind != 0 ? kHasKind : 0));
    row.word(record.id);
    if (record.previous_id != 0) row.word(record.previous_id);
    if (record.kind != 0) row.word(record.kind);
    row.varint(record.mhz).signed_varint(record.sequence).signed_varint(record.signal).append_to(out);
  }
}

void unpack_records(counting::ByteReader& in, auto& records) {
  for (std::uint64_t time = 0; in.left() > 0;) {
    Record& record = records.emplace_back();
    record.time = time_of(time += static_cast<std::uint64_t>(in.signed_varint()));
    const std::uint64_t flags = in.varint();
    record.local = (flags & kIsLocal) != 0;
    record.id = in.word();
    if ((flags & kHasPreviousId) != 0) record.previous_id = in.word();
    if ((flags & kHasKind) != 0) record.kind = in.word();
    record.mhz = counting::narrow_stored<std::uint16_t>(in.varint());
    record.sequence = counting::narrow_stored<std::int16_t>(in.signed_varint());
    record.signal = counting::narrow_stored<std::int8_t>(in.signed_varint());
  }
}

}  // namespace

void Stored<std::vector<Record>>::pack(std::string& out, const std::vector<Record>& it) {
  pack_records(out, it);
}
void Stored<std::vector<Record>>::unpack(counting::ByteReader& in, std::vector<Record>& it) {
  unpack_records(in, it);
}
void Stored<std::deque<Record>>::pack(std::string& out, const std::deque<Record>& it) {
  pack_records(out, it);
}
void Stored<std::deque<Record>>::unpack(counting::ByteReader& in, std::deque<Record>& it) {
  unpack_records(in, it);
}

void Stored<Signals>::pack(std::string& out, const Signals& it) {
  for (const auto& [sensor, dbm] : it.entries())
    counting::PackedRow().varint(sensor).signed_varint(dbm).append_to(out);
}

void Stored<Signals>::unpack(counting::ByteReader& in, Signals& it) {
  while (in.left() > 0) {
    const auto sensor = counting::narrow_stored<SensorIndex>(in.varint());
    it.add(sensor, counting::narrow_stored<std::int8_t>(in.signed_varint()));
  }
}

void Stored<counting::AddressTable>::pack(std::string& out, const counting::AddressTable& it) {
  counting::PackedRow().varint(it.size()).append_to(out);
  std::uint64_t time = 0;
  it.for_each([&](std::uint64_t id, const counting::Sighting& sighting) {
    const std::uint64_t start = word_of(sighting.burst_start);
    counting::PackedRow row;
    row.word(id).signed_varint(static_cast<std::int64_t>(start - std::exchange(time, start)));
    row.varint(sighting.burst_number);
    row.signed_varint(sighting.inside_ago == counting::Sighting::kNever ? -1 : sighting.inside_ago.count());
    row.signed_varint(sighting.present.count()).signed_varint(sighting.keep.count()).append_to(out);
  });
}

void Stored<counting::AddressTable>::unpack(counting::ByteReader& in, counting::AddressTable& it) {
  const std::uint64_t size = in.varint();
  counting::require_stored(size <= in.left() / 8, "a table ends early");
  it.reserve(static_cast<std::size_t>(size));
  for (std::uint64_t time = 0; in.left() > 0;) {
    const std::uint64_t id = in.word();
    counting::Sighting sighting{.burst_start =
                                    time_of(time += static_cast<std::uint64_t>(in.signed_varint()))};
    sighting.burst_number = counting::narrow_stored<std::uint32_t>(in.varint());
    if (const Duration ago{in.signed_varint()}; ago >= Duration::zero()) sighting.inside_ago = ago;
    sighting.present = std::chrono::seconds{in.signed_varint()};
    sighting.keep = std::chrono::minutes{in.signed_varint()};
    it.store(id, 0, sighting);
  }
}

}  // namespace ratecount
