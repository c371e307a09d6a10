#include "processor/outputs/http/webhook_sender.hpp"

#include <fmt/format.h>

#include <boost/json/parse.hpp>

#include <algorithm>
#include <deque>
#include <optional>
#include <utility>

#include "common/clock.hpp"
#include "common/log.hpp"
#include "processor/outputs/http/curl_handle.hpp"
#include "processor/outputs/http/timer.hpp"

namespace ratecount::outputs {
namespace {

/// A bare number is valid JSON, but Node-RED and other servers built on Express refuse it as such.
std::string content_type_of(const std::string& body) {
  boost::json::error_code error;
  const bool structured = boost::json::parse(body, error).is_structured();
  return structured && !error ? "application/json" : "text/plain; charset=utf-8";
}

/// 401, 403 and 404 are included: a receiver gives them while it starts or is being set up.
bool may_pass_later(int status) {
  return status == 0 || status == 401 || status == 403 || status == 404 || status == 408 || status == 429 ||
         status >= 500;
}

/// Never quotes the answer's body, since error pages tend to repeat the path.
std::string explain_webhook_failure(const HttpResponse& response) {
  if (response.status == 0)
    return fmt::format("cannot be reached ({}). Check that it runs, and its URL.", response.failure);
  const bool denied = response.status == 401 || response.status == 403;
  return fmt::format("answers with status {}. Check {}.", response.status,
                     denied ? "webhook_secret and webhook_header" : "its URL, the payload and its own log");
}

}  // namespace

/// The calls for one URL, sent one at a time. A call under way is never abandoned for a newer one, since
/// the receiver might then handle the two in the wrong order.
class WebhookSender::Queue {
 public:
  struct Call {
    std::string key;
    HttpRequest request;
    int failures = 0;  ///< In a row, including those of the calls that it replaced.
  };

  Queue(WebhookSender& owner, Url url)
      : owner_(owner), url_(std::move(url)), client_(owner.io_, url_, owner.options_), pause_(owner.io_) {}

  const Url& url() const { return url_; }
  std::size_t size() const { return waiting_.size() + (under_way_ ? 1 : 0); }

  void push(Call call) {
    if (const auto older = std::ranges::find(waiting_, call.key, &Call::key); older != waiting_.end()) {
      call.failures = older->failures;
      waiting_.erase(older);
      ++owner_.stats_.replaced;
    }
    waiting_.push_back(std::move(call));
    if (!under_way_ && !pause_.waiting()) send();
  }

 private:
  void send() {
    if (waiting_.empty()) return owner_.report_if_idle();
    const Call& call = under_way_.emplace(std::move(waiting_.front()));
    waiting_.pop_front();
    client_.post(call.request, [this](const HttpResponse& response) {
      Call sent = std::exchange(under_way_, std::nullopt).value_or(Call{});
      may_pass_later(response.status) ? retry(std::move(sent), response) : settle(sent, response);
    });
  }

  void retry(Call call, const HttpResponse& response) {
    ++owner_.stats_.retried;
    call.failures = std::min(call.failures + 1, kFailuresToReport);
    if (call.failures == kFailuresToReport) report(call.key, response);
    if (const auto newer = std::ranges::find(waiting_, call.key, &Call::key); newer != waiting_.end()) {
      newer->failures = call.failures;
      ++owner_.stats_.replaced;
    } else if (response.status == 0) {
      waiting_.push_front(std::move(call));
    } else {
      waiting_.push_back(std::move(call));  // The receiver may dislike only this call, so others go first.
    }
    pause_.start(retry_pause(backoff_, response), [this] { send(); });
  }

  void settle(const Call& call, const HttpResponse& response) {
    if (response.status < 300) {
      ++owner_.stats_.delivered;
      if (owner_.problems_.erase(call.key) > 0) log_info("{} answers again", title(call.key));
    } else {
      ++owner_.stats_.rejected;
      report(call.key, response);
    }
    backoff_.reset();
    send();
  }

  void report(const std::string& key, const HttpResponse& response) {
    std::string problem = title(key) + " " + explain_webhook_failure(response);
    std::string& known = owner_.problems_[key];
    if (problem != known) log_.warn(system_time(), problem);
    known = std::move(problem);
  }

  std::string title(const std::string& key) const {
    return fmt::format("the webhook of the trigger \"{}\" at {}", key, url_.authority());
  }

  WebhookSender& owner_;
  Url url_;
  HttpClient client_;
  Timer pause_;
  Backoff backoff_;
  ThrottledLog log_;
  std::optional<Call> under_way_;
  std::deque<Call> waiting_;  ///< At most one for each key.
};

WebhookSender::WebhookSender(boost::asio::io_context& io, HttpOptions options)
    : io_(io), options_(std::move(options)) {
  check_ca_file(options_.ca_file);
}

WebhookSender::~WebhookSender() = default;

void WebhookSender::post(const std::string& key, const Url& url, std::string body, HttpHeader secret) {
  auto queue = std::ranges::find(queues_, url, &Queue::url);
  if (queue == queues_.end()) queue = queues_.insert(queue, std::make_unique<Queue>(*this, url));
  (*queue)->push({key,
                  {.target = url.target,
                   .content_type = content_type_of(body),
                   .credential = std::move(secret),
                   .body = std::move(body)}});
}

WebhookStats WebhookSender::stats() const {
  WebhookStats stats = stats_;
  for (const auto& queue : queues_) stats.waiting += queue->size();
  return stats;
}

std::string WebhookSender::problem() const {
  if (problems_.empty()) return {};
  const std::string& first = problems_.begin()->second;
  return problems_.size() == 1 ? first : fmt::format("{} In all, {} webhooks fail.", first, problems_.size());
}

void WebhookSender::when_idle(std::function<void()> done) {
  on_idle_ = std::move(done);
  report_if_idle();
}

void WebhookSender::report_if_idle() {
  if (on_idle_ && idle()) std::exchange(on_idle_, nullptr)();
}

}  // namespace ratecount::outputs
