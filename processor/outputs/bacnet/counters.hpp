#pragma once

#include <cstdint>

namespace ratecount::outputs::bacnet {

struct BacnetCounters {
  std::uint64_t answered = 0;   ///< Requests that were served.
  std::uint64_t refused = 0;    ///< Well-formed requests that got an error, writes included.
  std::uint64_t malformed = 0;  ///< Datagrams that break the protocol.
  std::uint64_t ignored = 0;    ///< Datagrams that need no answer, such as confirmations and most broadcasts.
  std::uint64_t notifications = 0;  ///< Without repeats.
  std::uint64_t unconfirmed = 0;    ///< Notifications that were not confirmed after the last repeat.
  std::uint64_t displaced = 0;      ///< Subscriptions that gave way to a new one.
  std::uint64_t unsent = 0;         ///< Datagrams that the system would not send.
};

}  // namespace ratecount::outputs::bacnet
