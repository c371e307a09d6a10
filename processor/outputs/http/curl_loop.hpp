#pragma once

#include <boost/asio/io_context.hpp>

#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "processor/outputs/http/curl_handle.hpp"
#include "processor/outputs/http/timer.hpp"

namespace ratecount::outputs {

/// Runs libcurl's transfers on an event loop, and keeps their connections open for the next ones. Each loop
/// has one, which boost::asio::use_service() gives. Use it on the loop's thread only.
class CurlLoop final : public boost::asio::io_context::service {
 public:
  using Done = std::function<void(CURLcode)>;

  static inline boost::asio::io_context::id id;

  explicit CurlLoop(boost::asio::io_context& io);

  /// Calls `done` later, once, unless the transfer is cancelled.
  void start(CURL* transfer, Done done);
  /// Does nothing if the transfer is not under way.
  void cancel(CURL* transfer);

 private:
  struct Socket;

  static int on_socket(CURL* transfer, curl_socket_t descriptor, int wanted, void* self, void* unused);
  static int on_timeout(CURLM* multi, long milliseconds, void* self);

  void shutdown() override;
  void await(const std::shared_ptr<Socket>& socket);
  void advance(curl_socket_t descriptor, int event);

  std::optional<Timer> timer_;
  std::map<curl_socket_t, std::shared_ptr<Socket>> sockets_;
  std::map<CURL*, Done> transfers_;
  CurlMulti multi_ = make_curl_multi();
};

}  // namespace ratecount::outputs
