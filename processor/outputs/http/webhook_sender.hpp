#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "processor/outputs/http/http_client.hpp"

namespace ratecount {

struct WebhookOptions {
  HttpOptions http;
  std::size_t queue_limit = 100;  ///< Calls waiting per URL. Beyond it the oldest is dropped.
};

struct WebhookStats {
  std::uint64_t delivered = 0;
  std::uint64_t retried = 0;   ///< Failed attempts.
  std::uint64_t rejected = 0;  ///< Given up after an answer that a retry cannot change, such as 400.
  std::uint64_t dropped = 0;   ///< Pushed out of a full queue.
  std::uint64_t waiting = 0;
};

/// Delivers calls at least once, in order per URL, from memory. A URL that fails holds up no other.
/// Logs name only the host, since a webhook's path is its secret. Use it on the loop's thread only.
class WebhookSender {
 public:
  /// Throws UserError if the CA file is unusable.
  explicit WebhookSender(boost::asio::io_context& io, WebhookOptions options = {});
  ~WebhookSender();

  /// Queues a POST. The body goes as application/json if it is JSON, else as text/plain.
  void post(const Url& url, std::string body);

  WebhookStats stats() const;
  bool idle() const { return stats().waiting == 0; }

  /// Calls `done` once, as soon as nothing waits: from within this call if that is now.
  void when_idle(std::function<void()> done);

 private:
  class Queue;

  void report_if_idle();

  boost::asio::io_context& io_;
  WebhookOptions options_;
  WebhookStats stats_;
  std::function<void()> on_idle_;
  std::vector<std::unique_ptr<Queue>> queues_;
};

}  // namespace ratecount
