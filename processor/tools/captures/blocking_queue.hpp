#pragma once

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>

namespace ratecount::tools {

/// A bounded queue from one thread to another.
template <class T>
class BlockingQueue {
 public:
  explicit BlockingQueue(std::size_t limit) : limit_(limit) {}

  /// Waits for room. False if the queue is closed.
  bool put(T item) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return closed_ || items_.size() < limit_; });
    items_.push_back(std::move(item));
    changed_.notify_all();
    return !closed_;
  }

  /// Waits for an item. Nothing once the queue is closed and empty.
  std::optional<T> take() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return closed_ || !items_.empty(); });
    if (items_.empty()) return std::nullopt;
    std::optional<T> item = std::move(items_.front());
    items_.pop_front();
    changed_.notify_all();
    return item;
  }

  /// Closes the queue when it goes out of scope, so that neither side waits for one that has failed.
  auto closer() {
    const auto close = [](BlockingQueue* self) {
      const std::scoped_lock lock(self->mutex_);
      self->closed_ = true;
      self->changed_.notify_all();
    };
    return std::unique_ptr<BlockingQueue, decltype(close)>(this, close);
  }

 private:
  const std::size_t limit_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<T> items_;
  bool closed_ = false;
};

}  // namespace ratecount::tools
