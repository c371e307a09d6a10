#include "processor/service/checkpointer.hpp"

#include <unistd.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "processor/service/storage/checkpoint.hpp"
#include "processor/service/storage/state_folder.hpp"

namespace ratecount::service {
namespace {

/// An area that changes before it is written has to be copied, so periods begin between the closing of
/// windows.
Time save_period_of(Time now) { return floor_to(now - std::chrono::seconds{22}, std::chrono::minutes{5}); }

/// Lets the threads that journal and count go first. On Linux it affects the calling thread alone, which
/// still gets about a tenth of a busy core. If the system refuses, the priority stays as it is.
void lower_thread_priority() { std::ignore = ::nice(10); }

}  // namespace

Checkpointer::Checkpointer(const config::Config& config, const SavedState& state, EventQueue& events,
                           Outputs& outputs, history::Archive& archive, Time now)
    : config_(config),
      state_(state),
      events_(events),
      outputs_(outputs),
      archive_(archive),
      saved_(state.has_old_past ? 0 : state.applied),
      period_(save_period_of(now)) {}

void Checkpointer::pulse(Time now) {
  constexpr std::uint64_t kLongJournal = 256U << 20U;
  if (const std::error_code error = events_.journal_error(saved_)) {
    log_.warn(now, fmt::format("the journal in {} cannot be written: {}. Counting goes on, but a restart "
                               "would lose the latest records; free some space.",
                               config_.state_dir.string(), error.message()));
  }
  if (writing_.valid() && writing_.wait_for(Duration::zero()) != std::future_status::ready) return;
  finish(now);
  const bool long_journal =
      error_.empty() && events_.journal().stats().bytes > std::max(kLongJournal, 2 * bytes_);
  if (std::exchange(period_, save_period_of(now)) == save_period_of(now) && !long_journal) return;
  if (std::optional<StateSnapshot> snapshot = begin(now)) {
    writing_ = std::async(std::launch::async, [this, taken = std::move(*snapshot)]() mutable {
      lower_thread_priority();
      return write(std::move(taken));
    });
  }
}

bool Checkpointer::save_now(Time now) {
  finish(now);
  if (state_.applied == saved_) return archive_.flush().empty();
  if (std::optional<StateSnapshot> snapshot = begin(now)) settle(write(std::move(*snapshot)), now);
  return error_.empty();
}

std::optional<StateSnapshot> Checkpointer::begin(Time now) {
  if (state_.applied == saved_) return std::nullopt;
  // The journal is what could make the points again, so they must be safe before it goes.
  if (outputs_.has_unsaved_points()) {
    settle(std::make_error_code(std::errc::no_space_on_device).message(), now);
    return std::nullopt;
  }

  const auto started = std::chrono::steady_clock::now();
  StateSnapshot snapshot(config_.site, state_);
  pause_ = std::chrono::duration_cast<Duration>(std::chrono::steady_clock::now() - started);
  being_saved_ = state_.applied;
  events_.journal().roll();
  return snapshot;
}

std::string Checkpointer::write(StateSnapshot snapshot) {
  if (const std::error_code error = outputs_.sync()) return error.message();
  // The journal is also what could bring the head counts and the rows again.
  if (std::string problem = archive_.flush(); !problem.empty()) return problem;
  if (const std::error_code error = std::move(snapshot).write_to(config_.state_dir)) return error.message();
  std::error_code unknown;
  if (const std::uintmax_t size = std::filesystem::file_size(checkpoint_file(config_.state_dir), unknown);
      !unknown)
    bytes_ = size;
  const std::error_code error = events_.journal().release(being_saved_);
  return error ? error.message() : "";
}

void Checkpointer::finish(Time now) {
  if (writing_.valid()) settle(writing_.get(), now);
}

void Checkpointer::settle(std::string error, Time now) {
  error_ = std::move(error);
  if (error_.empty()) {
    saved_ = being_saved_;
    return;
  }
  log_.warn(now, fmt::format("the state in {} cannot be saved: {}. Counting goes on; free some space.",
                             config_.state_dir.string(), error_));
}

void Checkpointer::sync() {
  const std::error_code journal = events_.sync();
  const std::error_code outbox = outputs_.sync();
  sync_failed_ = journal || outbox;
}

std::string Checkpointer::disk_problem(const history::Archive::Status& database) const {
  const std::error_code journal = events_.journal_error(saved_);
  for (const std::string& cause : {error_, journal ? journal.message() : "", database.unsaved}) {
    if (!cause.empty()) return fmt::format("The state cannot be saved: {}.", cause);
  }
  return sync_failed_ ? "The state cannot be flushed to the disk." : "";
}

void Checkpointer::add_status(const StatusList& list) const {
  const history::Archive::Status database = archive_.status();
  list.check("disk", disk_problem(database));
  list.check("checkpoint", damaged_checkpoint_problem(checkpoint_file(config_.state_dir)));
  list.check("database", database.damage);
  list.gauge("database_bytes", "Size of the site's database.", database.bytes);
  list.counter("database_lost", "Results and changes that could not be stored in it.", database.lost);
  const SegmentLogStats journal = events_.journal().stats();
  list.counter("journal_failed_appends", "Messages counted without being saved.", journal.failed_appends);
  list.counter("journal_torn_tails", "Unfinished entries cut off at the start.", journal.torn_tails);
  list.gauge("journal_bytes", "Size of the journal.", journal.bytes);
  list.gauge("checkpoint_bytes", "Size of the latest checkpoint of this run.", bytes_);
  list.seconds("checkpoint_pause_seconds", "How long counting paused for that checkpoint.", pause_);
}

}  // namespace ratecount::service
