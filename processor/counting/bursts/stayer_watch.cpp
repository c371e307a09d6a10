#include "processor/counting/bursts/stayer_watch.hpp"

#include <algorithm>

#include "processor/counting/bursts/fixed_devices.hpp"

namespace ratecount::counting {
namespace {

constexpr Duration kShortestStay = std::chrono::minutes{5};
constexpr Duration kLongestPause = std::chrono::minutes{10};
constexpr Duration kVoteAfter = std::chrono::minutes{30};
constexpr Duration kStaysReviewedEvery = std::chrono::minutes{3};

}  // namespace

void StayerWatch::observe(const Burst& burst) {
  constexpr std::size_t kMostStays = 2000;  // A sample is enough.
  if (burst.present_for == Duration::zero()) return;
  pass(burst.start);
  auto found = stays_.find(burst.id);
  if (found == stays_.end()) {
    if (!burst.gap || *burst.gap > kLongestPause || stays_.size() >= kMostStays) return;
    found = stays_.emplace(burst.id, Stay{burst.start - *burst.gap, burst.start}).first;
  }
  Stay& stay = found->second;
  if (burst.start - stay.last > kLongestPause) {
    vote(stay, stay.last + kLongestPause);
    stay = {.first = burst.start, .voted = stay.voted};
  }
  stay.last = burst.start;
  stay.signals += *burst.signal;
  ++stay.bursts;
  if (stay.last - stay.first >= kVoteAfter) vote(stay, stay.last);
}

void StayerWatch::vote(Stay& stay, Time time) {
  if (stay.voted || stay.last - stay.first < kShortestStay) return;
  stay.voted = true;
  votes_.push_back({time, stay.signals / static_cast<float>(stay.bursts)});
}

void StayerWatch::pass(Time time) {
  if (time < passed_ + kStaysReviewedEvery) return;
  passed_ = floor_to(time, kStaysReviewedEvery);
  for (auto next = stays_.begin(); next != stays_.end();) {
    const auto each = next++;
    Stay& stay = each->second;
    const Duration silence = passed_ - stay.last;
    if (silence > kLongestPause) vote(stay, stay.last + kLongestPause);
    if (silence > (stay.voted ? kPresenceGap : kLongestPause)) stays_.erase(each);
  }
  std::ranges::sort(votes_);  // The table's order changes at a restart, and the saved state must not.
}

void StayerWatch::finish() {
  for (auto& [id, stay] : stays_) vote(stay, stay.last);
  stays_.clear();
}

std::vector<Vote> StayerWatch::take_votes(Time time) {
  std::ranges::sort(votes_);
  const auto later = std::ranges::lower_bound(votes_, floor_to(time, kStaysReviewedEvery), {}, &Vote::time);
  std::vector<Vote> taken(votes_.begin(), later);
  votes_.erase(votes_.begin(), later);
  return taken;
}

}  // namespace ratecount::counting
