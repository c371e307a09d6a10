// SiteService's checkpoints, and its return from them.

#include "common/error.hpp"
#include "common/storage/format.hpp"
#include "processor/service/archives.hpp"
#include "processor/service/site_service.hpp"
#include "processor/service/storage/checkpoint.hpp"

namespace ratecount {
namespace {

/// Raise it, and migrate, with any change to what the outputs serialize.
constexpr std::uint32_t kCheckpointVersion = 1;

/// A large site's checkpoint holds up the loop, so periods begin well after windows have closed.
Time save_period_of(Time now) { return floor_to(now - std::chrono::seconds{20}, std::chrono::minutes{5}); }

}  // namespace

void SiteService::restore() {
  const auto load = [this](std::istream& bytes, std::uint32_t /*version*/) {
    std::string site;
    cereal::PortableBinaryInputArchive archive(bytes);
    archive(site);
    if (site != config_.site) {
      throw UserError(fmt::format("{} holds the state of the site \"{}\"", config_.state_dir.string(), site),
                      "Give each site its own state_dir");
    }
    EntryNumber applied = 0;
    archive(applied);
    site_.emplace(config_.counting, bytes);
    archive(outputs_);
    applied_ = saved_ = applied;
  };
  if (read_checkpoint(config_.state_dir / "checkpoint", kCheckpointVersion, load) !=
      CheckpointState::loaded) {
    site_.emplace(config_.counting);
  }

  events_.emplace(config_.state_dir / "journal", applied_);
  std::uint64_t events = 0;
  failed_events_ += events_->replay(applied_, [&](EventQueue::Entry entry) {
    // Past a hole, the journal would give other rows than those that were stored at the time.
    // A restart leaps further, and went on from the same state as we do.
    if (const EntryNumber leap = entry.number - applied_; leap > 1) muted_ = leap < kSegmentSpan;
    apply(std::move(entry));
    ++events;
  });
  if (std::exchange(muted_, false)) {
    log_warning(
        "site \"{}\": the journal lacks messages, as after a full disk. The rows made after them are not "
        "made again.",
        config_.site);
  }
  if (events > 0) log_info("site \"{}\": recovered {} messages from the journal.", config_.site, events);
  save_period_ = save_period_of(clock_());
  // Otherwise a service that is killed every few minutes would never shorten its journal.
  if (events > 0) save_period_ = {};
}

void SiteService::pulse() {
  constexpr std::uint64_t kLongJournal = 256U << 20U;
  transport_->pulse();
  const Time now = clock_();
  if (const std::error_code error = events_->journal_error(saved_)) {
    disk_log_.warn(now,
                   fmt::format("the journal in {} cannot be written: {}. Counting goes on, but a restart "
                               "would lose the latest records; free some space.",
                               config_.state_dir.string(), error.message()));
  }
  const bool long_journal =
      !checkpoint_error_ && events_->journal().stats().bytes > std::max(kLongJournal, 2 * checkpoint_bytes_);
  if (std::exchange(save_period_, save_period_of(now)) != save_period_of(now) || long_journal) write_state();
}

void SiteService::write_state() {
  if (applied_ == saved_) return;
  const std::filesystem::path path = config_.state_dir / "checkpoint";
  // The journal is what could make the points again, so they must be safe before it goes.
  checkpoint_error_ = outputs_.make_durable();
  if (!checkpoint_error_) {
    checkpoint_error_ = write_checkpoint(path, kCheckpointVersion, [this](std::ostream& bytes) {
      cereal::PortableBinaryOutputArchive archive(bytes);
      archive(config_.site, applied_);
      site_->save(bytes);
      archive(outputs_);
    });
  }
  if (!checkpoint_error_) {
    saved_ = applied_;
    events_->journal().roll();
    checkpoint_error_ = events_->journal().release(applied_);
  }
  if (checkpoint_error_) {
    disk_log_.warn(clock_(),
                   fmt::format("the state in {} cannot be saved: {}. Counting goes on; free some space.",
                               config_.state_dir.string(), checkpoint_error_.message()));
    return;
  }
  std::error_code unknown;
  checkpoint_bytes_ = std::filesystem::file_size(path, unknown);
}

void SiteService::sync() {
  const std::error_code journal = events_->journal().sync();
  const std::error_code outbox = outputs_.sync();
  sync_failed_ = journal || outbox;
}

}  // namespace ratecount
