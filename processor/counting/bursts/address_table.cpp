#include "processor/counting/bursts/address_table.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <random>
#include <utility>

namespace ratecount::counting {
namespace {

using Word = std::uint64_t;
using PackedSighting = std::array<Word, 3>;

constexpr unsigned kKeepBits = 11;
constexpr unsigned kPresentBits = 22;
constexpr unsigned kNumberBits = 10;
static_assert(1U << kNumberBits == Sighting::kBurstNumbers);

constexpr Word low_bits(unsigned bits) { return (Word{1} << bits) - 1; }

constexpr Word capped(std::int64_t value, unsigned bits) {
  return std::min(static_cast<Word>(std::max<std::int64_t>(value, 0)), low_bits(bits));
}

PackedSighting pack_sighting(Word id, const Sighting& sighting) {
  return {id,
          capped(sighting.burst_start.time_since_epoch().count(), 64 - kKeepBits) << kKeepBits |
              capped(sighting.keep.count(), kKeepBits),
          capped(sighting.inside_ago.count(), 32) << 32U |
              capped(sighting.present.count(), kPresentBits) << kNumberBits |
              sighting.burst_number % Sighting::kBurstNumbers};
}

Sighting unpack_sighting(const PackedSighting& words) {
  return {.burst_start = Time{Duration{words[1] >> kKeepBits}},
          .burst_number = static_cast<std::uint32_t>(words[2] & low_bits(kNumberBits)),
          .inside_ago = Duration{words[2] >> 32U},
          .present = std::chrono::seconds{words[2] >> kNumberBits & low_bits(kPresentBits)},
          .keep = std::chrono::minutes{words[1] & low_bits(kKeepBits)}};
}

Word random_odd_word() {
  std::random_device random;
  return Word{random()} << 32U | random() | 1U;
}

/// Other senders' pseudonyms need not be random, and could be chosen to collide under a known factor.
/// No result depends on where an entry lies.
Word mixed(Word id) {
  static const Word factor = random_odd_word();
  const Word product = (id ^ id >> 32U) * factor;
  return (product ^ product >> 32U) * 0x9E3779B97F4A7C15;
}

std::size_t home_of(Word hash, std::size_t slots) {
  return static_cast<std::size_t>((hash >> 32U) * slots >> 32U);
}

std::uint8_t tag_of(Word hash) { return std::max(static_cast<std::uint8_t>(hash >> 24U), std::uint8_t{1}); }

constexpr Word kOneInEachByte = 0x0101'0101'0101'0101;

/// The top bit of the first zero byte is set, and none below it.
constexpr Word zero_bytes(Word bytes) { return (bytes - kOneInEachByte) & ~bytes & kOneInEachByte << 7U; }

bool is_free(const PackedSighting& words) { return words[1] == 0; }

Time last_remembered(const PackedSighting& words) {
  const Sighting sighting = unpack_sighting(words);
  return sighting.burst_start + sighting.keep;
}

bool is_alive(const PackedSighting& words, Time time) {
  return !is_free(words) && time <= last_remembered(words);
}

bool is_forgotten(const PackedSighting& words, Time time) {
  return !is_free(words) && time > last_remembered(words);
}

}  // namespace

std::size_t AddressTable::next_candidate(std::size_t position, std::uint8_t tag) const {
  // Eight at a time, since a well-filled table has long runs.
  for (; std::endian::native == std::endian::little && position + sizeof(Word) < tags_.size();
       position += sizeof(Word)) {
    Word eight = 0;
    std::memcpy(&eight, &tags_[position], sizeof eight);
    const Word stops = zero_bytes(eight) | zero_bytes(eight ^ tag * kOneInEachByte);
    if (stops != 0) return position + static_cast<std::size_t>(std::countr_zero(stops) / 8);
  }
  while (tags_[position] != tag && tags_[position] != 0) position = after(position);
  return position;
}

std::size_t AddressTable::position_of(std::uint64_t id) const {
  const Word hash = mixed(id);
  for (std::size_t position = home_of(hash, slots_.size());; position = after(position)) {
    position = next_candidate(position, tag_of(hash));
    if (tags_[position] == 0 || slots_[position][0] == id) return position;
  }
}

const AddressTable::Slot& AddressTable::slot_of(std::uint64_t id) const {
  static constexpr Slot kFree{};  // Reading the table's own free slot would usually miss the cache.
  const std::size_t position = position_of(id);
  return tags_[position] == 0 ? kFree : slots_[position];
}

std::optional<Sighting> AddressTable::find(std::uint64_t id, std::uint64_t previous_id, Time time) const {
  const Slot* found = &slot_of(id);
  if (previous_id != 0) {
    const Slot& previous = slot_of(previous_id);
    const bool newer = unpack_sighting(previous).burst_start > unpack_sighting(*found).burst_start;
    if (newer || !is_alive(*found, time)) found = &previous;
  }
  return is_alive(*found, time) ? std::optional(unpack_sighting(*found)) : std::nullopt;
}

void AddressTable::store(std::uint64_t id, std::uint64_t previous_id, const Sighting& sighting) {
  if (8 * (size_ + 2) > 7 * slots_.size()) resize(slots_.size() * 3 / 2);
  put(pack_sighting(id, sighting));
  if (previous_id == 0) return;
  Sighting alias = sighting;  // For a sensor whose clock has not reached the rotation yet.
  alias.keep = std::min(alias.keep, std::chrono::ceil<std::chrono::minutes>(kRotationOverlap));
  put(pack_sighting(previous_id, alias));
}

void AddressTable::for_each(const std::function<void(std::uint64_t, const Sighting&)>& visit) const {
  std::vector<Slot> used;
  used.reserve(static_cast<std::size_t>(size_));
  for (std::size_t position = 0; position < slots_.size(); ++position) {
    if (tags_[position] != 0) used.push_back(slots_[position]);
  }
  std::ranges::sort(used, {},
                    [](const Slot& slot) { return std::pair(unpack_sighting(slot).burst_start, slot[0]); });
  for (const Slot& slot : used) visit(slot[0], unpack_sighting(slot));
}

void AddressTable::reserve(std::size_t entries) {
  resize(16 + entries * 3 / 2);
  size_after_sweep_ = entries;
}

void AddressTable::put(const Slot& slot) {
  const std::size_t position = position_of(slot[0]);
  slots_[position] = slot;
  if (tags_[position] != 0) return;
  tags_[position] = tag_of(mixed(slot[0]));
  ++size_;
}

void AddressTable::sweep(Time time) {
  const std::uint64_t added = size_ - size_after_sweep_;
  for (std::size_t position = 0; position < slots_.size(); ++position) {
    if (is_forgotten(slots_[position], time)) sweep_run(position, time);
  }
  size_after_sweep_ = size_;
  // Room for as many new ones as came since the last sweep. Blocks of unchanged size fragment less.
  const auto wanted = static_cast<std::size_t>(16 + (size_ + added) * 5 / 4);
  if (10 * slots_.size() < 9 * wanted || 10 * slots_.size() > 12 * wanted) resize(wanted);
}

void AddressTable::sweep_run(std::size_t position, Time time) {
  for (; tags_[position] != 0; position = after(position)) {
    const Slot slot = std::exchange(slots_[position], {});
    tags_[position] = 0;
    --size_;
    if (!is_forgotten(slot, time)) put(slot);
  }
}

void AddressTable::resize(std::size_t capacity) {
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(capacity));
  tags_ = std::vector<std::uint8_t>(capacity);
  size_ = 0;
  for (const Slot& slot : old) {
    if (!is_free(slot)) put(slot);
  }
}

}  // namespace ratecount::counting
