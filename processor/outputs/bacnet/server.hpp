#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>

#include "processor/outputs/bacnet/counters.hpp"
#include "processor/outputs/bacnet/points.hpp"

namespace boost::asio {
class io_context;
}

namespace ratecount::outputs::bacnet {

struct BacnetStatus {
  BacnetCounters counters;
  std::size_t subscriptions = 0;
  bool subscriptions_saved = true;
  bool found_damaged_file = false;
  std::string problem;  ///< The gravest one, with its remedy. Empty while all is well.
};

/// The sockets, the timer and the file around a BacnetDevice. Use it on the loop's thread only.
class BacnetServer {
 public:
  /// Starts with the values without data, and with the subscriptions that `state_dir` holds. If the address
  /// does not exist yet or its port is busy, it keeps trying. Throws UserError for what waiting cannot mend.
  BacnetServer(boost::asio::io_context& io, const BacnetSettings& settings, PointTable table,
               PresentSource present, const std::filesystem::path& state_dir);
  BacnetServer(const BacnetServer&) = delete;
  BacnetServer& operator=(const BacnetServer&) = delete;
  ~BacnetServer();

  /// Takes new values from `present`, and notifies the subscribers.
  void refresh();
  /// The same for one area or group.
  void refresh(const std::string& place);
  /// Saves the subscriptions, sends the subscribers the values without data, and closes the sockets.
  void stop();
  /// The same without a word to the subscribers, for whom another server goes on.
  void hand_over();

  BacnetStatus status() const;

 private:
  class Sockets;
  std::shared_ptr<Sockets> sockets_;
};

}  // namespace ratecount::outputs::bacnet
