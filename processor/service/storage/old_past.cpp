#include "processor/service/storage/old_past.hpp"

#include <set>

namespace ratecount::service {
namespace {

struct OldPiece {
  Time end;
  history::Usage usage;
};

std::vector<OldPiece> pieces_of(const OldUsage& usage) {
  std::vector<OldPiece> pieces;
  for (counting::ByteReader in(usage.pieces); in.left() > 0;) {
    const std::uint64_t word = in.word();
    const double people = history::unpack_people(static_cast<std::uint16_t>(word >> 32U));
    const auto seconds = static_cast<double>(word >> 48U & 0x3fffU);
    pieces.push_back({Time{std::chrono::seconds{static_cast<std::uint32_t>(word)}},
                      {.seconds = seconds,
                       .occupied_seconds = (word >> 62U & 1U) != 0 ? seconds : 0,
                       .people = people,
                       .occupied_people = people,
                       .peak = people,
                       .replayed = (word >> 63U) != 0}});
  }
  return pieces;
}

history::Usage old_quarter(std::uint64_t word) {
  const auto people = [word](unsigned shift) {
    return history::unpack_people(static_cast<std::uint16_t>(word >> shift));
  };
  return {.seconds = 5 * static_cast<double>(word >> 48U & 0xffU),
          .occupied_seconds = 5 * static_cast<double>(word >> 56U),
          .people = people(0),
          .occupied_people = people(16),
          .peak = people(32)};
}

}  // namespace

std::vector<Result> OldPast::rows() const {
  std::set<Time> replayed;
  for (const OldPiece& piece : pieces_of(usage)) {
    if (piece.usage.replayed) replayed.insert(piece.end);
  }
  std::vector<Result> results;
  std::uint64_t seconds = 0;
  for (counting::ByteReader in(history.rows); in.left() > 0;) {
    seconds += counting::narrow_stored<std::uint32_t>(in.varint());
    const Time time{std::chrono::seconds{counting::narrow_stored<std::uint32_t>(seconds)}};
    const auto number = [&in] { return static_cast<double>(in.signed_varint()) / 1000; };
    // The values of a braced list are read from left to right.
    Count count{number(),
                number(),
                number(),
                number(),
                number(),
                false,
                counting::narrow_stored<std::uint32_t>(in.varint())};
    const std::uint64_t flags = in.varint();
    count.occupied = (flags & 1U) != 0;
    results.push_back({.time = time,
                       .status = static_cast<Status>(flags >> 1U & 3U),
                       .count = count,
                       .replay = replayed.contains(time)});
  }
  return results;
}

std::map<Time, history::Usage> OldPast::quarters() const {
  std::map<Time, history::Usage> all;
  counting::ByteReader in(usage.quarters);
  for (const std::uint32_t day : usage.days) {
    const Time midnight{std::chrono::days{counting::narrow_stored<std::uint16_t>(day)}};
    for (Time start = midnight; start < midnight + history::kOneDay; start += history::kQuarterHour) {
      if (const history::Usage quarter = old_quarter(in.word()); quarter.seconds > 0) all[start] = quarter;
    }
  }
  std::map<Time, history::Usage> open;
  for (const OldPiece& piece : pieces_of(usage))
    open[floor_to(piece.end - Duration{1}, history::kQuarterHour)] += piece.usage;
  for (const auto& [start, pieces] : open) {
    history::Usage& quarter = all[start];
    // More than fits means that a quarter was given again. The live count then holds.
    constexpr double kRounding = 4;
    if (quarter.seconds + pieces.seconds <= to_seconds(history::kQuarterHour) + kRounding) {
      quarter += pieces;
    } else if (!pieces.replayed) {
      quarter = pieces;
    }
  }
  return all;
}

}  // namespace ratecount::service
