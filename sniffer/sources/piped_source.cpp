#include "sniffer/sources/piped_source.hpp"

#include <utility>

#include "sniffer/capture/pcap_handle.hpp"

namespace ratecount::sniffer {

PipedSource::PipedSource(const std::filesystem::path& path, Reader reader, std::string description,
                         std::string silence_remedy, std::optional<Duration> patience,
                         std::string no_probes_remedy)
    : input_(path),
      name_(input_.name()),
      reader_(std::move(reader)),
      silence_remedy_(std::move(silence_remedy)),
      no_probes_remedy_(std::move(no_probes_remedy)),
      patience_(patience),
      description_(std::move(description)) {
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
  queue_.emplace_back(probe);
  if (queue_.size() == 1) ready_.set();
}

void PipedSource::describe_link(LinkType link) {
  const std::lock_guard lock(mutex_);
  description_ += ", link type " + describe_link_type(static_cast<int>(link));
}

std::string PipedSource::description() const {
  const std::lock_guard lock(mutex_);
  return description_;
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
  probe = current_.borrow();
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

}  // namespace ratecount::sniffer
