#pragma once

#include <cstdint>
#include <iosfwd>
#include <memory>

#include "common/storage/segment_log.hpp"
#include "processor/config/config.hpp"
#include "processor/counting/site.hpp"
#include "processor/service/storage/output_state.hpp"

namespace ratecount::service {

/// Of a checkpoint's content. Raise it only for a change that an older RateCount must refuse.
inline constexpr std::uint32_t kCheckpointVersion = 3;

/// What a checkpoint holds: the working state after the journal's entry `applied`.
struct SavedState {
  EntryNumber applied = 0;
  Site site;
  std::unique_ptr<OutputState> outputs;
  bool has_old_past = false;  ///< The checkpoint is from before the site's database; see migration.hpp.
};

/// The state in the site's state_dir, or an empty one if there is no checkpoint or it is damaged. It is never
/// a mixture of the two. Throws UserError, and changes nothing, if a newer RateCount wrote any of the files.
SavedState open_saved_state(const config::Config& config, Time now);

/// The last journal entry that the site's checkpoint includes, without loading the rest. Throws as
/// open_saved_state() does.
EntryNumber last_saved_entry(const config::Config& config);

/// Reads the part of a checkpoint's content that comes before the engine's state, and returns the last
/// journal entry that is included.
EntryNumber read_start(std::istream& in, std::uint32_t version, const config::Config& config,
                       const counting::SectionVisitor& visit_outputs);

/// Reads a checkpoint's content. Throws UserError if it is another site's, and any other exception if it
/// makes no sense.
SavedState read_saved_state(std::istream& in, std::uint32_t version, const config::Config& config, Time now);

/// A SavedState at one moment. Another thread may save it while that state changes, but it must not outlive
/// the state.
class StateSnapshot {
 public:
  StateSnapshot(std::string site, const SavedState& state);

  /// Writes a checkpoint's content.
  void save(std::ostream& out) &&;
  /// Replaces the checkpoint in a state folder; see write_checkpoint().
  [[nodiscard]] std::error_code write_to(const std::filesystem::path& state_dir) &&;

 private:
  std::string site_;
  EntryNumber applied_;
  OutputSnapshot outputs_;
  Site::Snapshot engine_;
};

}  // namespace ratecount::service
