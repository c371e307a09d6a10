#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "processor/outputs/http/http_client.hpp"

namespace ratecount::outputs {

struct WebhookStats {
  std::uint64_t delivered = 0;
  std::uint64_t retried = 0;   ///< Failed attempts.
  std::uint64_t rejected = 0;  ///< Given up after an answer that a retry cannot change, such as 400.
  std::uint64_t replaced = 0;  ///< Given up because a newer call had the same key.
  std::uint64_t waiting = 0;
};

/// Delivers the newest call of each key at least once, from memory. After an outage, a receiver gets only the
/// newest call, and not those that it missed. A URL that fails delays no other. Logs name only the host,
/// since a webhook's path may be its secret. Use it on the loop's thread only.
class WebhookSender {
 public:
  /// Throws UserError if the CA file is unusable.
  explicit WebhookSender(boost::asio::io_context& io, HttpOptions options = {});
  ~WebhookSender();

  /// Queues a POST in place of any undelivered one with the same key and URL. The key is the trigger's name.
  /// A JSON object or array goes as application/json, and any other body as text/plain.
  void post(const std::string& key, const Url& url, std::string body, HttpHeader secret = {});

  WebhookStats stats() const;
  bool idle() const { return stats().waiting == 0; }

  /// Says which webhook keeps failing or has refused its last call, and why. Empty while all is well.
  std::string problem() const;

  /// Calls `done` once, as soon as no call is waiting. If none is waiting now, it calls `done` before
  /// returning.
  void when_idle(std::function<void()> done);

 private:
  class Queue;

  void report_if_idle();

  boost::asio::io_context& io_;
  HttpOptions options_;
  WebhookStats stats_;
  std::map<std::string, std::string> problems_;  ///< By key, until a call with that key is delivered.
  std::function<void()> on_idle_;
  std::vector<std::unique_ptr<Queue>> queues_;
};

}  // namespace ratecount::outputs
