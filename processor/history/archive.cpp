#include "processor/history/archive.hpp"

#include <fmt/format.h>

#include <iterator>
#include <utility>

#include "processor/history/store/files.hpp"
#include "processor/history/store/schema.hpp"

namespace ratecount::history {
namespace {

constexpr std::size_t kMostQueuedRows = 20'000;
/// While the disk refuses them, this many wait in memory. That is some hours of a campus, or a year of a
/// room.
constexpr std::size_t kMostUnsavedRows = 200'000;
constexpr std::chrono::seconds kPauseAfterFailure{5};

}  // namespace

Archive::Archive(const std::filesystem::path& state_dir, std::string site)
    : file_(database_file(state_dir)), mirror_(state_dir, std::move(site)) {
  mirror_.read([this](Database& database) { queued_.clock = site_row(database).clock; });
  thread_ = std::jthread([this](const std::stop_token& stop) { work(stop); });
}

void Archive::add(Change change) {
  const std::scoped_lock lock(mutex_);
  queued_.changes.push_back(std::move(change));
}

void Archive::add(const std::string& key, Change change) {
  const std::scoped_lock lock(mutex_);
  queued_.latest[key] = std::move(change);
}

void Archive::add(std::vector<Row> rows) {
  {
    const std::scoped_lock lock(mutex_);
    std::ranges::move(rows, std::back_inserter(queued_.rows));
    if (queued_.rows.size() < kMostQueuedRows) return;
  }
  const std::scoped_lock files(files_mutex_);
  write(Outlasts::a_kill);
}

void Archive::write_soon(std::uint64_t entry, Time now) {
  const std::scoped_lock lock(mutex_);
  queued_.entry = entry;
  queued_.clock = now;
  write_wanted_ = write_wanted_ || !queued_.empty() || !unsaved_.empty();
  if (write_wanted_) has_work_.notify_one();
}

void Archive::post(std::function<void()> job) {
  const std::scoped_lock lock(mutex_);
  jobs_.push_back(std::move(job));
  has_work_.notify_one();
}

std::string Archive::flush() {
  const std::scoped_lock files(files_mutex_);
  return write(Outlasts::a_power_cut);
}

void Archive::read(const std::function<void(Database&)>& reader) {
  const std::scoped_lock files(files_mutex_);
  if (std::unique_lock lock(mutex_); !queued_.empty()) {
    lock.unlock();
    write(Outlasts::a_kill);
  }
  mirror_.read(reader);
}

void Archive::read_unchanged(const std::function<void(Database&)>& reader) {
  const std::scoped_lock files(files_mutex_);
  mirror_.read(reader);
}

std::uint64_t Archive::entry() {
  std::uint64_t last = 0;
  read_unchanged([&last](Database& database) {
    // A head count can be written before the entry that gave it is noted.
    last = std::max(
        site_row(database).entry,
        database.one<std::uint64_t>("SELECT max(coalesce(undone, id)) FROM head_counts").value_or(0));
  });
  return last;
}

std::string Archive::write(Outlasts outlasts) {
  std::unique_lock lock(mutex_);
  Commit commit = std::exchange(queued_, {.entry = queued_.entry, .clock = queued_.clock});
  if (mirror_.waiting_rows() >= kMostUnsavedRows) dropped_rows_ += std::exchange(commit.rows, {}).size();
  std::string problem = unsaved_;
  lock.unlock();

  if (!commit.empty()) mirror_.add(std::move(commit));
  if (outlasts == Outlasts::a_power_cut || problem.empty() || std::chrono::steady_clock::now() >= next_try_) {
    problem = mirror_.write(outlasts);
    next_try_ = std::chrono::steady_clock::now() + kPauseAfterFailure;
  }
  lock.lock();
  failed_changes_ = mirror_.failed_changes();
  return unsaved_ = problem;
}

void Archive::work(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (has_work_.wait(lock, stop, [this] { return write_wanted_ || !jobs_.empty(); }) &&
         !stop.stop_requested()) {
    const bool writes = std::exchange(write_wanted_, false);
    std::deque<std::function<void()>> jobs = std::exchange(jobs_, {});
    lock.unlock();
    if (writes) {
      const std::scoped_lock files(files_mutex_);
      write(Outlasts::a_kill);
    }
    for (; !jobs.empty(); jobs.pop_front()) jobs.front()();
    lock.lock();
  }
}

Archive::Status Archive::status() const {
  std::error_code unknown;
  const std::uintmax_t bytes = std::filesystem::file_size(file_, unknown);
  Status status{.bytes = unknown ? 0 : bytes};
  if (const std::optional<std::string> damaged = damaged_copy_of(file_)) {
    const bool both = damaged_copy_of(spare_file(file_.parent_path())).has_value();
    status.damage = fmt::format(
        "The database was damaged, and is kept as {} in the state folder. {} Check the disk. To end this "
        "report, move that file away.",
        *damaged,
        both ? "Its spare copy was damaged too, so the service has begun a new one. Restore a backup."
             : "The service has gone on from its spare copy, if there was one.");
  }
  const std::scoped_lock lock(mutex_);
  status.unsaved = unsaved_;
  status.lost = dropped_rows_ + failed_changes_;
  return status;
}

}  // namespace ratecount::history
