#include "processor/service/storage/saved_state.hpp"

#include <fmt/format.h>

#include <istream>
#include <optional>

#include "common/error.hpp"
#include "common/storage/format.hpp"
#include "processor/counting/stored/version_one.hpp"
#include "processor/service/storage/checkpoint.hpp"
#include "processor/service/storage/journal_entry.hpp"
#include "processor/service/storage/outputs_version_one.hpp"
#include "processor/service/storage/state_folder.hpp"

namespace ratecount::service {
namespace {

/// Earlier checkpoints also hold the site's past.
constexpr std::uint32_t kFirstVersionWithDatabase = 3;

/// The engine's settings in a service, where no message may hold up the others for long.
SiteSettings paced_settings(const config::Config& config) {
  SiteSettings settings = config.counting;
  settings.windows_per_call = 2'000;
  return settings;
}

void refuse_newer_logs(const std::filesystem::path& state_dir) {
  const std::filesystem::path journal = journal_folder(state_dir);
  SegmentLog::inspect(outbox_folder(state_dir), {});
  SegmentLog::inspect(journal, [&](EntryNumber /*number*/, std::string_view entry) {
    if (!entry.empty()) refuse_newer(journal, static_cast<std::uint8_t>(entry.front()), kJournalVersion);
    return true;
  });
}

}  // namespace

EntryNumber read_start(std::istream& in, std::uint32_t version, const config::Config& config,
                       const counting::SectionVisitor& visit_outputs) {
  std::pair<std::string, EntryNumber> site;
  const counting::SectionVisitor load = [&](counting::Tag section, std::string_view bytes) {
    if (section != kSiteSection) return visit_outputs(section, bytes);
    counting::from_tagged(bytes, site);
    if (site.first == config.site) return;
    throw UserError(
        fmt::format("{} holds the state of the site \"{}\"", config.state_dir.string(), site.first),
        "Give each site its own state_dir");
  };
  if (version == 1) {
    counting::version_one::Archive start(in);
    load(kSiteSection,
         to_record(start, {counting::version_one::text(), counting::version_one::unsigned_of(8)}));
  } else {
    counting::read_sections(in, load);
  }
  return site.second;
}

SavedState open_saved_state(const config::Config& config, Time now) {
  refuse_newer_logs(config.state_dir);
  const std::filesystem::path path = checkpoint_file(config.state_dir);
  std::optional<SavedState> state;
  const auto load = [&](std::istream& in, std::uint32_t version) {
    try {
      state = read_saved_state(in, version, config, now);
    } catch (const counting::NewerFormat& newer) {
      refuse_newer(path, newer.found, newer.known);
    }
  };
  if (read_checkpoint(path, kCheckpointVersion, load) == CheckpointState::loaded) return std::move(*state);
  return {0, Site(paced_settings(config)), std::make_unique<OutputState>(config, now)};
}

EntryNumber last_saved_entry(const config::Config& config) {
  refuse_newer_logs(config.state_dir);
  EntryNumber applied = 0;
  const auto load = [&](std::istream& in, std::uint32_t version) {
    applied = read_start(in, version, config, [](counting::Tag /*section*/, std::string_view /*bytes*/) {});
  };
  const CheckpointState found = read_checkpoint(checkpoint_file(config.state_dir), kCheckpointVersion, load);
  return found == CheckpointState::loaded ? applied : 0;
}

SavedState read_saved_state(std::istream& in, std::uint32_t version, const config::Config& config, Time now) {
  auto outputs = std::make_unique<OutputState>(config, now);
  const counting::SectionVisitor load = [&](counting::Tag section, std::string_view bytes) {
    outputs->load(section, bytes);
  };
  const auto byte_order = static_cast<char>(in.peek());
  const EntryNumber applied = read_start(in, version, config, load);
  Site engine(paced_settings(config), in);
  if (version == 1) version_one::read_outputs(in, byte_order, load);
  return {applied, std::move(engine), std::move(outputs), version < kFirstVersionWithDatabase};
}

StateSnapshot::StateSnapshot(std::string site, const SavedState& state)
    : site_(std::move(site)),
      applied_(state.applied),
      outputs_(state.outputs->snapshot()),
      engine_(state.site.snapshot()) {
  engine_.drop_settled_head_counts();
}

void StateSnapshot::save(std::ostream& out) && {
  counting::write_section(out, kSiteSection, counting::to_tagged(std::pair(site_, applied_)));
  outputs_.save(out);
  counting::end_sections(out);
  std::move(engine_).save(out);
}

std::error_code StateSnapshot::write_to(const std::filesystem::path& state_dir) && {
  return write_checkpoint(checkpoint_file(state_dir), kCheckpointVersion,
                          [this](std::ostream& out) { std::move(*this).save(out); });
}

}  // namespace ratecount::service
