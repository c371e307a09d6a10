#include "processor/outputs/http/curl_loop.hpp"

#include <boost/asio/posix/stream_descriptor.hpp>

#include <utility>

namespace ratecount::outputs {

static_assert(CURL_POLL_IN == CURL_CSELECT_IN && CURL_POLL_OUT == CURL_CSELECT_OUT);

/// One that libcurl owns, and wants watched.
struct CurlLoop::Socket {
  using Stream = boost::asio::posix::stream_descriptor;

  explicit Socket(boost::asio::io_context& io) : stream(io) {}
  Socket(const Socket&) = delete;
  Socket& operator=(const Socket&) = delete;
  ~Socket() { stream.release(); }  // NOLINT(bugprone-exception-escape): releasing does not fail.

  Stream stream;
  int wanted = 0;  ///< CURL_POLL_IN, CURL_POLL_OUT or both.
  int awaited = 0;
};

CurlLoop::CurlLoop(boost::asio::io_context& io) : service(io), timer_(std::in_place, io) {
  constexpr long kIdleConnections = 64;
  curl_multi_setopt(multi_.get(), CURLMOPT_SOCKETFUNCTION, &on_socket);
  curl_multi_setopt(multi_.get(), CURLMOPT_SOCKETDATA, this);
  curl_multi_setopt(multi_.get(), CURLMOPT_TIMERFUNCTION, &on_timeout);
  curl_multi_setopt(multi_.get(), CURLMOPT_TIMERDATA, this);
  curl_multi_setopt(multi_.get(), CURLMOPT_MAXCONNECTS, kIdleConnections);
}

void CurlLoop::shutdown() {
  multi_.reset();
  sockets_.clear();
  timer_.reset();
}

void CurlLoop::start(CURL* transfer, Done done) {
  transfers_[transfer] = std::move(done);
  if (curl_multi_add_handle(multi_.get(), transfer) != CURLM_OK) throw std::bad_alloc();
}

void CurlLoop::cancel(CURL* transfer) {
  if (transfers_.erase(transfer) > 0) curl_multi_remove_handle(multi_.get(), transfer);
}

int CurlLoop::on_socket(CURL* /*transfer*/, curl_socket_t descriptor, int wanted, void* self,
                        void* /*unused*/) {
  CurlLoop& loop = *static_cast<CurlLoop*>(self);
  if (wanted == CURL_POLL_REMOVE) {
    loop.sockets_.erase(descriptor);
    return 0;
  }
  std::shared_ptr<Socket>& socket = loop.sockets_[descriptor];
  if (!socket) {
    socket = std::make_shared<Socket>(loop.get_io_context());
    boost::system::error_code ignored;
    // NOLINTNEXTLINE(bugprone-unused-return-value): a socket that cannot be watched runs into its timeout.
    socket->stream.assign(descriptor, ignored);
  }
  socket->wanted = wanted;
  loop.await(socket);
  return 0;
}

int CurlLoop::on_timeout(CURLM* /*multi*/, long milliseconds, void* self) {
  CurlLoop& loop = *static_cast<CurlLoop*>(self);
  if (milliseconds < 0) {
    loop.timer_->cancel();
  } else {
    loop.timer_->start(std::chrono::milliseconds{milliseconds}, [&loop] {
      loop.advance(CURL_SOCKET_TIMEOUT, 0);
      // libcurl does not repeat a deadline that its own clock has not quite reached.
      long next = -1;
      curl_multi_timeout(loop.multi_.get(), &next);
      on_timeout(nullptr, next, &loop);
    });
  }
  return 0;
}

void CurlLoop::await(const std::shared_ptr<Socket>& socket) {
  for (const int event : {CURL_POLL_IN, CURL_POLL_OUT}) {
    if ((socket->wanted & ~socket->awaited & event) == 0) continue;
    socket->awaited |= event;
    const auto ready = event == CURL_POLL_IN ? Socket::Stream::wait_read : Socket::Stream::wait_write;
    socket->stream.async_wait(ready,
                              [this, weak = std::weak_ptr(socket), event](boost::system::error_code error) {
                                if (error || weak.expired()) return;
                                // No reference is held during advance(), in which libcurl may close it and
                                // reuse its number.
                                weak.lock()->awaited &= ~event;
                                const curl_socket_t descriptor = weak.lock()->stream.native_handle();
                                advance(descriptor, event);
                                if (const auto still_open = weak.lock()) await(still_open);
                              });
  }
}

void CurlLoop::advance(curl_socket_t descriptor, int event) {
  int count = 0;
  curl_multi_socket_action(multi_.get(), descriptor, event, &count);
  while (const CURLMsg* message = curl_multi_info_read(multi_.get(), &count)) {
    const CURLcode outcome = message->data.result;
    const Done done = std::move(transfers_.at(message->easy_handle));
    cancel(message->easy_handle);
    done(outcome);
  }
}

}  // namespace ratecount::outputs
