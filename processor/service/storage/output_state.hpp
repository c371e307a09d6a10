#pragma once

#include <map>
#include <string>
#include <vector>

#include "processor/config/config.hpp"
#include "processor/counting/stored/sections.hpp"
#include "processor/outputs/automation/triggers.hpp"
#include "processor/outputs/present.hpp"
#include "processor/outputs/web/latest_results.hpp"
#include "processor/service/storage/head_count_memory.hpp"

namespace ratecount::service {

/// The sections of a checkpoint that come before the engine's.
inline constexpr counting::Tag kSiteSection = 1;
inline constexpr counting::Tag kPlaceSection = 2;
inline constexpr counting::Tag kTriggerSection = 3;
inline constexpr counting::Tag kHeadCountSection = 4;

/// An OutputState at one moment. Another thread may save it while that state changes.
struct OutputSnapshot {
  /// Writes the outputs' sections.
  void save(std::ostream& out) const;

  std::vector<Result> presents;
  std::map<std::string, outputs::TriggerState> triggers;
  HeadCountMemory head_counts;
};

/// All that the outputs remember across a restart. It does no I/O.
struct OutputState {
  OutputState(const config::Config& config, Time start);
  OutputState(const OutputState&) = delete;
  OutputState& operator=(const OutputState&) = delete;
  ~OutputState() = default;

  OutputSnapshot snapshot() const;
  /// Takes one of the sections that a snapshot wrote, and ignores any other.
  void load(counting::Tag section, std::string_view bytes);

  outputs::Present present;
  outputs::Triggers triggers;
  outputs::LatestResults latest;
  HeadCountMemory head_counts;

 private:
  PlaceNames names_;
};

}  // namespace ratecount::service
