#include "processor/service/event_queue.hpp"

#include "processor/service/storage/journal_entry.hpp"

namespace ratecount::service {
namespace {

std::size_t weight_of(const Event& event) {
  constexpr std::size_t kOverhead = 10;
  const auto* batch = std::get_if<BatchEvent>(&event);
  return kOverhead + (batch != nullptr ? batch->batch.records.size() : 0);
}

bool tells_only_the_time(const Event& event) {
  const auto* batch = std::get_if<BatchEvent>(&event);
  return batch != nullptr ? batch->batch.records.empty() && !batch->batch.replay
                          : std::holds_alternative<TickEvent>(event);
}

}  // namespace

bool EventQueue::put(Event event) {
  const std::scoped_lock order(order_mutex_);
  const SegmentLog::Appended appended = journal_.append(encode_event(event));
  return enqueue(appended, std::move(event));
}

bool EventQueue::put_if_journalled(Event event) {
  const std::scoped_lock order(order_mutex_);
  const SegmentLog::Appended appended = journal_.append(encode_event(event));
  if (appended.error) throw std::system_error(appended.error);
  return enqueue(appended, std::move(event));
}

bool EventQueue::enqueue(SegmentLog::Appended appended, Event event) {
  const std::scoped_lock lock(mutex_);
  if (appended.error) last_failure_ = appended;
  if (!tells_only_the_time(event)) worth_syncing_ = true;
  weight_ += weight_of(event);
  waiting_.push_back({appended.number, std::move(event)});
  return waiting_.size() == 1;
}

std::optional<EventQueue::Entry> EventQueue::take() {
  const std::scoped_lock lock(mutex_);
  if (waiting_.empty()) return std::nullopt;
  Entry entry = std::move(waiting_.front());
  waiting_.pop_front();
  weight_ -= weight_of(entry.event);
  if (weight_ < kMaxWaitingWeight) has_room_.notify_one();
  return entry;
}

void EventQueue::wait_for_room() {
  std::unique_lock lock(mutex_);
  has_room_.wait(lock, [this] { return stopping_ || weight_ < kMaxWaitingWeight; });
}

void EventQueue::stop_waiting() {
  const std::scoped_lock lock(mutex_);
  stopping_ = true;
  has_room_.notify_all();
}

std::uint64_t EventQueue::replay(EntryNumber applied, const std::function<void(Entry)>& visit) {
  std::uint64_t unreadable = 0;
  journal_.read(applied + 1, [&](EntryNumber number, std::string_view bytes) {
    if (std::optional<Event> event = decode_event(bytes)) {
      visit({number, std::move(*event)});
    } else {
      ++unreadable;
    }
    return true;
  });
  return unreadable;
}

std::optional<EntryNumber> EventQueue::first_after(EntryNumber applied) {
  std::optional<EntryNumber> first;
  journal_.read(applied + 1, [&first](EntryNumber number, std::string_view /*bytes*/) {
    first = number;
    return false;
  });
  return first;
}

std::error_code EventQueue::sync() {
  if (!worth_syncing_.exchange(false)) return {};
  const std::error_code error = journal_.sync();
  if (error) worth_syncing_ = true;
  return error;
}

std::error_code EventQueue::journal_error(EntryNumber saved) const {
  const std::scoped_lock lock(mutex_);
  return last_failure_.number > saved ? last_failure_.error : std::error_code{};
}

}  // namespace ratecount::service
