#pragma once

#include "processor/history/archive.hpp"
#include "processor/service/storage/saved_state.hpp"

namespace ratecount::service {

/// Moves the head counts, the history and the usage of a checkpoint of version 1 or 2 into the site's
/// database, also those of places that the configuration lacks. `state` is what that checkpoint gave.
///
/// It is one transaction that may be repeated, and the checkpoint stays as it is, so a kill at any moment
/// loses nothing. Throws UserError if the database cannot be written.
void migrate_to_database(const config::Config& config, const SavedState& state, history::Archive& archive);

}  // namespace ratecount::service
