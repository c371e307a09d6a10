#pragma once

// Head counts, and what else an area has taken days to find. The engine owns the form of their states.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "processor/counting/learning.hpp"
#include "processor/history/names.hpp"
#include "processor/history/store/database.hpp"

namespace ratecount::history {

struct StoredHeadCount {
  std::uint64_t id = 0;                 ///< The journal entry that gave it.
  std::optional<std::uint64_t> undone;  ///< The entry that took it back.
  std::string state;
};

/// Adds or updates them. One that has been undone stays so.
void keep_head_counts(Database& database, PlaceId area, std::span<const KeptHeadCount> counts);
/// The count stays in the table, marked with the journal entry that took it back.
void undo_head_count(Database& database, std::uint64_t id, std::uint64_t entry);
/// As many of the newest empty and busy counts as an area learns from, oldest first. Those that were undone
/// by the journal entry `as_of` are left out.
std::vector<StoredHeadCount> head_counts_of(Database& database, PlaceId area, std::uint64_t as_of);

void keep_findings(Database& database, PlaceId area, std::string state);
std::optional<std::string> findings_of(Database& database, PlaceId area);

}  // namespace ratecount::history
