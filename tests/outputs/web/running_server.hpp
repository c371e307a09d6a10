#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <functional>
#include <future>
#include <thread>

#include "processor/outputs/web/server/web_server.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::test {

/// A server with a thread of its own.
class RunningServer {
 public:
  explicit RunningServer(Routes& routes, WebLimits limits = {}, std::string_view listen = "127.0.0.1:0")
      : server_(io_, listen, routes, limits), thread_([this] { io_.run(); }) {}

  /// Returns only if stop() leaves the io_context without work.
  ~RunningServer() {  // NOLINT(bugprone-exception-escape)
    boost::asio::post(io_, [this] { server_.stop(); });
    thread_.join();
  }

  std::uint16_t port() const { return server_.port(); }
  std::string url() const { return server_.url(); }

  /// Runs the action on the server's thread, where it may touch the latest.
  void run(const std::function<void()>& action) {
    std::promise<void> done;
    auto finished = done.get_future();
    boost::asio::post(io_, [&action, done = std::move(done)]() mutable {
      action();
      done.set_value();
    });
    finished.wait();
  }

 private:
  boost::asio::io_context io_;
  WebServer server_;
  std::thread thread_;
};

}  // namespace ratecount::test
