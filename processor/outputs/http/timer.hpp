#pragma once

#include <functional>
#include <memory>

#include "schemas/time.hpp"

namespace boost::asio {
class io_context;
}

namespace ratecount::outputs {

/// One delayed call on the loop's thread. Unlike Asio's timer it never calls once cancelled or destroyed.
class Timer {
 public:
  explicit Timer(boost::asio::io_context& io);
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;
  ~Timer();

  /// Replaces the call that is waiting, if any.
  void start(Duration delay, std::function<void()> call);
  void cancel();
  bool waiting() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace ratecount::outputs
