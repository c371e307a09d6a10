#include "processor/outputs/http/response_reader.hpp"

#include <boost/beast/http/basic_parser.hpp>
#include <boost/beast/http/error.hpp>

#include <charconv>
#include <limits>

namespace ratecount::outputs {
namespace {

/// Reads the form in seconds. A date is ignored: the caller's own back-off applies then.
std::optional<Duration> parse_retry_after(const std::string& text) {
  std::uint32_t seconds = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), seconds);
  if (error != std::errc() || end != text.data() + text.size()) return {};
  return std::chrono::seconds{seconds};
}

}  // namespace

/// Beast's own string body would reserve whatever length the server announces.
class ResponseParser final : public boost::beast::http::basic_parser<false> {
 public:
  explicit ResponseParser(HttpResponse& response) : response_(response) {
    response_ = {};
    body_limit(std::numeric_limits<std::uint64_t>::max());
    header_limit(kMaxResponseBytes);
  }

 private:
  using Error = boost::beast::error_code;
  using Text = boost::beast::string_view;

  void on_response_impl(int status, Text, int, Error&) override { status_ = status; }
  void on_header_impl(Error&) override { response_.status = status_; }

  void on_field_impl(boost::beast::http::field name, Text, Text value, Error&) override {
    if (name == boost::beast::http::field::retry_after) response_.retry_after = parse_retry_after(value);
  }

  std::size_t on_body_impl(Text part, Error&) override {
    response_.body += part.substr(0, kMaxResponseBytes - response_.body.size());
    return part.size();
  }

  std::size_t on_chunk_body_impl(std::uint64_t, Text part, Error& error) override {
    return on_body_impl(part, error);
  }

  void on_request_impl(boost::beast::http::verb, Text, Text, int, Error&) override {}
  void on_body_init_impl(const boost::optional<std::uint64_t>&, Error&) override {}
  void on_chunk_header_impl(std::uint64_t, Text, Error&) override {}
  void on_finish_impl(Error&) override {}

  HttpResponse& response_;
  int status_ = 0;
};

struct ResponseReader::State {
  HttpResponse response;
  std::optional<ResponseParser> parser{std::in_place, response};
  std::string unparsed;
  bool got_bytes = false;
};

ResponseReader::ResponseReader() : state_(std::make_unique<State>()) {}
ResponseReader::~ResponseReader() = default;

bool ResponseReader::feed(std::string_view bytes) {
  auto& [response, parser, unparsed, got_bytes] = *state_;
  got_bytes = true;
  unparsed += bytes;
  while (!unparsed.empty()) {
    boost::beast::error_code error;
    unparsed.erase(0, parser->put(boost::asio::buffer(unparsed), error));
    if (error == boost::beast::http::error::need_more && unparsed.size() <= kMaxResponseBytes) break;
    if (error) {
      end("the answer is not HTTP; check the port, and whether the URL should begin with https");
      return true;
    }
    if (parser->is_header_done() && response.status < 200) parser.emplace(response);  // An interim answer.
    if (parser->is_done() || response.body.size() == kMaxResponseBytes) return true;
  }
  return false;
}

void ResponseReader::end(std::string_view cause) {
  if (state_->response.status < 200) state_->response = {.failure = std::string(cause)};
}

const HttpResponse& ResponseReader::response() const { return state_->response; }
bool ResponseReader::got_bytes() const { return state_->got_bytes; }

bool ResponseReader::reusable() const {
  return state_->parser->is_done() && state_->parser->keep_alive() && state_->unparsed.empty();
}

}  // namespace ratecount::outputs
