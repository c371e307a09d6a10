#pragma once

#include <cstddef>
#include <vector>

#include "processor/counting/learning/head_count_fit.hpp"
#include "processor/tools/evaluation/trial.hpp"

namespace ratecount::tools {

/// A trial's head counts beside its devices at every limit.
struct Evidence {
  std::vector<Sample> samples;                      ///< To score a calibration on. Each has its ladder.
  std::vector<counting::Observation> observations;  ///< To fit one to, in order of time.
  OwnFindings own;
  std::vector<HeadCount> unheard;  ///< Spot counts of times that the captures do not cover.
};

/// Within the area's own boundary, so that all rungs are equal.
Evidence evidence_within_boundary(const Trial& trial, const Trial::BurstObserver& observer);

/// With each rung's limit in place of the area's own.
Evidence evidence_at_every_limit(const Trial& trial);

/// The samples with the devices of one rung.
std::vector<Sample> at_rung(std::vector<Sample> samples, std::size_t rung);

}  // namespace ratecount::tools
