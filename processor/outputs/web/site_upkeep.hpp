#pragma once

#include <string>
#include <vector>

#include "processor/outputs/alerts/alert.hpp"

namespace ratecount::outputs {

/// One site's alerts and the care of its sensors, as the routes see them. The service implements it.
class SiteUpkeep {
 public:
  virtual AlertList alerts() const = 0;
  virtual std::vector<ReceiverStatus> alert_receivers() const = 0;
  virtual void send_test_alert() = 0;

  /// Whether the service is cut off from the broker, so that it knows nothing of the sensors.
  virtual bool broker_away() const = 0;
  /// See Site::forget_sensor(). Throws std::system_error, and changes nothing, if that cannot be saved.
  virtual void forget_sensor(const std::string& sensor) = 0;

 protected:
  ~SiteUpkeep() = default;
};

}  // namespace ratecount::outputs
