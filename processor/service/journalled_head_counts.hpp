#pragma once

#include <functional>
#include <utility>

#include "common/clock.hpp"
#include "processor/service/head_count_handler.hpp"

namespace ratecount::service {

/// A site's head counts for the HTTP routes. Changes go through the journal, like messages.
class JournalledHeadCounts final : public outputs::HeadCountStore {
 public:
  /// Journals an event, and applies it after all earlier ones. Throws std::system_error if the disk refuses
  /// it.
  using Commit = std::function<void(Event)>;

  /// All that is passed by reference must outlive it.
  JournalledHeadCounts(const Site& site, HeadCountHandler& handler, const Clock& clock, Commit commit)
      : site_(site), handler_(handler), clock_(clock), commit_(std::move(commit)) {}

  Added add(const outputs::GivenHeadCount& count) override;
  std::optional<std::string> remove(std::uint64_t id) override;
  std::vector<ScoredHeadCount> list(std::string_view area) const override { return site_.head_counts(area); }
  std::optional<LearningSummary> learning(std::string_view area) const override {
    return site_.learning(area);
  }

 private:
  const Site& site_;
  HeadCountHandler& handler_;
  const Clock& clock_;
  Commit commit_;
};

}  // namespace ratecount::service
