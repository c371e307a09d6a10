#pragma once

#include <map>
#include <string>
#include <system_error>

#include "processor/outputs/web/head_count_store.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::test {

/// Keeps head counts without learning from them. The tests in tests/service use the real store.
struct ListedHeadCounts final : HeadCountStore {
  Added add(const GivenHeadCount& given) override {
    if (disk_full) throw std::system_error(std::make_error_code(std::errc::no_space_on_device));
    if (outcome != HeadCountOutcome::accepted) return {.outcome = outcome};
    const ScoredHeadCount scored{.count = {++last_id, given.time.value_or(Time{}), given.people},
                                 .before = Estimate{30, 4, 61.5}};
    counts[given.area].push_back(scored);
    return {.outcome = outcome, .scored = scored};
  }

  std::optional<std::string> remove(std::uint64_t id) override {
    for (auto& [area, some] : counts) {
      if (std::erase_if(some, [id](const ScoredHeadCount& scored) { return scored.count.id == id; }) > 0)
        return area;
    }
    return std::nullopt;
  }

  std::vector<ScoredHeadCount> list(std::string_view area) const override {
    const auto found = counts.find(area);
    return found == counts.end() ? std::vector<ScoredHeadCount>{} : found->second;
  }

  std::optional<LearningSummary> learning(std::string_view area) const override {
    const auto found = summaries.find(area);
    return found == summaries.end() ? std::nullopt : std::optional{found->second};
  }

  std::map<std::string, std::vector<ScoredHeadCount>, std::less<>> counts;
  std::map<std::string, LearningSummary, std::less<>> summaries;
  HeadCountOutcome outcome = HeadCountOutcome::accepted;
  bool disk_full = false;
  std::uint64_t last_id = 0;
};

}  // namespace ratecount::test
