#include "processor/outputs/usage/usage_log.hpp"

#include <algorithm>
#include <span>
#include <stdexcept>
#include <utility>

#include "processor/counting/clock_step.hpp"

namespace ratecount::outputs {
namespace {

/// The longest backlog, with an hour to spare.
constexpr Duration kPiecesKept = std::chrono::hours{25};
/// The local days that are kept reach this far back in UTC, in any zone.
constexpr std::chrono::days kUsageReach = kUsageKept + std::chrono::days{2};
/// One more than are within reach, so that there is always one to give up.
constexpr std::size_t kMostUsageDays = kUsageReach.count() + 2;

std::int64_t day_number(Time time) {
  return std::chrono::floor<std::chrono::days>(time).time_since_epoch().count();
}

std::int64_t whole_seconds(Duration duration) {
  return std::chrono::floor<std::chrono::seconds>(duration).count();
}

/// Those that overlap the span.
template <class Pieces>
auto pieces_in(Pieces& pieces, Time since, Time until) {
  const auto first = std::ranges::upper_bound(pieces, since, {}, &UsageLog::Piece::until);
  return std::pair{first, std::ranges::lower_bound(first, pieces.end(), until, {}, &UsageLog::Piece::since)};
}

UsageSum sum_of_piece(const UsageLog::Piece& piece) {
  const double people = unpack_people(piece.people);
  const double seconds = piece.seconds;
  const double occupied = piece.occupied ? seconds : 0;
  return {.seconds = seconds,
          .occupied_seconds = occupied,
          .person_seconds = people * seconds,
          .occupied_person_seconds = people * occupied,
          .peak = people};
}

}  // namespace

UsageLog::UsageLog(Contents contents) : held_(std::move(contents)) {
  bool sound = held_.quarters.size() == held_.days.size() * kDayBytes;
  Time previous{};
  for (const Piece& piece : held_.pieces) {
    sound = sound && piece.seconds > 0 && piece.since() >= previous &&
            piece.until() <= piece.quarter() + kQuarterHour;
    previous = piece.until();
  }
  if (!sound) throw std::invalid_argument("the stored usage of an area is inconsistent");
}

void UsageLog::add(const Result& result, Duration step, Time now) {
  if (!result.count || result.lower_bound || counting::is_ahead_of_clock(result.time, now)) return;
  const Time until = std::chrono::floor<std::chrono::seconds>(result.time);
  // Where the step is longer than the window, nobody counted the rest of it.
  Time since = until - std::chrono::ceil<std::chrono::seconds>(std::min(step, result.window));
  if (since < Time{} || !std::in_range<std::uint32_t>(whole_seconds(until.time_since_epoch()))) return;
  if (!result.replay) follow_clock_back(now);

  while (since < until) {
    const Time end = std::min(until, floor_to(since, kQuarterHour) + kQuarterHour);
    insert({.end = static_cast<std::uint32_t>(whole_seconds(end.time_since_epoch())),
            .people = pack_people(result.count->people),
            .seconds = static_cast<std::uint16_t>(whole_seconds(end - since) & 0x3fff),
            .occupied = result.count->occupied,
            .replayed = result.replay});
    since = end;
  }

  // The quarter that an old replay has reached stays open, so that its sum is rounded only once.
  const Time unfinished = floor_to(until, kQuarterHour);
  for (std::size_t next = 0; next < held_.pieces.size();) {
    const Time start = held_.pieces[next].quarter();
    if (start + kQuarterHour > held_.pieces.back().until() - kPiecesKept) break;
    if (start == unfinished) {
      ++next;
    } else {
      close(start, now);
    }
  }
}

void UsageLog::insert(const Piece& piece) {
  const auto [first, last] = pieces_in(held_.pieces, piece.since(), piece.until());
  if (piece.replayed && std::any_of(first, last, [](const Piece& held) { return !held.replayed; })) return;
  held_.pieces.insert(held_.pieces.erase(first, last), piece);
}

void UsageLog::follow_clock_back(Time now) {
  // After a small step, what lies ahead was stamped by the wrong clock. After a large one the clock may
  // itself be wrong, as in 1970, so the counts are kept. Readers do not look past the present.
  while (!held_.pieces.empty() && counting::is_ahead_of_clock(held_.pieces.back().until(), now)) {
    if (held_.pieces.back().until() <= now + kPiecesKept) {
      held_.pieces.pop_back();
    } else {
      close(held_.pieces.back().quarter(), now);
    }
  }
}

UsageSum UsageLog::quarter(Time start) const {
  UsageSum closed;
  if (const auto offset = offset_of(start)) {
    closed = unpack_quarter(std::span{held_.quarters}.subspan(*offset).first<kQuarterBytes>());
  }
  UsageSum open;
  bool live = false;
  for (auto [piece, last] = pieces_in(held_.pieces, start, start + kQuarterHour); piece != last; ++piece) {
    open += sum_of_piece(*piece);
    live = live || !piece->replayed;
  }
  // More than fits means that a closed quarter is given again, as after a clock that ran far ahead.
  constexpr double kRounding = 4;
  if (closed.seconds + open.seconds > to_seconds(kQuarterHour) + kRounding) return live ? open : closed;
  return closed += open;
}

void UsageLog::close(Time start, Time now) {
  const UsageSum sum = quarter(start);
  const auto [first, last] = pieces_in(held_.pieces, start, start + kQuarterHour);
  held_.pieces.erase(first, last);
  if (!offset_of(start)) begin_day(static_cast<std::uint32_t>(day_number(start)), now);
  pack_quarter(sum, std::span{held_.quarters}.subspan(*offset_of(start)).first<kQuarterBytes>());
}

std::optional<std::size_t> UsageLog::offset_of(Time start) const {
  const auto day = std::ranges::find(held_.days, day_number(start));
  if (day == held_.days.end()) return std::nullopt;
  const auto quarter =
      static_cast<std::size_t>((start - floor_to(start, std::chrono::days{1})) / kQuarterHour);
  return static_cast<std::size_t>(day - held_.days.begin()) * kDayBytes + quarter * kQuarterBytes;
}

void UsageLog::begin_day(std::uint32_t day, Time now) {
  const auto out_of_reach = [now](std::uint32_t held) {
    return held < day_number(now - kUsageReach) || held > day_number(now);
  };
  const auto spare = std::ranges::find_if(held_.days, out_of_reach);
  if (held_.days.size() >= kMostUsageDays && spare != held_.days.end()) {
    held_.quarters.erase(static_cast<std::size_t>(spare - held_.days.begin()) * kDayBytes, kDayBytes);
    held_.days.erase(spare);
  }
  // Growing by doubling could take nearly twice the memory.
  if (held_.quarters.capacity() < kMostUsageDays * kDayBytes) {
    std::string roomy;
    roomy.reserve(kMostUsageDays * kDayBytes);
    held_.quarters = std::move(roomy.append(held_.quarters));
  }
  held_.days.push_back(day);
  held_.quarters.append(kDayBytes, '\0');
}

std::vector<std::chrono::sys_days> UsageLog::days() const {
  std::vector<std::chrono::sys_days> all;
  all.reserve(held_.days.size());
  for (const std::uint32_t day : held_.days) all.emplace_back(std::chrono::days{day});
  for (const Piece& piece : held_.pieces) {
    const auto day = std::chrono::floor<std::chrono::days>(piece.since());
    if (all.empty() || all.back() != day) all.push_back(day);
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

}  // namespace ratecount::outputs
