#include "sniffer/sources/piped_source.hpp"

#include <utility>

namespace ratecount {

PipedSource::PipedSource(const std::filesystem::path& path, Reader reader, std::string silence_remedy,
                         std::optional<Duration> patience)
    : input_(path),
      name_(input_.name()),
      reader_(std::move(reader)),
      silence_remedy_(std::move(silence_remedy)),
      patience_(patience) {
  input_.interrupt_on(stopping_.descriptor());
  ready_.set();  // Invites the first next().
}

PipedSource::~PipedSource() {
  {
    const std::lock_guard lock(mutex_);
    stopping_.set();
  }
  room_.notify_all();
  if (thread_.joinable()) thread_.join();
}

void PipedSource::put(Verdict verdict, const Probe& probe) {
  constexpr std::size_t kQueueLimit = 256;
  std::unique_lock lock(mutex_);
  room_.wait(lock, [&] { return queue_.size() < kQueueLimit || stopping_.wait(); });
  if (!read_.accept(verdict, probe)) return;
  queue_.push_back({probe, {probe.elements.begin(), probe.elements.end()}});
  if (queue_.size() == 1) ready_.set();
}

bool PipedSource::next(Probe& probe) {
  if (!thread_.joinable()) thread_ = std::thread([this] { run_reader(); });
  const std::lock_guard lock(mutex_);
  filter_ = read_;
  if (queue_.empty()) {
    ready_.clear();
    ended_ = reader_done_;
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    return false;
  }
  current_ = std::move(queue_.front());
  queue_.pop_front();
  room_.notify_one();
  probe = current_.probe;
  probe.elements = current_.elements;
  return true;
}

void PipedSource::run_reader() {
  std::exception_ptr failure;
  try {
    reader_(std::move(input_), *this);
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  const std::lock_guard lock(mutex_);
  failure_ = std::move(failure);
  reader_done_ = true;
  ready_.set();
}

}  // namespace ratecount
