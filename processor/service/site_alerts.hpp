#pragma once

#include <functional>
#include <list>
#include <optional>
#include <string>

#include "processor/config/config.hpp"
#include "processor/history/archive.hpp"
#include "processor/outputs/alerts/courier.hpp"
#include "processor/service/alert_file.hpp"
#include "processor/service/status_list.hpp"
#include "processor/service/transport.hpp"

namespace ratecount::service {

/// Keeps a site's alerts, and sends them. A notice is saved before it is sent, and until it has been taken.
/// Apart from sync(), use it on the loop's thread.
class SiteAlerts {
 public:
  /// All that is passed must outlive it. Throws UserError.
  SiteAlerts(boost::asio::io_context& io, const config::Config& config, Transport& transport,
             history::Archive& archive, const Clock& clock);

  bool is_due(Time now) const { return !reviewed_ || std::chrono::abs(now - *reviewed_) >= book_.period(); }
  void review(const outputs::SiteSigns& signs, Time now);
  void send_test(Time now);
  /// Publishes the open alerts, as a new broker or a restarted Home Assistant needs them.
  void announce();
  /// Begins to send nothing more. The rest waits for the next start.
  void stop();
  /// Calls `done` once nothing is being sent.
  void when_idle(std::function<void()> done);
  /// Safe from any thread.
  void sync() { file_.sync(); }

  outputs::AlertList list() const { return book_.list(); }
  std::vector<outputs::ReceiverStatus> receivers() const;
  void add_status(const StatusList& list) const;

 private:
  void record(const outputs::Alert& alert, Time now);
  void send();
  void publish_open_alerts();
  void save();
  void note_answer();

  const config::Config& config_;
  Transport& transport_;
  history::Archive& archive_;
  const outputs::AlertOrigin origin_;
  AlertFile file_;
  outputs::AlertBook book_;
  std::optional<Time> reviewed_;
  bool hearing_ = false;
  std::uint64_t saved_revision_ = 0;
  std::error_code unsaved_;
  std::string published_;  ///< The open alerts, as the broker last got them.
  std::function<void()> on_idle_;
  ThrottledLog log_;
  std::list<outputs::Courier> couriers_;
};

}  // namespace ratecount::service
