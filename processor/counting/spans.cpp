#include "processor/counting/spans.hpp"

#include <algorithm>

namespace ratecount::counting {

void Spans::add(Span span) {
  constexpr std::size_t kMaxSpans = 4096;
  if (span.end <= span.start) return;
  if (!spans_.empty() && span.start == spans_.back().end) {
    spans_.back().end = span.end;
    return;
  }
  const auto first = std::ranges::lower_bound(spans_, span.start, {}, &Span::end);
  const auto last = std::ranges::upper_bound(spans_, span.end, {}, &Span::start);
  if (first != last) span = {std::min(span.start, first->start), std::max(span.end, std::prev(last)->end)};
  spans_.insert(spans_.erase(first, last), span);
  if (spans_.size() > kMaxSpans) spans_.erase(spans_.begin());
}

void Spans::forget_before(Time time) { spans_.erase(spans_.begin(), first_ending_after(time)); }

void Spans::start_at(Time time) {
  forget_before(time);
  if (!spans_.empty()) spans_.front().start = std::max(spans_.front().start, time);
}

void Spans::forget_after(Time time) {
  while (!spans_.empty() && spans_.back().start >= time) spans_.pop_back();
  if (!spans_.empty()) spans_.back().end = std::min(spans_.back().end, time);
}

Time Spans::after_amount(Time from, Duration amount, Duration least) const {
  for (auto each = first_ending_after(from); each != spans_.end(); ++each) {
    const Time start = std::max(each->start, from);
    const Duration length = std::max(each->end - start, least);
    if (length > amount) return start + amount;
    amount -= length;
  }
  return Time::max();
}

Duration Spans::overlap(Span span) const {
  Duration total{};
  for (auto each = first_ending_after(span.start); each != spans_.end() && each->start < span.end; ++each) {
    total += std::min(each->end, span.end) - std::max(each->start, span.start);
  }
  return total;
}

Duration Spans::gaps_in(Span span) const {
  Duration total{};
  if (spans_.size() < 2) return total;
  auto after = std::max(first_ending_after(span.start), std::next(spans_.begin()));
  for (; after != spans_.end() && after->start <= span.end; ++after) {
    total += std::max(after->start - std::max(std::prev(after)->end, span.start), Duration{});
  }
  return total;
}

std::optional<Time> Spans::first_from(Time time) const {
  const auto found = first_ending_after(time);
  if (found == spans_.end()) return std::nullopt;
  return std::max(found->start, time);
}

std::vector<Span>::const_iterator Spans::first_ending_after(Time time) const {
  return std::ranges::upper_bound(spans_, time, {}, &Span::end);
}

}  // namespace ratecount::counting
