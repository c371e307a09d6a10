#include "sniffer/batching/replay_batcher.hpp"

#include <algorithm>
#include <utility>

namespace ratecount::sniffer {

ReplayBatcher::ReplayBatcher(Sink sink, std::size_t batch_size, Signs signs)
    : sink_(std::move(sink)), batch_size_(batch_size), signs_(signs) {}

void ReplayBatcher::add(const Record& record) {
  constexpr std::size_t kWitnesses = 5;
  if (waiting_.empty() && !jumps(record)) return keep(record);
  waiting_.push_back(record);
  settle_waiting(kWitnesses);
}

void ReplayBatcher::interrupt() {
  if (!since_ && waiting_.size() == 1) {
    if (!is_sign_of_listening(waiting_.front())) ++discarded_;
    waiting_.clear();
  }
  settle_waiting(0);
  interrupted_ = true;
}

void ReplayBatcher::flush() {
  if (may_send_ && has_news_) send(std::max(*since_, newest_ - kDisorder));
}

void ReplayBatcher::finish() {
  settle_waiting(0);
  if (!may_send_) since_.reset();
  send(since_ ? std::optional(newest_ + Duration{1}) : std::nullopt, true);
}

void ReplayBatcher::settle_waiting(std::size_t witnesses) {
  for (; !waiting_.empty(); waiting_.pop_front()) {
    const Record& record = waiting_.front();
    if (jumps(record)) {
      if (waiting_.size() <= witnesses) return;
      if (front_is_stray()) {
        if (!is_sign_of_listening(record)) ++strays_;
        continue;
      }
      if (may_send_) send(newest_ + Duration{1});
      since_ = newest_ = record.time;
      interrupted_ = false;
    }
    keep(record);
  }
}

/// True if keeping the record would cost most of those after it.
bool ReplayBatcher::front_is_stray() const {
  const Time reach = waiting_.front().time - (since_ ? kDisorder : kLongestReplaySilence);
  const auto left_behind = std::ranges::count_if(waiting_, [&](const Record& record) {
    return record.time < reach && (!since_ || record.time >= newest_ - kDisorder);
  });
  return 2 * left_behind >= std::ssize(waiting_);
}

void ReplayBatcher::keep(const Record& record) {
  if (record.time < newest_ - kDisorder) {
    if (!is_sign_of_listening(record)) ++out_of_order_;
    return;
  }
  newest_ = std::max(newest_, record.time);
  has_news_ = true;
  if (signs_ == Signs::drop && is_sign_of_listening(record)) return;
  may_send_ = true;
  if (records_.empty()) records_.reserve(batch_size_);
  records_.push_back(record);
  if (records_.size() >= batch_size_) flush();
}

void ReplayBatcher::send(std::optional<Time> until, bool end) {
  has_news_ = false;
  sink_(
      {.since = since_, .until = until, .replay = true, .end = end, .records = std::exchange(records_, {})});
}

}  // namespace ratecount::sniffer
