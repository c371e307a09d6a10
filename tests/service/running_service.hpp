#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <thread>
#include <vector>

#include "processor/service/broker/broker_link.hpp"
#include "processor/service/service.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::test {

/// The service on a thread of this process, with an injected clock and a real broker. It stops in order when
/// it is destroyed.
class RunningService {
 public:
  RunningService(const std::string& settings, const std::filesystem::path& file, const Clock& clock)
      : service_({parse_config(settings, file, ConfigUse::service)},
                 [&clock](const Config& config) { return connect_to_broker(config, clock); },
                 {.clock = clock, .pulse = std::chrono::milliseconds{2}}),
        thread_([this] { service_.run(); }) {}
  ~RunningService() { service_.stop(); }

 private:
  Service service_;
  std::jthread thread_;
};

}  // namespace ratecount::test
