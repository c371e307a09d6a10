#include "processor/outputs/http/connection.hpp"

#include <fmt/format.h>

#include <utility>

namespace ratecount::outputs {
namespace {

std::optional<boost::asio::ip::address> as_address(const std::string& host) {
  Connection::Error error;
  const boost::asio::ip::address address = boost::asio::ip::make_address(host, error);
  return error ? std::nullopt : std::optional(address);
}

}  // namespace

Connection::Connection(boost::asio::io_context& io, Url server, boost::asio::ssl::context* tls)
    : server_(std::move(server)), resolver_(io), socket_(io) {
  if (tls != nullptr) tls_.emplace(socket_, *tls);
}

void Connection::open(Opened done) {
  opened_ = std::move(done);
  if (const auto address = as_address(server_.host)) {
    addresses_.emplace_back(*address, server_.port);
    return connect();
  }
  resolver_.async_resolve(
      server_.host, std::to_string(server_.port), Tcp::resolver::numeric_service,
      [this, self = shared_from_this()](Error error, const Tcp::resolver::results_type& found) {
        if (closed_) return;
        if (error || found.empty()) return opened_("the host name is unknown: " + error.message());
        for (const auto& entry : found) addresses_.push_back(entry.endpoint());
        connect();
      });
}

void Connection::connect() {
  socket_.async_connect(addresses_.front(), [this, self = shared_from_this()](Error error) {
    if (closed_) return;
    if (!error) return tls_ ? shake_hands() : opened_("");
    addresses_.pop_front();
    if (addresses_.empty()) return opened_(error.message());
    close_socket();
    connect();
  });
}

void Connection::shake_hands() {
  SSL* const ssl = tls_->native_handle();
  const char* const host = server_.host.c_str();
  const bool named = as_address(server_.host)
                         ? X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(ssl), host) == 1
                         : SSL_set1_host(ssl, host) == 1 && SSL_set_tlsext_host_name(ssl, host) == 1;
  if (!named) return opened_("the host name cannot be checked against a certificate");
  tls_->async_handshake(boost::asio::ssl::stream_base::client,
                        [this, self = shared_from_this()](Error error) {
                          if (!closed_) opened_(error ? handshake_failure(error) : "");
                        });
}

std::string Connection::handshake_failure(Error error) {
  const long verdict = SSL_get_verify_result(tls_->native_handle());
  if (verdict == X509_V_OK)
    return fmt::format("TLS failed: {}; does the server speak HTTPS?", error.message());
  return fmt::format(
      "the server's certificate is refused: {}; use a host name that it lists, and ca_file for a private "
      "authority",
      X509_verify_cert_error_string(verdict));
}

void Connection::write(std::string bytes) {
  outgoing_ = std::move(bytes);
  unsent_ = outgoing_;
  write_rest();
}

void Connection::write_rest() {
  Transferred handler = [this, self = shared_from_this()](Error error, std::size_t size) {
    unsent_.remove_prefix(size);
    if (!closed_ && !error && writing()) write_rest();
  };
  if (tls_) return tls_->async_write_some(boost::asio::buffer(unsent_), std::move(handler));
  socket_.async_write_some(boost::asio::buffer(unsent_), std::move(handler));
}

void Connection::read(const std::function<void(Error, std::string_view)>& done) {
  Transferred handler = [this, self = shared_from_this(), done](Error error, std::size_t size) {
    if (!closed_) done(error, {incoming_.data(), size});
  };
  if (tls_) return tls_->async_read_some(boost::asio::buffer(incoming_), std::move(handler));
  socket_.async_read_some(boost::asio::buffer(incoming_), std::move(handler));
}

void Connection::close() {
  closed_ = true;
  resolver_.cancel();
  close_socket();
}

void Connection::close_socket() {
  Error ignored;
  socket_.close(ignored);  // NOLINT(bugprone-unused-return-value): it is closed either way.
}

}  // namespace ratecount::outputs
