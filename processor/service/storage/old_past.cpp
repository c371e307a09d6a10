#include "processor/service/storage/old_past.hpp"

#include <set>
#include <utility>

namespace ratecount::service {
namespace {

struct OldPiece {
  Time end;
  history::Usage usage;
};

/// Takes the fields of a word, from its lowest bit on.
class WordFields {
 public:
  explicit WordFields(std::uint64_t word) : rest_(word) {}

  std::uint64_t number(unsigned bits) {
    return std::exchange(rest_, rest_ >> bits) % (std::uint64_t{1} << bits);
  }
  bool flag() { return number(1) != 0; }
  double people() { return history::unpack_people(static_cast<std::uint16_t>(number(16))); }

 private:
  std::uint64_t rest_;
};

std::vector<OldPiece> pieces_of(const OldUsage& usage) {
  std::vector<OldPiece> pieces;
  for (counting::ByteReader in(usage.pieces); in.left() > 0;) {
    WordFields fields(in.word());
    auto& [end, piece] = pieces.emplace_back();
    end = Time{std::chrono::seconds{static_cast<std::int64_t>(fields.number(32))}};
    piece.people = piece.occupied_people = piece.peak = fields.people();
    piece.seconds = static_cast<double>(fields.number(14));
    piece.occupied_seconds = fields.flag() ? piece.seconds : 0;
    piece.replayed = fields.flag();
  }
  return pieces;
}

history::Usage old_quarter(WordFields fields) {
  constexpr double kSecondsPerUnit = 5;
  history::Usage quarter;
  quarter.people = fields.people();
  quarter.occupied_people = fields.people();
  quarter.peak = fields.people();
  quarter.seconds = kSecondsPerUnit * static_cast<double>(fields.number(8));
  quarter.occupied_seconds = kSecondsPerUnit * static_cast<double>(fields.number(8));
  return quarter;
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
    Count count;
    for (double* number :
         {&count.devices, &count.devices_sd, &count.people, &count.people_low, &count.people_high})
      *number = static_cast<double>(in.signed_varint()) / 1000;
    count.bursts = counting::narrow_stored<std::uint32_t>(in.varint());
    WordFields flags(in.varint());
    count.occupied = flags.flag();
    results.push_back({.time = time,
                       .status = static_cast<Status>(flags.number(2)),
                       .count = count,
                       .replay = replayed.contains(time)});
    // The row does not say how long its sensor was missing.
    if (results.back().status == Status::degraded) results.back().doubts.add(Doubt::partial);
  }
  return results;
}

std::map<Time, history::Usage> OldPast::quarters() const {
  std::map<Time, history::Usage> all;
  counting::ByteReader in(usage.quarters);
  for (const std::uint32_t day : usage.days) {
    const Time midnight{std::chrono::days{counting::narrow_stored<std::uint16_t>(day)}};
    for (Time start = midnight; start < midnight + history::kOneDay; start += history::kQuarterHour) {
      if (const history::Usage quarter = old_quarter(WordFields(in.word())); quarter.seconds > 0)
        all[start] = quarter;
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
