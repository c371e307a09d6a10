#include "processor/tools/evaluation/association.hpp"

#include <algorithm>

#include <functional>
#include <ranges>
#include <set>
#include <unordered_map>
#include <utility>

#include "processor/counting/estimators/adaptive_estimator.hpp"
#include "processor/tools/evaluation/assignment.hpp"
#include "processor/tools/evaluation/link_score.hpp"

namespace ratecount::tools {
namespace {

// These bound the work for each new address, however large the crowd or long the capture.
constexpr std::size_t kAddressesPerFlow = 32;
constexpr std::size_t kCandidatesPerAddress = 8;
constexpr std::size_t kMostLooseEnds = 2000;

void extend_scan(HeardBurst& scan, const HeardBurst& part) {
  if (part.last >= scan.last) {
    scan.last = part.last;
    scan.last_sequence = part.last_sequence;
  }
  for (const auto& [sensor, dbm] : part.signals.entries()) scan.signals.add(sensor, dbm);
}

bool within_reach(const HeardBurst& earlier, const HeardBurst& later) {
  return later.start - earlier.start <= kLongestLink;
}

std::vector<BurstPair> find_repeats(std::span<const HeardBurst> bursts) {
  std::vector<BurstPair> repeats;
  std::unordered_map<std::uint64_t, std::size_t> latest;
  for (std::size_t at = 0; at < bursts.size(); ++at) {
    const auto [known, is_new] = latest.try_emplace(bursts[at].id, at);
    if (!is_new && within_reach(bursts[known->second], bursts[at])) repeats.push_back({known->second, at});
    known->second = at;
  }
  return repeats;
}

/// Links the first bursts of addresses to the loose ends, which are the bursts that nothing follows yet.
/// Both are added in order of time.
class Linker {
 public:
  Linker(std::span<const HeardBurst> bursts, const LinkScore& score) : bursts_(bursts), score_(score) {}

  void add_loose_end(std::size_t burst) { loose_ends_.push_back(burst); }

  void add_first(std::size_t burst) {
    std::vector<Link> options;
    for (const std::size_t end : loose_ends_ | std::views::reverse | std::views::take(kMostLooseEnds)) {
      if (!within_reach(bursts_[end], bursts_[burst])) break;
      // In whole thousandths, which the flow adds up exactly.
      const int gain = static_cast<int>(1000 * score_(bursts_[end], bursts_[burst]));
      if (gain > 0) options.push_back({end, burst, gain});
    }
    const auto kept = options.begin() + std::ssize(options | std::views::take(kCandidatesPerAddress));
    std::ranges::partial_sort(options, kept, std::greater{},
                              [](const Link& link) { return std::pair(link.gain, link.from); });
    candidates_.insert(candidates_.end(), options.begin(), kept);
    if (++waiting_ == kAddressesPerFlow) settle(bursts_[burst]);
  }

  std::vector<BurstPair> finish() {
    settle(bursts_.back());
    return std::move(links_);
  }

 private:
  void settle(const HeardBurst& newest) {
    std::set<std::size_t> followed;
    for (const Link& link : best_links(candidates_)) {
      links_.push_back({link.from, link.to});
      followed.insert(link.from);
    }
    std::erase_if(loose_ends_, [&](std::size_t end) {
      return followed.contains(end) || !within_reach(bursts_[end], newest);
    });
    if (loose_ends_.size() > kMostLooseEnds)
      loose_ends_.erase(loose_ends_.begin(), loose_ends_.end() - kMostLooseEnds);
    candidates_.clear();
    waiting_ = 0;
  }

  std::span<const HeardBurst> bursts_;
  const LinkScore& score_;
  std::vector<std::size_t> loose_ends_;
  std::vector<Link> candidates_;
  std::size_t waiting_ = 0;
  std::vector<BurstPair> links_;
};

}  // namespace

std::vector<HeardBurst> join_scans(std::span<const HeardBurst> bursts) {
  std::unordered_map<std::uint64_t, std::size_t> times_heard;
  for (const HeardBurst& burst : bursts) ++times_heard[burst.id];
  std::vector<HeardBurst> scans;
  std::unordered_map<std::uint64_t, std::size_t> latest_of_kind;
  for (const HeardBurst& burst : bursts) {
    if (burst.local && burst.kind != 0 && times_heard[burst.id] == 1) {
      const auto [latest, is_new] = latest_of_kind.try_emplace(burst.kind, scans.size());
      if (!is_new && burst.start - scans[latest->second].start <= counting::kScanLength) {
        extend_scan(scans[latest->second], burst);
        continue;
      }
      latest->second = scans.size();
    }
    scans.push_back(burst);
  }
  return scans;
}

std::vector<BurstPair> associate(std::span<const HeardBurst> bursts) {
  const std::vector<BurstPair> repeats = find_repeats(bursts);
  const std::optional<LinkScore> score = LinkScore::learn(bursts, repeats);
  if (!score) return {};
  std::vector<bool> follows(bursts.size());
  std::vector<bool> is_followed(bursts.size());
  for (const BurstPair& pair : repeats) {
    is_followed[pair.earlier] = true;
    follows[pair.later] = true;
  }
  Linker linker(bursts, *score);
  for (std::size_t at = 0; at < bursts.size(); ++at) {
    if (!bursts[at].local) continue;  // A manufacturer's address does not change.
    if (!follows[at]) linker.add_first(at);
    if (!is_followed[at]) linker.add_loose_end(at);
  }
  const std::vector<BurstPair> learned = linker.finish();
  std::vector<BurstPair> links(repeats.size() + learned.size());
  std::ranges::merge(repeats, learned, links.begin(), {}, &BurstPair::later, &BurstPair::later);
  return links;
}

}  // namespace ratecount::tools
