#include "processor/outputs/web/server/web_server.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

#include <algorithm>
#include <utility>

#include "common/error.hpp"
#include "common/log.hpp"
#include "processor/outputs/text/digits.hpp"
#include "processor/outputs/web/server/connection.hpp"

namespace ratecount::outputs {
namespace {

using boost::asio::ip::tcp;

tcp::endpoint parse_listen_address(std::string_view text) {
  const std::size_t colon = text.rfind(':');
  std::string_view host = text.substr(0, colon);
  const std::string_view digits = colon == std::string_view::npos ? "" : text.substr(colon + 1);
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  if (bracketed) host = host.substr(1, host.size() - 2);

  boost::system::error_code bad_host;
  const auto address = boost::asio::ip::make_address(host == "localhost" ? "127.0.0.1" : host, bad_host);
  const auto port = read_digits<std::uint16_t>(digits);
  if (bad_host || !port || address.is_v6() != bracketed) {
    throw UserError(fmt::format("\"{}\" is not an address to listen on", text),
                    "Set listen in [http] to an IP address and a port, such as 127.0.0.1:8080 or [::1]:8080, "
                    "or to 0.0.0.0:8080 for every network");
  }
  return {address, *port};
}

std::string remedy_for_listening(const boost::system::error_code& error) {
  if (error == boost::asio::error::address_in_use) {
    return "Stop the program that has the port (ss -ltnp names it), or set listen in [http] to another port";
  }
  if (error == boost::asio::error::access_denied) return "Set listen in [http] to a port above 1023";
  return "Set listen in [http] to an address of this machine, such as 127.0.0.1:8080";
}

/// An address that no interface has yet is bound all the same, and the system serves it once it appears.
tcp::acceptor listen_at(boost::asio::io_context& io, const tcp::endpoint& endpoint) {
  tcp::acceptor acceptor(io, endpoint.protocol());
  acceptor.set_option(tcp::acceptor::reuse_address(true));
  try {
    acceptor.bind(endpoint);
  } catch (const boost::system::system_error& error) {
    constexpr int kOn = 1;
    if (error.code() != boost::system::errc::address_not_available ||
        ::setsockopt(acceptor.native_handle(), IPPROTO_IP, IP_FREEBIND, &kOn, sizeof kOn) != 0) {
      throw;
    }
    acceptor.bind(endpoint);
    log_warning(
        "this machine does not have the address {} yet. Counting goes on, and the page is served as soon as "
        "it does. Bring the network up, or correct listen in [http].",
        endpoint.address().to_string());
  }
  acceptor.listen();
  return acceptor;
}

}  // namespace

class WebServer::Listener : public std::enable_shared_from_this<Listener> {
 public:
  Listener(tcp::acceptor acceptor, Routes& routes, WebLimits limits)
      : acceptor_(std::move(acceptor)),
        bound_(acceptor_.local_endpoint()),
        pause_(acceptor_.get_executor()),
        shared_(std::make_shared<WebShared>(WebShared{.routes = routes, .limits = limits})) {}

  const tcp::endpoint& bound() const { return bound_; }
  int descriptor() { return acceptor_.native_handle(); }

  void accept() {
    if (!acceptor_.is_open() || !accepting_) return;
    acceptor_.async_accept([self = shared_from_this()](boost::system::error_code error, tcp::socket socket) {
      if (!self->acceptor_.is_open() || error == boost::asio::error::operation_aborted) return;
      if (error) return self->accept_later(error);
      self->admit(std::move(socket));
      self->accept();
    });
  }

  void set_accepting(bool accepting) {
    if (!acceptor_.is_open() || std::exchange(accepting_, accepting) == accepting) return;
    accepting ? accept() : acceptor_.cancel();
  }

  bool busy() const { return std::ranges::any_of(shared_->connections, &WebConnection::busy); }

  void stop() {
    boost::system::error_code ignored;
    acceptor_.close(ignored);  // NOLINT(bugprone-unused-return-value)
    pause_.cancel();
    for (WebConnection* connection : shared_->connections) connection->close();
  }

 private:
  void admit(tcp::socket socket) {
    boost::system::error_code ignored;
    if (shared_->connections.size() < shared_->limits.connections) {
      socket.set_option(tcp::no_delay{true}, ignored);  // NOLINT(bugprone-unused-return-value)
      return std::make_shared<WebConnection>(std::move(socket), shared_)->read_request();
    }
    ++shared_->routes.counters().busy;
    // A new socket's buffer is empty, so this cannot block.
    constexpr std::string_view kBusy =
        "HTTP/1.1 503 Too Many Connections\r\nRetry-After: 5\r\nContent-Length: 0\r\nConnection: "
        "close\r\n\r\n";
    socket.send(boost::asio::buffer(kBusy), 0, ignored);
  }

  /// With no file descriptor left, accepting again at once would spin.
  void accept_later(const boost::system::error_code& error) {
    shared_->failures.warn(system_time(), fmt::format("cannot accept an HTTP client: {}", error.message()));
    pause_.expires_after(std::chrono::milliseconds{250});
    pause_.async_wait([self = shared_from_this()](boost::system::error_code) { self->accept(); });
  }

  tcp::acceptor acceptor_;
  tcp::endpoint bound_;
  bool accepting_ = true;
  boost::asio::steady_timer pause_;
  std::shared_ptr<WebShared> shared_;
};

WebServer::WebServer(boost::asio::io_context& io, std::string_view listen, Routes& routes, WebLimits limits) {
  try {
    listener_ = std::make_shared<Listener>(listen_at(io, parse_listen_address(listen)), routes, limits);
  } catch (const boost::system::system_error& error) {
    throw UserError(fmt::format("cannot serve the live page on {}: {}", listen, error.code().message()),
                    remedy_for_listening(error.code()));
  }
  listener_->accept();
}

WebServer::WebServer(boost::asio::io_context& io, std::string_view listen, const Descriptor& listener,
                     Routes& routes)
    : listener_(std::make_shared<Listener>(
          tcp::acceptor(io, parse_listen_address(listen).protocol(), ::dup(listener.get())), routes,
          WebLimits{})) {
  listener_->accept();
}

void WebServer::set_accepting(bool accepting) { listener_->set_accepting(accepting); }

bool WebServer::busy() const { return listener_->busy(); }

Descriptor WebServer::listener() const { return Descriptor(::dup(listener_->descriptor())); }

WebServer::~WebServer() { stop(); }  // NOLINT(bugprone-exception-escape): cancelling a timer cannot fail.

std::uint16_t WebServer::port() const { return listener_->bound().port(); }

std::string WebServer::url() const {
  const auto address = listener_->bound().address();
  const std::string host = address.is_unspecified() ? "localhost"
                           : address.is_v6()        ? "[" + address.to_string() + "]"
                                                    : address.to_string();
  return fmt::format("http://{}:{}/", host, port());
}

void WebServer::stop() { listener_->stop(); }

}  // namespace ratecount::outputs
