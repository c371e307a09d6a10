#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/signal_set.hpp>
#include <csignal>
#include <functional>
#include <thread>

namespace ratecount::service {

/// Calls a function with each SIGINT, SIGTERM and SIGHUP, on a thread of its own, so that none is missed
/// between two loops.
class SignalWatch {
 public:
  explicit SignalWatch(std::function<void(int)> on_signal) : on_signal_(std::move(on_signal)) {
    wait();
    thread_ = std::jthread([this] { io_.run(); });
  }
  SignalWatch(const SignalWatch&) = delete;
  SignalWatch& operator=(const SignalWatch&) = delete;
  ~SignalWatch() { io_.stop(); }

 private:
  void wait() {
    signals_.async_wait([this](const boost::system::error_code& /*error*/, int signal) {
      on_signal_(signal);
      wait();
    });
  }

  std::function<void(int)> on_signal_;
  boost::asio::io_context io_;
  boost::asio::signal_set signals_{io_, SIGINT, SIGTERM, SIGHUP};
  std::jthread thread_;
};

}  // namespace ratecount::service
