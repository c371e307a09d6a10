#include "processor/outputs/alerts/courier.hpp"

#include <algorithm>
#include <utility>

#include "processor/outputs/http/http_message.hpp"

namespace ratecount::outputs {
namespace {

/// Mail servers lock out a client that keeps trying a wrong password.
constexpr Duration kLongestPause = std::chrono::minutes{10};

}  // namespace

Courier::Courier(boost::asio::io_context& io, AlertBook& book, std::unique_ptr<AlertReceiver> receiver,
                 std::function<void()> on_answer)
    : book_(book), on_answer_(std::move(on_answer)), pause_(io), receiver_(std::move(receiver)) {}

void Courier::wake() {
  if (stopped_ || sending_ || pause_.waiting()) return;
  const std::vector<Notice> notices = book_.waiting(receiver_->name(), receiver_->most_at_once());
  if (notices.empty()) return;
  std::vector<Alert> alerts(notices.size());
  std::ranges::transform(notices, alerts.begin(), &Notice::alert);
  sending_ = true;
  receiver_->send(alerts, [this, last = notices.back().number, count = notices.size()](const auto& delivery) {
    answered(delivery, last, count);
  });
}

void Courier::hurry() {
  pause_.cancel();
  wake();
}

void Courier::stop() {
  stopped_ = true;
  pause_.cancel();
}

void Courier::answered(const AlertDelivery& delivery, std::uint64_t last_notice, std::size_t notices) {
  using Outcome = AlertDelivery::Outcome;
  const Outcome outcome = delivery.outcome;
  sending_ = false;
  if (std::exchange(failure_, delivery.problem) != delivery.problem) {
    outcome == Outcome::taken ? log_info("alerts reach {} again.", receiver_->name())
                              : log_.warn(system_time(), failure_);
  }
  failures_ = outcome == Outcome::taken  ? 0
              : outcome == Outcome::away ? std::min(failures_ + 1, kFailuresToReport)
                                         : kFailuresToReport;
  if (outcome == Outcome::taken || outcome == Outcome::unwanted) {
    (outcome == Outcome::taken ? delivered_ : unwanted_) += notices;
    book_.settle(receiver_->name(), last_notice);
    backoff_.reset();
    wake();
  } else if (!stopped_) {
    const Duration pause = std::min(std::max(backoff_.next(), delivery.asked_pause), kLongestPause);
    pause_.start(outcome == Outcome::refused ? kLongestPause : pause, [this] { wake(); });
  }
  on_answer_();
}

ReceiverStatus Courier::status() const {
  const std::string name = receiver_->name();
  return {name, failures_ == kFailuresToReport ? failure_ : "", book_.count_waiting(name)};
}

}  // namespace ratecount::outputs
