#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "common/clock.hpp"
#include "processor/config/config.hpp"
#include "processor/service/transport.hpp"

namespace ratecount::service {

struct ServiceOptions {
  Clock clock = system_time;
  /// In real time, whatever the clock.
  Duration pulse = std::chrono::seconds{1};
  bool stop_on_signals = false;  ///< SIGINT, SIGTERM and SIGHUP
};

/// Any number of sites and their pages, on one event loop.
class Service {
 public:
  using Connect = std::function<std::unique_ptr<Transport>(const config::Config&)>;

  /// Restores each site's state, opens the pages and starts the transports. Throws UserError.
  Service(std::vector<config::Config> sites, const Connect& connect, ServiceOptions options = {});
  ~Service();

  /// Runs the loop on this thread until it is stopped, and then shuts down in order.
  void run();
  /// These two are safe from any thread.
  void stop();
  void post(std::function<void()> work);

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace ratecount::service
