#pragma once

#include <functional>
#include <memory>
#include <string>

#include "common/backoff.hpp"
#include "common/log.hpp"
#include "processor/outputs/alerts/alert_book.hpp"
#include "processor/outputs/alerts/receivers.hpp"
#include "processor/outputs/http/timer.hpp"

namespace ratecount::outputs {

/// Takes a book's notices to one receiver, in order, and tries until it has them. Use it on the loop's
/// thread.
class Courier {
 public:
  /// `book` must outlive it. `on_answer` is called after each try.
  Courier(boost::asio::io_context& io, AlertBook& book, std::unique_ptr<AlertReceiver> receiver,
          std::function<void()> on_answer);

  /// Sends what waits, unless it is sending or pausing.
  void wake();
  /// The same, but ends a pause.
  void hurry();
  /// Begins nothing more. What is under way goes on.
  void stop();

  bool sending() const { return sending_; }
  ReceiverStatus status() const;
  std::uint64_t delivered() const { return delivered_; }
  /// Notices that the receiver will never take.
  std::uint64_t unwanted() const { return unwanted_; }

 private:
  void answered(const AlertDelivery& delivery, std::uint64_t last_notice, std::size_t notices);

  AlertBook& book_;
  std::function<void()> on_answer_;
  Timer pause_;
  Backoff backoff_{std::chrono::minutes{1}};
  ThrottledLog log_;
  std::string failure_;  ///< Of the latest try.
  int failures_ = 0;     ///< In a row.
  bool sending_ = false;
  bool stopped_ = false;
  std::uint64_t delivered_ = 0;
  std::uint64_t unwanted_ = 0;
  std::unique_ptr<AlertReceiver> receiver_;
};

}  // namespace ratecount::outputs
