#include "sniffer/sources/source_watch.hpp"

#include <algorithm>
#include <utility>

namespace ratecount::sniffer {

SourceWatch::SourceWatch(std::unique_ptr<LiveSource> source, std::optional<Duration> deaf_after)
    : source_(std::move(source)), deaf_after_(deaf_after), proven_(source_->no_probes_remedy().empty()) {}

void SourceWatch::open(Duration now) {
  try {
    source_->open();
  } catch (const UserError&) {
    give_up(now);
    throw;
  }
  open_ = true;
  opened_at_ = check_at_ = probed_at_ = now;
  heard_at_.reset();
}

void SourceWatch::poll(Duration now, const ProbeSink& sink) {
  try {
    if (!open_ && now >= retry_at_) open(now);
    if (open_) read(now, sink);
  } catch (const UserError& error) {
    if (source_->ended()) throw;
    if (open_) give_up(now);
    if (std::exchange(last_failure_, error.what()) != error.what()) {
      log_.warn(Time{now}, last_failure_ + " Trying again until it works.");
    }
    complained_ = true;
  }
  judge(now);
}

UserError SourceWatch::diagnosis() const {
  const FrameCounts& counts = source_->counts();
  if (unreadable_ || (counts.damaged() > 0 && counts.damaged() == counts.frames())) {
    return {fmt::format("nearly everything from {} is damaged or in another format", source_->name()),
            source_->format_remedy()};
  }
  return {fmt::format("{} hears nothing", source_->name()), source_->silence_remedy()};
}

std::string SourceWatch::checksum_warning() const {
  return fmt::format(
      "nearly every checksum from {} is wrong, which is a fault of some drivers. Probe requests that are "
      "otherwise sound are counted without that check.",
      source_->name());
}

void SourceWatch::read(Duration now, const ProbeSink& sink) {
  Probe probe;
  for (int left = LiveSource::kProbesPerPoll; left > 0 && source_->next(probe); --left) {
    sink(probe);
    note_proof();
    probed_at_ = now;
    warned_of_no_probes_ = false;
  }

  const std::uint64_t sound = source_->counts().probes + source_->counts().other_type;
  if (std::exchange(sound_frames_, sound) != sound) heard_at_ = now;
  if (now < check_at_) return;
  check_at_ = now + std::chrono::seconds{1};
  if (source_->check_alive()) heard_at_ = now;
  if (!source_->patience()) look_for_beacons(now);
  warn_if_without_probes(now);
}

void SourceWatch::note_proof() {
  if (!std::exchange(proven_, true) && std::exchange(warned_of_no_probes_, false))
    log_info("{} has shown that it hears", source_->name());
}

void SourceWatch::warn_if_without_probes(Duration now) {
  const Duration patience = proven_ ? LiveSource::kLongPatience : LiveSource::kShortPatience;
  if (!alive_ || warned_of_no_probes_ || now - probed_at_ < patience) return;
  warned_of_no_probes_ = true;
  const std::string remedy = source_->no_probes_remedy();
  if (remedy.empty()) return;
  log_warning("{} is enabled but has reported no probe request {}. If people are there: {}.", source_->name(),
              proven_ ? "for an hour, so its area reads as empty"
                      : "yet, so the sensor reports that it has no data until the first",
              remedy);
}

/// One network in range sends about 600 a minute. Keepalives and the odd other frame are far fewer.
void SourceWatch::look_for_beacons(Duration now) {
  constexpr std::uint64_t kFewestPerMinute = 200;
  const std::uint64_t others = source_->counts().other_type;
  if (others - others_before_minute_ >= kFewestPerMinute) {
    passes_beacons_ = true;
    note_proof();
  }
  if (now - minute_start_ < std::chrono::minutes{1}) return;
  minute_start_ = now;
  others_before_minute_ = others;
}

Duration SourceWatch::patience() const {
  const Duration usual = passes_beacons_ ? LiveSource::kShortPatience : LiveSource::kLongPatience;
  return deaf_after_.value_or(source_->patience().value_or(usual));
}

void SourceWatch::judge(Duration now) {
  const bool trusted = patience() == Duration::zero();
  note_reception(now);
  alive_ = open_ && !unreadable_ && (trusted || (heard_at_ && now - *heard_at_ <= patience()));
  if (alive_) {
    if (std::exchange(complained_, false) && proven_) log_info("{} hears frames again", source_->name());
    if (now - opened_at_ > LiveSource::kShortPatience) backoff_.reset();
    last_failure_.clear();
    return;
  }
  const Duration silence = now - heard_at_.value_or(opened_at_);
  // The next few frames nearly always settle a doubt, so it is logged only if it lasts.
  const bool overdue =
      unreadable_ && source_->reception() == Reception::doubtful
          ? now - opened_at_ > LiveSource::kShortPatience
          : unreadable_ || heard_at_ || silence > std::min(patience(), LiveSource::kShortPatience);
  if (open_ && overdue && (!complained_ || !last_failure_.empty())) {
    log_.warn(Time{now},
              fmt::format("{} Until then the sensor reports that it has no data.", diagnosis().what()));
    complained_ = true;
    last_failure_.clear();
  }
}

void SourceWatch::give_up(Duration now) {
  source_->close();
  open_ = false;
  retry_at_ = now + backoff_.next();
}

void SourceWatch::note_reception(Duration now) {
  // One damaged frame must not keep an empty room without data all night.
  constexpr Duration kLongestDoubt = std::chrono::minutes{5};
  const std::uint64_t damaged = source_->counts().damaged();
  if (std::exchange(damaged_frames_, damaged) != damaged) damaged_at_ = now;
  const Reception reception = source_->reception();
  unreadable_ = reception == Reception::unreadable ||
                (reception == Reception::doubtful && now - damaged_at_ < kLongestDoubt);
  const bool wrong_checksums = reception == Reception::wrong_checksums;
  if (!std::exchange(warned_of_checksums_, wrong_checksums) && wrong_checksums) {
    log_.warn(Time{now}, checksum_warning());
  }
}

}  // namespace ratecount::sniffer
