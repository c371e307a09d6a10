#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "processor/outputs/bacnet/framing.hpp"
#include "schemas/time.hpp"

namespace ratecount::outputs::bacnet {

/// Keeps the device registered with a BBMD, which then passes it the broadcasts of other subnets.
/// `now` is from any clock that is never set.
class BbmdRegistration {
 public:
  static constexpr std::chrono::seconds kRetry{10};

  BbmdRegistration(UdpAddress bbmd, Duration lifetime) : bbmd_(bbmd), lifetime_(lifetime) {}

  UdpAddress bbmd() const { return bbmd_; }

  /// The request to register, when one is due.
  std::optional<Datagram> poll(Duration now);

  /// Takes a result code from the BBMD. True if the device is registered now and was not before.
  bool take_result(std::uint16_t code, Duration now);

  /// The cause and the remedy. Empty while registered, and while the first request waits for its answer.
  const std::string& problem() const { return problem_; }

 private:
  UdpAddress bbmd_;
  Duration lifetime_;
  std::optional<Duration> next_request_;
  std::optional<Duration> registered_until_;
  bool waiting_ = false;
  std::string problem_;
};

}  // namespace ratecount::outputs::bacnet
