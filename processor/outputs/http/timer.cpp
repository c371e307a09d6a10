#include "processor/outputs/http/timer.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/steady_timer.hpp>

#include <utility>

namespace ratecount::outputs {

struct Timer::State {
  boost::asio::steady_timer timer;
  std::function<void()> call;
  std::uint64_t generation = 0;  ///< Tells a wait that had already ended when it was cancelled.
};

Timer::Timer(boost::asio::io_context& io)
    : state_(std::make_shared<State>(State{.timer = boost::asio::steady_timer(io)})) {}

Timer::~Timer() = default;

void Timer::start(Duration delay, std::function<void()> call) {
  state_->call = std::move(call);
  state_->timer.expires_after(delay);
  state_->timer.async_wait(
      [weak = std::weak_ptr(state_), generation = ++state_->generation](boost::system::error_code) {
        const std::shared_ptr<State> state = weak.lock();
        if (state && state->generation == generation) std::exchange(state->call, nullptr)();
      });
}

void Timer::cancel() {
  ++state_->generation;
  state_->call = nullptr;
  state_->timer.cancel();
}

bool Timer::waiting() const { return state_->call != nullptr; }

}  // namespace ratecount::outputs
