// The packed tables that output_fields.hpp describes.

#include <cmath>

#include "processor/service/storage/output_fields.hpp"

namespace ratecount {
namespace {

constexpr std::array kHistoryCounts{&outputs::HistoryRow::devices, &outputs::HistoryRow::devices_sd,
                                    &outputs::HistoryRow::people, &outputs::HistoryRow::people_low,
                                    &outputs::HistoryRow::people_high};

}  // namespace

void Stored<std::deque<outputs::HistoryRow>>::pack(std::string& out,
                                                   const std::deque<outputs::HistoryRow>& it) {
  std::uint32_t seconds = 0;
  for (const outputs::HistoryRow& row : it) {
    counting::PackedRow packed;
    packed.varint(row.seconds - std::exchange(seconds, row.seconds));
    for (const auto count : kHistoryCounts) packed.signed_varint(std::llround(double{row.*count} * 1000));
    packed.varint(row.bursts)
        .varint(unsigned{row.occupied} | static_cast<unsigned>(row.status) << 1U |
                unsigned{row.lower_bound} << 3U | static_cast<unsigned>(row.calibration) << 4U |
                unsigned{row.doubts.bits} << 6U);
    packed.append_to(out);
  }
}

void Stored<std::deque<outputs::HistoryRow>>::unpack(counting::ByteReader& in,
                                                     std::deque<outputs::HistoryRow>& it) {
  for (std::uint64_t seconds = 0; in.left() > 0;) {
    outputs::HistoryRow& row = it.emplace_back();
    row.seconds = counting::narrow_stored<std::uint32_t>(seconds +=
                                                         counting::narrow_stored<std::uint32_t>(in.varint()));
    for (const auto count : kHistoryCounts)
      row.*count = static_cast<float>(static_cast<double>(in.signed_varint()) / 1000);
    row.bursts = counting::narrow_stored<std::uint32_t>(in.varint());
    const std::uint64_t flags = in.varint();
    row.occupied = (flags & 1U) != 0;
    row.status = static_cast<Status>(flags >> 1U & 3U);
    row.lower_bound = (flags >> 3U & 1U) != 0;
    row.calibration = std::min(static_cast<CalibrationGrade>(flags >> 4U & 3U), CalibrationGrade::good);
    row.doubts.bits = counting::narrow_stored<std::uint8_t>(flags >> 6U);
  }
}

void Stored<std::vector<outputs::UsageLog::Piece>>::pack(std::string& out,
                                                         const std::vector<outputs::UsageLog::Piece>& it) {
  for (const outputs::UsageLog::Piece& piece : it) {
    counting::PackedRow packed;
    packed.word(piece.end | std::uint64_t{piece.people} << 32U | std::uint64_t{piece.seconds} << 48U |
                std::uint64_t{piece.occupied} << 62U | std::uint64_t{piece.replayed} << 63U);
    packed.append_to(out);
  }
}

void Stored<std::vector<outputs::UsageLog::Piece>>::unpack(counting::ByteReader& in,
                                                           std::vector<outputs::UsageLog::Piece>& it) {
  while (in.left() > 0) {
    const std::uint64_t word = in.word();
    it.push_back({.end = static_cast<std::uint32_t>(word),
                  .people = static_cast<std::uint16_t>(word >> 32U),
                  .seconds = static_cast<std::uint16_t>(word >> 48U & 0x3fffU),
                  .occupied = (word >> 62U & 1U) != 0,
                  .replayed = (word >> 63U) != 0});
  }
}

}  // namespace ratecount
