#include <algorithm>
#include <bit>

#include "processor/counting/stored/estimator_fields.hpp"
#include "processor/counting/stored/learner_fields.hpp"

namespace ratecount {

void Stored<std::vector<counting::AdaptiveEstimator::Pace>>::pack(
    std::string& out, const std::vector<counting::AdaptiveEstimator::Pace>& it) {
  for (auto run = it.begin(); run != it.end();) {
    const auto next = std::find_if(run, it.end(), [&](const auto& pace) { return pace != *run; });
    counting::PackedRow()
        .varint(static_cast<std::uint64_t>(next - run))
        .signed_varint(run->last.time_since_epoch().count())
        .word(std::bit_cast<std::uint64_t>(run->scans))
        .word(std::bit_cast<std::uint64_t>(run->seconds))
        .append_to(out);
    run = next;
  }
}

void Stored<std::vector<counting::AdaptiveEstimator::Pace>>::unpack(
    counting::ByteReader& in, std::vector<counting::AdaptiveEstimator::Pace>& it) {
  while (in.left() > 0) {
    const std::uint64_t levels = in.varint();
    counting::require_stored(levels > 0 && levels < kRungs - it.size(), "a kind has too many levels");
    const counting::AdaptiveEstimator::Pace pace{Time{Duration{in.signed_varint()}},
                                                 std::bit_cast<double>(in.word()),
                                                 std::bit_cast<double>(in.word())};
    it.insert(it.end(), static_cast<std::size_t>(levels), pace);
  }
  it.shrink_to_fit();
}

void Stored<counting::LadderLog>::pack(std::string& out, const counting::LadderLog& it) {
  if (it.slots_.empty()) return;
  counting::PackedRow sums;
  sums.signed_varint(it.end_.time_since_epoch().count()).word(std::bit_cast<std::uint64_t>(it.last_seconds_));
  sums.append_to(out);
  for (const float sum : it.last_device_seconds_)
    counting::PackedRow().varint(std::bit_cast<std::uint32_t>(sum)).append_to(out);

  std::uint32_t previous = 0;
  for (const counting::LadderLog::Slot& slot : it.slots_) {
    std::size_t rungs = kRungs;
    while (rungs > 0 && slot.roots[rungs - 1] == 0) --rungs;
    counting::PackedRow row;
    row.varint(slot.number - std::exchange(previous, slot.number)).varint(slot.centiseconds).varint(rungs);
    for (std::size_t rung = 0; rung < rungs; ++rung)
      row.signed_varint(slot.roots[rung] - (rung == 0 ? 0 : slot.roots[rung - 1]));
    row.append_to(out);
  }
}

void Stored<counting::LadderLog>::unpack(counting::ByteReader& in, counting::LadderLog& it) {
  if (in.left() == 0) return;
  it.end_ = Time{Duration{in.signed_varint()}};
  it.last_seconds_ = std::bit_cast<double>(in.word());
  for (float& sum : it.last_device_seconds_)
    sum = std::bit_cast<float>(counting::narrow_stored<std::uint32_t>(in.varint()));

  std::uint32_t number = 0;
  while (in.left() > 0) {
    number += counting::narrow_stored<std::uint32_t>(in.varint());
    counting::LadderLog::Slot& slot = it.slots_.emplace_back();
    slot.number = number;
    slot.centiseconds = counting::narrow_stored<std::uint16_t>(in.varint());
    const std::uint64_t rungs = in.varint();
    counting::require_stored(rungs <= kRungs, "a ladder has too many rungs");
    std::int64_t root = 0;
    for (std::size_t rung = 0; rung < rungs; ++rung) {
      root += counting::narrow_stored<std::int32_t>(in.signed_varint());
      slot.roots[rung] = counting::narrow_stored<std::uint16_t>(root);
    }
  }
}

}  // namespace ratecount
