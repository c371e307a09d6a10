#include "processor/counting/bursts/burst_assembler.hpp"

#include <algorithm>

namespace ratecount::counting {
namespace {

void extend(Burst& burst, const Record& record, SensorIndex sensor) {
  burst.last = record.time;
  burst.last_sequence = record.sequence;
  if (burst.kind == 0) burst.kind = record.kind;
  ++burst.frames;
  burst.signals.add(sensor, record.signal);
}

/// A television that is switched off stays known for as long as its pseudonym can last.
constexpr std::chrono::hours kFixedKept{24};

Duration time_to_keep(const Burst& burst, std::uint64_t addresses, const AreaSettings& settings) {
  if (settings.is_fixed(burst.present_for)) return kFixedKept;
  const Duration for_intervals = std::max(settings.bursts.longest_interval, settling_time(settings.bursts));
  // Most random addresses never come back. In a crowd they would fill the table, and a device that scans
  // rarely hardly matters there.
  constexpr std::uint64_t kCrowd = 500;  // Addresses.
  const bool may_stay = !burst.local || burst.present_for > Duration::zero();
  if (addresses < (may_stay ? 10 * kCrowd : kCrowd)) return std::max(for_intervals, kPresenceGap);
  return may_stay ? std::max(for_intervals, kRotationOverlap) : for_intervals;
}

std::optional<Duration> as_interval(Duration gap, const AreaSettings& settings) {
  return gap <= settings.bursts.longest_interval ? std::optional(gap) : std::nullopt;
}

}  // namespace

BurstAssembler::Outcome BurstAssembler::add(const Record& record, SensorIndex sensor, bool admit_new,
                                            const AreaSettings& settings) {
  forget(record.time);
  const std::optional<Sighting> before = addresses_.find(record.id, record.previous_id, record.time);
  if (!before) {
    if (!admit_new || addresses_.full()) return Outcome::refused;
    open(record, sensor, before, settings);
    return Outcome::new_address;
  }
  if (Open* current = find_open(*before)) {
    const Duration reach = current->opener == sensor ? settings.bursts.span : settling_time(settings.bursts);
    if (record.time - current->burst.start <= reach) {
      extend(current->burst, record, sensor);
      return Outcome::known_address;
    }
  }
  open(record, sensor, before, settings);
  return Outcome::known_address;
}

void BurstAssembler::forget(Time time) {
  constexpr Duration kPeriod = std::chrono::minutes{2};
  if (time < next_sweep_) return;
  // On a fixed grid, so that what a full table refuses does not depend on the batching.
  const Time grid = floor_to(time, kPeriod);
  addresses_.sweep(grid);
  next_sweep_ = grid + kPeriod;
}

BurstAssembler::Open* BurstAssembler::find_open(const Sighting& sighting) {
  constexpr std::uint32_t kNumbers = Sighting::kBurstNumbers;
  for (std::size_t position = (sighting.burst_number - first_number_) % kNumbers; position < open_.size();
       position += kNumbers) {
    if (open_[position].burst.start == sighting.burst_start) return &open_[position];
  }
  return nullptr;
}

void BurstAssembler::open(const Record& record, SensorIndex sensor, const std::optional<Sighting>& before,
                          const AreaSettings& settings) {
  Sighting sighting{.burst_start = record.time,
                    .burst_number = first_number_ + static_cast<std::uint32_t>(open_.size())};
  Open& fresh = open_.emplace_back();
  fresh.opener = sensor;
  fresh.previous_id = record.previous_id;
  Burst& burst = fresh.burst;
  burst.start = record.time;
  burst.id = record.id;
  burst.local = record.local;
  burst.mhz = record.mhz;
  burst.first_sequence = record.sequence;
  extend(burst, record, sensor);

  if (before) {
    const Duration gap = record.time - before->burst_start;
    burst.gap = as_interval(gap, settings);
    burst.present_for = before->present + gap;
    // A difference of whole seconds, so that rounding does not add up.
    using std::chrono::seconds;
    const seconds passed =
        std::chrono::floor<seconds>(record.time) - std::chrono::floor<seconds>(before->burst_start);
    sighting.present = std::max(before->present + passed, seconds{1});
    sighting.inside_ago = before->inside_ago + gap;
    burst.inside_gap = as_interval(sighting.inside_ago, settings);
  }
  sighting.keep = std::chrono::ceil<std::chrono::minutes>(time_to_keep(burst, addresses_.size(), settings));
  addresses_.store(record.id, record.previous_id, sighting);
}

Burst BurstAssembler::take(const Boundary& boundary, const AreaSettings& settings, Duration rotate_at) {
  Open& done = open_.front();
  boundary.locate(done.burst, settings.boundary);
  if (done.burst.inside > 0) note_inside(done, settings);
  fixed_.pass(done.burst.start, rotate_at);
  const bool fixed = settings.is_fixed(done.burst.present_for);
  if (fixed_.recognise(done.burst, fixed) && !fixed) restore_presence(done, settings);
  const Burst burst = done.burst;
  open_.pop_front();
  ++first_number_;
  return burst;
}

void BurstAssembler::restore_presence(Open& done, const AreaSettings& settings) {
  done.burst.present_for += settings.fixed_after;
  std::optional<Sighting> latest = addresses_.find(done.burst.id, done.previous_id, done.burst.start);
  if (!latest) return;
  latest->present += std::chrono::ceil<std::chrono::seconds>(settings.fixed_after);
  latest->keep = kFixedKept;
  addresses_.store(done.burst.id, done.previous_id, *latest);
}

void BurstAssembler::note_inside(const Open& done, const AreaSettings& settings) {
  std::optional<Sighting> latest = addresses_.find(done.burst.id, done.previous_id, done.burst.start);
  if (!latest) return;
  latest->inside_ago = latest->burst_start - done.burst.start;
  // The address's next burst can open before this one has settled.
  if (Open* next = latest->inside_ago > Duration::zero() ? find_open(*latest) : nullptr) {
    next->burst.inside_gap = as_interval(latest->inside_ago, settings);
  }
  addresses_.store(done.burst.id, done.previous_id, *latest);
}

}  // namespace ratecount::counting
