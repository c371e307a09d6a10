#include "processor/service/storage/output_state.hpp"

#include <cmath>

#include "processor/service/storage/output_fields.hpp"

namespace ratecount {
namespace {

constexpr std::array kHistoryCounts{&HistoryRow::devices, &HistoryRow::devices_sd, &HistoryRow::people,
                                    &HistoryRow::people_low, &HistoryRow::people_high};

/// For state from before usage was kept, whose history has the last day.
UsageLog usage_of_history(const History& history, const ShownPlace& place, Time now) {
  UsageLog usage;
  for (const HistoryRow& row : history.rows()) {
    Result result = row.to_result(place.name);
    result.window = place.step;
    result.lower_bound = place.group && row.status == Status::degraded;
    usage.add(result, place.step, now);
  }
  return usage;
}

}  // namespace

void Stored<std::deque<HistoryRow>>::pack(std::string& out, const std::deque<HistoryRow>& it) {
  std::uint32_t seconds = 0;
  for (const HistoryRow& row : it) {
    PackedRow packed;
    packed.varint(row.seconds - std::exchange(seconds, row.seconds));
    for (const auto count : kHistoryCounts) packed.signed_varint(std::llround(double{row.*count} * 1000));
    packed.varint(row.bursts)
        .varint(unsigned{row.occupied} | static_cast<unsigned>(row.status) << 1U |
                unsigned{row.lower_bound} << 3U | static_cast<unsigned>(row.calibration) << 4U |
                unsigned{row.doubts.bits} << 6U);
    packed.append_to(out);
  }
}

void Stored<std::deque<HistoryRow>>::unpack(ByteReader& in, std::deque<HistoryRow>& it) {
  for (std::uint64_t seconds = 0; in.left() > 0;) {
    HistoryRow& row = it.emplace_back();
    row.seconds = narrow_stored<std::uint32_t>(seconds += narrow_stored<std::uint32_t>(in.varint()));
    for (const auto count : kHistoryCounts)
      row.*count = static_cast<float>(static_cast<double>(in.signed_varint()) / 1000);
    row.bursts = narrow_stored<std::uint32_t>(in.varint());
    const std::uint64_t flags = in.varint();
    row.occupied = (flags & 1U) != 0;
    row.status = static_cast<Status>(flags >> 1U & 3U);
    row.lower_bound = (flags >> 3U & 1U) != 0;
    row.calibration = std::min(static_cast<CalibrationGrade>(flags >> 4U & 3U), CalibrationGrade::good);
    row.doubts.bits = narrow_stored<std::uint8_t>(flags >> 6U);
  }
}

void Stored<std::vector<UsageLog::Piece>>::pack(std::string& out, const std::vector<UsageLog::Piece>& it) {
  for (const UsageLog::Piece& piece : it) {
    PackedRow packed;
    packed.word(piece.end | std::uint64_t{piece.people} << 32U | std::uint64_t{piece.seconds} << 48U |
                std::uint64_t{piece.occupied} << 62U | std::uint64_t{piece.replayed} << 63U);
    packed.append_to(out);
  }
}

void Stored<std::vector<UsageLog::Piece>>::unpack(ByteReader& in, std::vector<UsageLog::Piece>& it) {
  while (in.left() > 0) {
    const std::uint64_t word = in.word();
    it.push_back({.end = static_cast<std::uint32_t>(word),
                  .people = static_cast<std::uint16_t>(word >> 32U),
                  .seconds = static_cast<std::uint16_t>(word >> 48U & 0x3fffU),
                  .occupied = (word >> 62U & 1U) != 0,
                  .replayed = (word >> 63U) != 0});
  }
}

OutputState::OutputState(const Config& config, Time start)
    : present(config.counting, start),
      triggers(config.site, config.triggers),
      latest(config.site, config.counting, present, triggers),
      start_(start) {
  latest.set_timezone(config.timezone);
}

OutputSnapshot OutputState::snapshot() const {
  OutputSnapshot snapshot{.triggers = triggers.states(), .head_counts = head_counts};
  for (const ShownPlace& place : latest.places()) {
    const Result* last = present.last(place.name, kLatestTime);
    snapshot.places.push_back({place.name, last ? std::optional(*last) : std::nullopt, latest.past(place)});
  }
  return snapshot;
}

void OutputSnapshot::save(std::ostream& out) && {
  for (; !places.empty(); places.pop_front()) {
    const Place& place = places.front();
    std::string bytes;
    TaggedWriter field(bytes);
    field(1, place.name);
    field(2, place.last);
    field(3, place.past->history);
    field(4, place.past->usage.contents());
    write_section(out, kPlaceSection, bytes);
  }
  for (const auto& trigger : triggers) write_section(out, kTriggerSection, to_tagged(trigger));
  write_section(out, kHeadCountSection, to_tagged(head_counts));
}

void OutputState::load(Tag section, std::string_view bytes) {
  TaggedReader field(bytes);
  if (section == kPlaceSection) {
    std::string name;
    std::optional<Result> last;
    History history;
    std::optional<UsageLog::Contents> stored_usage;
    field(1, name);
    field(2, last);
    field(3, history);
    field(4, stored_usage);
    if (last) present.restore(*last);
    const ShownPlace* place = latest.find(name);
    if (place == nullptr) return;
    UsageLog usage =
        stored_usage ? UsageLog(std::move(*stored_usage)) : usage_of_history(history, *place, start_);
    latest.restore(name, {std::move(history), std::move(usage)});
  } else if (section == kHeadCountSection) {
    field.read(head_counts);
  } else if (section == kTriggerSection) {
    std::pair<std::string, TriggerState> trigger;
    field.read(trigger);
    triggers.restore(trigger.first, std::move(trigger.second));
  }
}

}  // namespace ratecount
