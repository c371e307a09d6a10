#include "processor/outputs/http/http_client.hpp"

#include <fmt/format.h>

#include <utility>

#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/outputs/http/connection.hpp"
#include "processor/outputs/http/response_reader.hpp"
#include "processor/outputs/http/timer.hpp"

namespace ratecount::outputs {
namespace {

boost::asio::ssl::context make_tls_context(const std::filesystem::path& ca_file) {
  boost::asio::ssl::context context(boost::asio::ssl::context::tls_client);
  SSL_CTX_set_min_proto_version(context.native_handle(), TLS1_2_VERSION);
  context.set_verify_mode(boost::asio::ssl::verify_peer);
  if (ca_file.empty()) {
    context.set_default_verify_paths();
  } else if (SSL_CTX_load_verify_locations(context.native_handle(), ca_file.c_str(), nullptr) != 1) {
    ERR_clear_error();
    throw UserError(fmt::format("cannot load a certificate from the CA file {}", ca_file.string()),
                    "Check the path, its permissions, and that the file is in PEM format");
  }
  return context;
}

std::string request_bytes(const Url& server, const HttpRequest& request) {
  const auto& [name, value] = request.credential;
  return fmt::format(
      "POST {} HTTP/1.1\r\nHost: {}\r\nUser-Agent: ratecount/{}\r\n"
      "Content-Type: {}\r\nContent-Length: {}\r\n{}\r\n{}",
      request.target, server.authority(), RATECOUNT_VERSION, request.content_type, request.body.size(),
      value.empty() ? "" : fmt::format("{}: {}\r\n", name, value), request.body);
}

}  // namespace

class HttpClient::Impl {
 public:
  Impl(boost::asio::io_context& io, Url server, const HttpOptions& options)
      : io_(io), server_(std::move(server)), timeout_(options.timeout), deadline_(io) {
    if (server_.tls) tls_.emplace(make_tls_context(options.ca_file));
  }

  ~Impl() { disconnect(); }  // NOLINT(bugprone-exception-escape): closing reports by value.

  void post(const HttpRequest& request, Handler done) {
    cancel();
    done_ = std::move(done);
    request_ = request_bytes(server_, request);
    reader_.emplace();
    deadline_.start(timeout_, [this] { fail("no answer within " + format_duration(timeout_)); });
    reused_ = connection_ != nullptr;
    reused_ ? exchange() : connect();
  }

  void cancel() {
    if (!busy()) return;
    done_ = nullptr;
    deadline_.cancel();
    disconnect();
  }

  bool busy() const { return done_ != nullptr; }

 private:
  void connect() {
    disconnect();
    connection_ = std::make_shared<Connection>(io_, server_, tls_ ? &*tls_ : nullptr);
    connection_->open([this](const std::string& failure) { failure.empty() ? exchange() : fail(failure); });
  }

  void disconnect() {
    if (connection_) std::exchange(connection_, nullptr)->close();
  }

  /// Reads while it writes, since a server may refuse a large body without waiting for it.
  void exchange() {
    connection_->write(request_);
    read();
  }

  void read() {
    connection_->read([this](Connection::Error error, std::string_view bytes) {
      if (!error) return reader_->feed(bytes) ? finish() : read();
      if (std::exchange(reused_, false) && !reader_->got_bytes()) return connect();
      fail("the connection ended without an answer: " + error.message());
    });
  }

  void fail(std::string_view cause) {
    reader_->end(cause);
    finish();
  }

  void finish() {
    if (!reader_->reusable() || connection_->writing()) disconnect();
    deadline_.cancel();
    const HttpResponse response = reader_->response();  // The handler may post again, or destroy this.
    std::exchange(done_, nullptr)(response);
  }

  boost::asio::io_context& io_;
  Url server_;
  Duration timeout_;
  std::optional<boost::asio::ssl::context> tls_;
  Timer deadline_;
  std::shared_ptr<Connection> connection_;
  bool reused_ = false;
  std::string request_;
  std::optional<ResponseReader> reader_;
  Handler done_;
};

HttpClient::HttpClient(boost::asio::io_context& io, const Url& server, const HttpOptions& options)
    : impl_(std::make_unique<Impl>(io, server, options)) {}

HttpClient::~HttpClient() = default;

void HttpClient::post(const HttpRequest& request, Handler done) { impl_->post(request, std::move(done)); }
void HttpClient::cancel() { impl_->cancel(); }
bool HttpClient::busy() const { return impl_->busy(); }

void check_http_options(const HttpOptions& options) {
  if (!options.ca_file.empty()) make_tls_context(options.ca_file);
}

}  // namespace ratecount::outputs
