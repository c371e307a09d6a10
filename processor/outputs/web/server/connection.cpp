#include "processor/outputs/web/server/connection.hpp"

#include <algorithm>
#include <boost/asio/post.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/write.hpp>
#include <utility>

#include "processor/outputs/web/access.hpp"
#include "processor/outputs/web/room_routes.hpp"

namespace ratecount::outputs {
namespace {

namespace http = boost::beast::http;
using boost::system::error_code;

constexpr std::string_view kContentSecurityPolicy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'";

void set_response_fields(http::fields& fields, const WebResponse& response) {
  fields.set(http::field::content_type, response.content_type);
  fields.set(http::field::cache_control, "no-store");
  // In a frame, another website could trick a browser that has the token into undoing head counts.
  fields.set(
      "Content-Security-Policy",
      fmt::format("{}{}", kContentSecurityPolicy, response.may_be_framed ? "" : "; frame-ancestors 'none'"));
  fields.set("X-Content-Type-Options", "nosniff");
  fields.set("Referrer-Policy", "no-referrer");
  for (const auto& [name, value] : response.headers) fields.set(name, value);
  if (!response.download_as.empty()) {
    fields.set(http::field::content_disposition,
               fmt::format("attachment; filename=\"{}\"", response.download_as));
  }
}

std::uint64_t& counter_of(unsigned status, WebCounters& counters) {
  if (status == 401 || status == 403) return counters.forbidden;
  if (status == 405) return counters.malformed;
  return status == 429 ? counters.too_frequent : counters.requests;
}

}  // namespace

WebConnection::WebConnection(boost::asio::ip::tcp::socket socket, std::shared_ptr<WebShared> shared)
    : socket_(std::move(socket)), deadline_(socket_.get_executor()), shared_(std::move(shared)) {
  error_code already_gone;
  client_ = socket_.remote_endpoint(already_gone).address().to_string();
  // The parser's own limits do not cover the size lines and trailers of a chunked body.
  input_.max_size(2 * (std::size_t{shared_->limits.header_bytes} + shared_->limits.body_bytes));
  shared_->connections.insert(this);
}

WebConnection::~WebConnection() {
  hold_bytes(0);
  shared_->connections.erase(this);
}

void WebConnection::close() {
  error_code ignored;
  socket_.close(ignored);  // NOLINT(bugprone-unused-return-value)
  deadline_.cancel();
}

void WebConnection::read_request() {
  parser_.emplace();
  parser_->header_limit(shared_->limits.header_bytes);
  parser_->body_limit(shared_->limits.room_body_bytes);
  close_after(shared_->limits.request_time);
  http::async_read_header(
      socket_, input_, *parser_,
      [self = shared_from_this()](error_code error, std::size_t) { self->on_header(error); });
}

bool WebConnection::is_about_rooms() const {
  return std::string_view(parser_->get().target()).starts_with(kRoomsPath);
}

void WebConnection::on_header(error_code error) {
  if (!error && !is_about_rooms()) {
    parser_->body_limit(shared_->limits.body_bytes);
    if (parser_->content_length().value_or(0) > shared_->limits.body_bytes) error = http::error::body_limit;
  }
  on_read(error);
}

void WebConnection::on_read(error_code error) {
  const bool unreadable = error.category() == make_error_code(http::error::bad_method).category();
  if (!socket_.is_open() || error == http::error::end_of_stream || (error && !unreadable)) return close();

  WebCounters& counters = shared_->routes.counters();
  if (error == http::error::header_limit) {
    return refuse(431, counters.too_large,
                  fmt::format("the header is longer than {} bytes. Send fewer cookies or parameters.",
                              shared_->limits.header_bytes));
  }
  const bool too_long = error == http::error::body_limit || error == http::error::buffer_overflow;
  if (error && !too_long) {
    return refuse(400, counters.malformed, "the request is not HTTP/1.1. Use an http:// address.");
  }
  if (!error && parser_->is_done()) return on_request();
  const http::verb method = parser_->get().method();
  if (method == http::verb::get || method == http::verb::head) {
    return refuse(413, counters.too_large, "the request has a body. Send it without one.");
  }
  if (too_long && is_about_rooms()) {
    return refuse(413, counters.too_large,
                  fmt::format("the body is longer than {} bytes. Split so large a group into several.",
                              shared_->limits.room_body_bytes));
  }
  if (too_long) {
    return refuse(413, counters.too_large,
                  fmt::format("the body is longer than {} bytes. Send one head count at a time.",
                              shared_->limits.body_bytes));
  }
  http::async_read(socket_, input_, *parser_,
                   [self = shared_from_this()](error_code failure, std::size_t) { self->on_read(failure); });
}

void WebConnection::on_request() {
  WebCounters& counters = shared_->routes.counters();
  if (shared_->unsent_bytes >= shared_->limits.unsent_bytes) {
    return refuse(503, counters.busy, "other clients have yet to read their answers. Try again shortly.");
  }
  WebResponse response = answer();
  std::uint64_t& counter = counter_of(response.status, counters);
  ++counter;
  const bool refused = &counter != &counters.requests;
  if (refused || !parser_->get().keep_alive()) response.last = true;
  respond(std::move(response));
}

/// A request must never take the counting down with it.
WebResponse WebConnection::answer() {
  const auto& request = parser_->get();
  try {
    return shared_->routes.answer(
        {.method = request.method() == http::verb::head ? "GET" : std::string_view{request.method_string()},
         .target = request.target(),
         .host = request[http::field::host],
         .origin = request[http::field::origin],
         .fetch_site = request["Sec-Fetch-Site"],
         .authorization = request[http::field::authorization],
         .page_token = request["RateCount-Token"],
         .body = request.body(),
         .client = client_,
         .forwarded = std::any_of(request.begin(), request.end(),
                                  [](const auto& field) { return is_proxy_header(field.name_string()); })});
  } catch (const std::exception& error) {
    shared_->failures.warn(system_time(), fmt::format("cannot answer an HTTP request: {}", error.what()));
    return error_response(500, "the service could not answer. See its log.");
  }
}

void WebConnection::refuse(unsigned status, std::uint64_t& counter, const std::string& message) {
  ++counter;
  WebResponse response = error_response(status, message);
  response.last = true;
  respond(std::move(response));
}

void WebConnection::respond(WebResponse response) {
  const auto& request = parser_->get();
  response_ = std::move(response);
  message_ = {};
  message_.version(request.version() == 10 ? 10 : 11);
  message_.result(response_.status);
  set_response_fields(message_, response_);
  if (!response_.more) {
    message_.content_length(response_.body.size());
  } else if (message_.version() == 11 && request.method() != http::verb::head) {
    message_.chunked(true);
  } else {
    response_.last = true;  // Without chunks, only closing can end a body of unknown length.
  }
  message_.keep_alive(!response_.last);
  if (request.method() == http::verb::head) response_ = {};
  serializer_.emplace(message_);
  close_after(shared_->limits.response_time);
  write_piece();
}

void WebConnection::write_piece() {
  // An empty chunk would end the body.
  if (response_.more && response_.worker && response_.body.empty()) return fetch_piece();
  while (response_.more && response_.body.empty()) {
    if (!response_.more(response_.body)) response_.more = nullptr;
  }
  hold_bytes(response_.body.size());
  message_.body() = {.data = response_.body.empty() ? nullptr : response_.body.data(),
                     .size = response_.body.size(),
                     .more = response_.more != nullptr};
  http::async_write(socket_, *serializer_,
                    [self = shared_from_this()](error_code error, std::size_t) { self->on_written(error); });
}

void WebConnection::fetch_piece() {
  const auto worker = response_.worker;
  worker([self = shared_from_this(), loop = socket_.get_executor(),
          response = std::exchange(response_, {})]() mutable {
    std::string failure;
    try {
      if (!response.more(response.body)) response.more = nullptr;
    } catch (const std::exception& error) {
      failure = error.what();
    }
    // The connection goes along, because only the loop's thread may end it.
    boost::asio::post(loop, [self = std::move(self), response = std::move(response), failure]() mutable {
      self->on_piece(std::move(response), failure);
    });
  });
}

void WebConnection::on_piece(WebResponse response, const std::string& failure) {
  if (!socket_.is_open()) return;
  response_ = std::move(response);
  if (failure.empty()) return write_piece();
  shared_->failures.warn(system_time(), fmt::format("cannot finish an HTTP answer: {}", failure));
  close();  // Without its last chunk, the client knows that the body is cut off.
}

void WebConnection::on_written(error_code error) {
  std::string{}.swap(response_.body);
  hold_bytes(0);
  if (!socket_.is_open()) return;
  if (error == http::error::need_buffer) return write_piece();
  if (error) return close();
  serializer_.reset();
  answered_ = true;
  if (message_.keep_alive()) return read_request();

  // Closing with unread input resets the connection, and the client might never see the answer.
  socket_.shutdown(boost::asio::socket_base::shutdown_send, error);  // NOLINT(bugprone-unused-return-value)
  parser_.reset();
  input_.clear();
  close_after(std::chrono::seconds{1});
  discard_input();
}

void WebConnection::hold_bytes(std::size_t bytes) {
  shared_->unsent_bytes += bytes - std::exchange(held_bytes_, bytes);
}

void WebConnection::discard_input() {
  socket_.async_read_some(input_.prepare(std::min<std::size_t>(4096, input_.max_size())),
                          [self = shared_from_this()](error_code error, std::size_t) {
                            error ? self->close() : self->discard_input();
                          });
}

void WebConnection::close_after(Duration time) {
  deadline_.expires_after(time);
  deadline_.async_wait([self = shared_from_this()](error_code error) {
    const bool moved = self->deadline_.expiry() > std::chrono::steady_clock::now();
    if (error || moved || !self->socket_.is_open()) return;
    const bool idle = !self->serializer_ && (!self->parser_ || !self->parser_->got_some());
    if (!idle) ++self->shared_->routes.counters().too_slow;
    self->close();
  });
}

}  // namespace ratecount::outputs
