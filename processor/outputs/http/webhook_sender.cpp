#include "processor/outputs/http/webhook_sender.hpp"

#include <boost/json/parse.hpp>

#include <algorithm>
#include <deque>
#include <utility>

#include "common/clock.hpp"
#include "common/log.hpp"
#include "processor/outputs/http/timer.hpp"

namespace ratecount {
namespace {

std::string content_type_of(const std::string& body) {
  boost::json::error_code error;
  boost::json::parse(body, error);
  return error ? "text/plain; charset=utf-8" : "application/json";
}

/// 401, 403 and 404 are included: a receiver gives them while it starts or is being set up.
bool may_pass_later(int status) {
  return status == 0 || status == 401 || status == 403 || status == 404 || status == 408 || status == 429 ||
         status >= 500;
}

}  // namespace

/// The calls for one URL. The first is under way or waits for its retry.
class WebhookSender::Queue {
 public:
  Queue(WebhookSender& owner, Url url)
      : owner_(owner),
        url_(std::move(url)),
        client_(owner.io_, url_, owner.options_.http),
        pause_(owner.io_) {}

  const Url& url() const { return url_; }
  std::size_t size() const { return bodies_.size(); }

  void push(std::string body) {
    bodies_.push_back(std::move(body));
    if (bodies_.size() > owner_.options_.queue_limit) {
      client_.cancel();
      bodies_.pop_front();
      ++owner_.stats_.dropped;
      warn("has too many calls waiting, so the oldest is dropped");
    }
    if (!client_.busy() && !pause_.waiting()) send();
  }

 private:
  void send() {
    if (bodies_.empty()) return owner_.report_if_idle();
    const std::string& body = bodies_.front();
    client_.post({.target = url_.target, .content_type = content_type_of(body), .body = body},
                 [this](const HttpResponse& response) {
                   may_pass_later(response.status) ? retry(response) : settle(response);
                 });
  }

  // The answer's body is never logged: error pages tend to quote the path.
  void retry(const HttpResponse& response) {
    ++owner_.stats_.retried;
    std::string cause = response.status == 0 ? response.failure : fmt::format("status {}", response.status);
    if (cause != failure_) warn(fmt::format("failed ({}); trying again until it answers", cause));
    failure_ = std::move(cause);
    pause_.start(retry_pause(backoff_, response), [this] { send(); });
  }

  void settle(const HttpResponse& response) {
    if (response.status < 300) {
      ++owner_.stats_.delivered;
      if (!failure_.empty()) log_info("the webhook at {} answers again", url_.authority());
    } else {
      ++owner_.stats_.rejected;
      warn(fmt::format("refused a call with status {}. Check its URL and payload.", response.status));
    }
    failure_.clear();
    backoff_.reset();
    bodies_.pop_front();
    send();
  }

  void warn(std::string_view text) {
    log_.warn(system_time(), fmt::format("the webhook at {} {}", url_.authority(), text));
  }

  WebhookSender& owner_;
  Url url_;
  HttpClient client_;
  Timer pause_;
  Backoff backoff_;
  ThrottledLog log_;
  std::string failure_;
  std::deque<std::string> bodies_;
};

WebhookSender::WebhookSender(boost::asio::io_context& io, WebhookOptions options)
    : io_(io), options_(std::move(options)) {
  check_http_options(options_.http);
}

WebhookSender::~WebhookSender() = default;

void WebhookSender::post(const Url& url, std::string body) {
  auto queue = std::ranges::find(queues_, url, &Queue::url);
  if (queue == queues_.end()) queue = queues_.insert(queue, std::make_unique<Queue>(*this, url));
  (*queue)->push(std::move(body));
}

WebhookStats WebhookSender::stats() const {
  WebhookStats stats = stats_;
  for (const auto& queue : queues_) stats.waiting += queue->size();
  return stats;
}

void WebhookSender::when_idle(std::function<void()> done) {
  on_idle_ = std::move(done);
  report_if_idle();
}

void WebhookSender::report_if_idle() {
  if (on_idle_ && idle()) std::exchange(on_idle_, nullptr)();
}

}  // namespace ratecount
