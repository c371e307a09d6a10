#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "common/descriptor.hpp"
#include "processor/outputs/web/routes.hpp"

namespace boost::asio {
class io_context;
}

namespace ratecount::outputs {

struct WebLimits {
  std::uint32_t header_bytes = 16 * 1024;
  std::uint32_t body_bytes = 1024;
  std::uint32_t room_body_bytes = 64 * 1024;  ///< A group may list hundreds of rooms.
  std::size_t connections = 256;
  /// No further request is answered while slow readers hold this much.
  std::size_t unsent_bytes = std::size_t{32} << 20U;
  Duration request_time = std::chrono::seconds{10};  ///< Also how long an idle connection stays.
  Duration response_time = std::chrono::minutes{2};
};

/// Serves the routes over HTTP/1.1, on an io_context that one thread runs.
class WebServer {
 public:
  /// Listens at once on an address such as "127.0.0.1:8080" or "[::1]:8080"; port 0 takes a free one.
  /// The machine may get the address later. Throws UserError. The io_context and the routes must outlive the
  /// server.
  WebServer(boost::asio::io_context& io, std::string_view listen, Routes& routes, WebLimits limits = {});
  /// Goes on with the listener() of an earlier server on that address.
  WebServer(boost::asio::io_context& io, std::string_view listen, const Descriptor& listener, Routes& routes);
  WebServer(const WebServer&) = delete;
  WebServer& operator=(const WebServer&) = delete;
  ~WebServer();

  std::uint16_t port() const;
  /// Where a browser on this machine finds the page, such as "http://127.0.0.1:8080/".
  std::string url() const;

  /// While it is not accepting, new clients queue at the port.
  void set_accepting(bool accepting);
  /// Whether a request is under way.
  bool busy() const;
  /// Keeps the port open beyond stop(), so that clients wait for the next server.
  Descriptor listener() const;

  /// Closes the listener and every connection, which leaves the io_context no work to wait for.
  /// The destructor does the same.
  void stop();

 private:
  class Listener;
  std::shared_ptr<Listener> listener_;
};

}  // namespace ratecount::outputs
