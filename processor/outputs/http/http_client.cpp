#include "processor/outputs/http/http_client.hpp"

#include <fmt/format.h>

#include <utility>

#include "processor/outputs/http/curl_loop.hpp"

namespace ratecount::outputs {

class HttpClient::Impl {
 public:
  Impl(boost::asio::io_context& io, const Url& server, const HttpOptions& options)
      : loop_(boost::asio::use_service<CurlLoop>(io)),
        origin_((server.tls ? "https://" : "http://") + server.authority()),
        curl_("http,https", server.tls ? options.ca_file : "", options.timeout) {
    curl_.set(CURLOPT_HTTP_VERSION, long{CURL_HTTP_VERSION_1_1});
    curl_.set(CURLOPT_PATH_AS_IS, 1L);
    curl_.set(CURLOPT_EXPECT_100_TIMEOUT_MS, 250L);
    curl_.set(CURLOPT_USERAGENT, "ratecount/" RATECOUNT_VERSION);
    curl_.set(CURLOPT_HEADERFUNCTION, &take_header);
    curl_.set(CURLOPT_HEADERDATA, this);
    curl_.set(CURLOPT_WRITEFUNCTION, &take_body);
    curl_.set(CURLOPT_WRITEDATA, this);
  }

  ~Impl() { cancel(); }

  void post(const HttpRequest& request, Handler done) {
    cancel();
    done_ = std::move(done);
    response_ = {};
    header_bytes_ = 0;
    body_ = request.body;
    headers_.reset();
    append(headers_, "Content-Type: " + request.content_type);
    // A server that refuses a large body may hang up while it is sent, and its answer would then be lost.
    append(headers_, body_.size() > kSentAtOnce ? "Expect: 100-continue" : "Expect:");
    if (const auto& [name, value] = request.credential; !value.empty())
      append(headers_, fmt::format("{}: {}", name, value));
    curl_.set(CURLOPT_URL, (origin_ + request.target).c_str());
    curl_.set(CURLOPT_HTTPHEADER, headers_.get());
    curl_.set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(body_.size()));
    curl_.set(CURLOPT_POSTFIELDS, body_.c_str());
    loop_.start(curl_.get(), [this](CURLcode outcome) { finish(outcome); });
  }

  void cancel() {
    done_ = nullptr;
    loop_.cancel(curl_.get());
  }

  bool busy() const { return done_ != nullptr; }

 private:
  static constexpr std::size_t kSentAtOnce = 60'000;

  // These two end the transfer by taking less than they are given.

  /// A status counts only once its whole header has come.
  static std::size_t take_header(char* line, std::size_t /*one*/, std::size_t size, void* self) {
    Impl& client = *static_cast<Impl*>(self);
    const long status = client.curl_.number(CURLINFO_RESPONSE_CODE);
    if (size > 0 && (*line == '\r' || *line == '\n') && status >= 200)
      client.response_.status = static_cast<int>(status);
    client.header_bytes_ += size;
    return client.header_bytes_ <= kMaxResponseBytes ? size : 0;
  }

  static std::size_t take_body(char* bytes, std::size_t /*one*/, std::size_t size, void* self) {
    std::string& body = static_cast<Impl*>(self)->response_.body;
    body.append(bytes, std::min(size, kMaxResponseBytes - body.size()));
    return body.size() < kMaxResponseBytes ? size : 0;
  }

  std::string failure(CURLcode outcome) const {
    switch (outcome) {
      case CURLE_OK:
        return curl_.explain(CURLE_GOT_NOTHING);
      case CURLE_UNSUPPORTED_PROTOCOL:
      case CURLE_WEIRD_SERVER_REPLY:
      case CURLE_WRITE_ERROR:
        return "the answer is not HTTP; check the port, and whether the URL should begin with https";
      default:
        return curl_.explain(outcome);
    }
  }

  void finish(CURLcode outcome) {
    HttpResponse response = std::move(response_);  // The handler may post again, or destroy this.
    if (response.status == 0) response = {.failure = failure(outcome)};
    curl_off_t seconds = 0;
    curl_easy_getinfo(curl_.get(), CURLINFO_RETRY_AFTER, &seconds);
    if (seconds > 0) response.retry_after = std::chrono::seconds{std::min<curl_off_t>(seconds, 86'400)};
    std::exchange(done_, nullptr)(response);
  }

  CurlLoop& loop_;
  std::string origin_;
  std::string body_;
  CurlList headers_;
  CurlHandle curl_;
  HttpResponse response_;
  std::size_t header_bytes_ = 0;
  Handler done_;
};

HttpClient::HttpClient(boost::asio::io_context& io, const Url& server, const HttpOptions& options)
    : impl_(std::make_unique<Impl>(io, server, options)) {}

HttpClient::~HttpClient() = default;

void HttpClient::post(const HttpRequest& request, Handler done) { impl_->post(request, std::move(done)); }
void HttpClient::cancel() { impl_->cancel(); }
bool HttpClient::busy() const { return impl_->busy(); }

}  // namespace ratecount::outputs
