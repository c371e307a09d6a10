#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "processor/outputs/bacnet/counters.hpp"
#include "processor/outputs/bacnet/points.hpp"

namespace boost::asio {
class io_context;
}

namespace ratecount::bacnet {

/// The sockets and the timer around a BacnetDevice. Use it on the loop's thread only.
class BacnetServer {
 public:
  /// Listens at once, with the values without data. Throws UserError.
  BacnetServer(boost::asio::io_context& io, const BacnetSettings& settings, PointTable table,
               PresentSource present);
  BacnetServer(const BacnetServer&) = delete;
  BacnetServer& operator=(const BacnetServer&) = delete;
  ~BacnetServer();

  /// Takes new values from `present`, and notifies the subscribers.
  void refresh();
  /// The same for one area or group.
  void refresh(const std::string& place);
  /// Sends the subscribers the values without data, and closes the sockets.
  void stop();

  BacnetCounters counters() const;
  std::size_t subscriptions() const;
  /// Empty while all is well, and without a BBMD.
  std::string bbmd_problem() const;

 private:
  class Sockets;
  std::shared_ptr<Sockets> sockets_;
};

}  // namespace ratecount::bacnet
