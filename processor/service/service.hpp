#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <vector>

#include "common/clock.hpp"
#include "processor/config/config.hpp"
#include "processor/service/transport.hpp"

namespace ratecount::service {

struct ServiceOptions {
  Clock clock = system_time;
  /// In real time, whatever the clock.
  Duration pulse = std::chrono::seconds{1};
  bool takes_signals = false;  ///< SIGINT and SIGTERM stop the service, and SIGHUP reloads it.
};

/// Any number of sites and their pages.
class Service {
 public:
  using Connect = std::function<std::unique_ptr<Transport>(const config::Config&)>;

  /// Restores each site's state, opens the pages and starts the transports. Throws UserError.
  Service(std::vector<config::Config> sites, Connect connect, ServiceOptions options = {});
  ~Service();

  /// Counts on this thread until it is stopped, and then shuts down in order. Returns whether all state has
  /// been saved.
  bool run();

  // These three are safe from any thread.
  void stop();
  /// Takes the configuration files as they are now. A file with an error changes nothing, and is reported.
  void reload();
  /// Runs `work` on the counting thread, in order.
  void post(std::function<void()> work);

 private:
  class Host;
  std::unique_ptr<Host> host_;
};

}  // namespace ratecount::service
