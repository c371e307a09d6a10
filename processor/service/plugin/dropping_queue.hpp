#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <mutex>
#include <utility>

namespace ratecount::service {

/// A bounded queue to the broker's thread, which polls it thousands of times a second.
template <class T>
class DroppingQueue {
 public:
  explicit DroppingQueue(std::size_t limit) : limit_(limit) {}

  /// Adds the item. If the queue is full, the oldest item is dropped.
  void put(T item) {
    const std::scoped_lock lock(mutex_);
    items_.push_back(std::move(item));
    if (items_.size() > limit_) {
      items_.pop_front();
      ++dropped_;
    }
    size_ = items_.size();
  }

  /// Passes every item to `take`. It never blocks: if put() holds the lock, the items stay for the next call.
  template <class Take>
  void empty_into(const Take& take) {
    if (size_.load(std::memory_order_relaxed) == 0) return;
    std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock) return;
    const std::deque<T> items = std::exchange(items_, {});
    size_ = 0;
    lock.unlock();
    for (const T& item : items) take(item);
  }

  std::size_t size() const { return size_; }
  std::uint64_t dropped() const { return dropped_; }

 private:
  const std::size_t limit_;
  std::mutex mutex_;
  std::deque<T> items_;
  std::atomic<std::size_t> size_ = 0;
  std::atomic<std::uint64_t> dropped_ = 0;
};

}  // namespace ratecount::service
