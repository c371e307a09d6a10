#pragma once

#include <cstdint>
#include <string>

#include "processor/outputs/web/service_status.hpp"
#include "schemas/time.hpp"

namespace ratecount::service {

/// Adds one site's entries to the service's status.
struct StatusList {
  outputs::ServiceStatus& status;
  const std::string& site;

  void check(const char* name, std::string problem) const {
    status.checks.push_back({name, std::move(problem), site});
  }

  void counter(const char* name, const char* help, std::uint64_t value) const {
    status.metrics.push_back({name, help, outputs::MetricKind::counter, static_cast<double>(value), site});
  }

  void seconds(const char* name, const char* help, Duration value) const {
    status.metrics.push_back({name, help, outputs::MetricKind::gauge, to_seconds(value), site});
  }

  void gauge(const char* name, const char* help, std::uint64_t value) const {
    status.metrics.push_back({name, help, outputs::MetricKind::gauge, static_cast<double>(value), site});
  }
};

}  // namespace ratecount::service
