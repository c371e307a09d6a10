#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "common/clock.hpp"
#include "processor/outputs/alerts/notice_text.hpp"
#include "processor/outputs/alerts/settings.hpp"

namespace boost::asio {
class io_context;
}

namespace ratecount::outputs {

/// What became of one try to send alerts.
struct AlertDelivery {
  enum class Outcome : std::uint8_t {
    taken,
    away,      ///< It may work in a moment.
    refused,   ///< It will not work until someone mends the set-up.
    unwanted,  ///< The receiver will never take this one, but perhaps others.
  };

  Outcome outcome = Outcome::taken;
  std::string problem;     ///< The cause and the remedy. It holds no secret.
  Duration asked_pause{};  ///< Before the next try.
};

/// A webhook, or one e-mail address. Use it on the loop's thread only.
class AlertReceiver {
 public:
  using Handler = std::function<void(const AlertDelivery&)>;

  virtual ~AlertReceiver() = default;

  /// It stays the same when the way to the receiver is corrected, so that what waits is still sent.
  virtual std::string name() const = 0;
  virtual std::size_t most_at_once() const = 0;
  /// Calls `done` later, once, unless this is destroyed first. One call at a time.
  virtual void send(std::span<const Alert> alerts, Handler done) = 0;
};

/// Throws UserError if a CA file is unusable.
std::vector<std::unique_ptr<AlertReceiver>> make_alert_receivers(boost::asio::io_context& io,
                                                                 const AlertSettings& settings,
                                                                 const AlertOrigin& origin,
                                                                 const Clock& clock);

/// Sends a test alert to each receiver, once, and waits for their answers.
std::vector<ReceiverStatus> try_alert_receivers(const AlertSettings& settings, const AlertOrigin& origin);

}  // namespace ratecount::outputs
