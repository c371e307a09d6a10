#include "processor/service/broker/safe_levels.hpp"

#include <fmt/format.h>

#include <boost/asio/io_context.hpp>

#include "common/clock.hpp"
#include "common/error.hpp"
#include "common/log.hpp"
#include "common/mqtt/queued_publisher.hpp"
#include "processor/service/level_sending.hpp"
#include "processor/service/message_reader.hpp"
#include "processor/service/storage/journal_entry.hpp"
#include "processor/service/storage/saved_state.hpp"
#include "processor/service/storage/state_folder.hpp"
#include "processor/service/storage/state_lock.hpp"

namespace ratecount::service {

void send_safe_levels(const config::Config& config) {
  constexpr Duration kPatience = std::chrono::seconds{10};
  outputs::Triggers triggers(config.site, config.triggers);
  const std::vector<outputs::TriggerChange> levels =
      triggers.switch_all_to_safe(floor_to(system_time(), std::chrono::seconds{1}));
  if (levels.empty()) return;

  // A broker may tie the session to the account. A clean session would then erase the service's backlog, so
  // this continues the service's own, and journals what the broker hands over meanwhile.
  const StateLock lock(config.state_dir);
  SegmentLog journal(journal_folder(config.state_dir), {.start_after = last_saved_entry(config)});
  MessageReader reader(config);
  const auto keep = [&](const IncomingMessage& message) {
    const MessageReader::Reading reading = reader.read(message, system_time());
    const auto* event = std::get_if<Event>(&reading);
    if (const std::error_code error =
            event != nullptr ? journal.append(encode_event(*event)).error : std::error_code{})
      log_warning("a message of the backlog cannot be saved: {}. Free some space.", error.message());
  };
  QueuedPublisher publisher(config.mqtt, {.durable = true, .max_unacknowledged = 1024}, {.on_message = keep});
  boost::asio::io_context io;
  outputs::WebhookSender webhooks(io);
  send_levels(
      levels, triggers, [&](MqttMessage message) { publisher.publish(std::move(message)); }, webhooks);

  publisher.start();
  const bool published = publisher.flush(kPatience);
  publisher.stop();
  if (const std::error_code error = journal.sync())
    log_warning("the backlog cannot be flushed to the disk: {}. Check the disk.", error.message());
  webhooks.when_idle([&io] { io.stop(); });
  io.run_for(kPatience);
  if (!published || !webhooks.idle() || webhooks.stats().rejected > 0) {
    throw UserError(fmt::format("the safe levels of the site \"{}\" did not reach {}", config.site,
                                published ? "every webhook" : "the broker"),
                    "Check that it runs, and put the equipment in a safe state by hand");
  }
  log_info("site \"{}\": sent the safe level of every trigger.", config.site);
}

}  // namespace ratecount::service
