#pragma once

// For http_client.cpp only: these headers are slow to compile.
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl/context.hpp>
#include <boost/asio/ssl/stream.hpp>

#include <array>
#include <deque>
#include <functional>
#include <memory>
#include <optional>

#include "processor/outputs/http/url.hpp"

namespace ratecount::outputs {

/// A socket with or without TLS, and the buffers that its operations use. Pending operations keep it alive,
/// and none of them calls back after close().
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  using Error = boost::system::error_code;
  using Opened = std::function<void(const std::string& failure)>;

  /// `tls` is null for a plain connection.
  Connection(boost::asio::io_context& io, Url server, boost::asio::ssl::context* tls);

  /// Tries each address of the host. The failure is empty on success.
  void open(Opened done);

  /// A failure shows in read(), after any answer that the server gave before it stopped listening.
  void write(std::string bytes);
  bool writing() const { return !unsent_.empty(); }

  void read(const std::function<void(Error, std::string_view)>& done);
  void close();

 private:
  using Tcp = boost::asio::ip::tcp;
  /// One type for all handlers: each further one would instantiate Asio's TLS machinery again.
  using Transferred = std::function<void(Error, std::size_t)>;

  void connect();
  void shake_hands();
  std::string handshake_failure(Error error);
  void write_rest();
  void close_socket();

  Url server_;
  Tcp::resolver resolver_;
  Tcp::socket socket_;
  std::optional<boost::asio::ssl::stream<Tcp::socket&>> tls_;
  std::deque<Tcp::endpoint> addresses_;
  Opened opened_;
  std::string outgoing_;
  std::string_view unsent_;
  std::array<char, 8192> incoming_{};
  bool closed_ = false;
};

}  // namespace ratecount::outputs
