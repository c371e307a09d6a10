#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

namespace ratecount {

/// Wakes the session's thread. A call to notify() before wait_until() is not lost.
class Wakeup {
 public:
  void notify() {
    std::unique_lock lock(mutex_);
    notified_ = true;
    lock.unlock();
    changed_.notify_one();
  }

  /// Waits for notify() or the deadline. Returns false if the deadline has passed.
  bool wait_until(std::chrono::steady_clock::time_point deadline) {
    std::unique_lock lock(mutex_);
    changed_.wait_until(lock, deadline, [&] { return notified_; });
    notified_ = false;
    return std::chrono::steady_clock::now() < deadline;
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  bool notified_ = false;
};

}  // namespace ratecount
