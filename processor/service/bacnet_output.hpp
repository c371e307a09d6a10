#pragma once

#include <string>

#include "common/clock.hpp"
#include "processor/config/config.hpp"
#include "processor/counting/site.hpp"
#include "processor/outputs/automation/triggers.hpp"
#include "processor/outputs/bacnet/server.hpp"
#include "processor/outputs/present.hpp"
#include "processor/service/status_list.hpp"

namespace ratecount::service {

/// Serves a site's current results and its triggers' levels over BACnet/IP.
class BacnetOutput {
 public:
  /// The configuration has [bacnet]. `site`, `present` and `triggers` must outlive it. Throws UserError.
  BacnetOutput(boost::asio::io_context& io, const config::Config& config, const Site& site,
               const outputs::Present& present, const outputs::Triggers& triggers, const Clock& clock);

  /// Call it when an area or a group has a new current result.
  void refresh(const std::string& place) { server_.refresh(place); }
  /// Call it about once a second, because a result also expires with age.
  void refresh() { server_.refresh(); }
  void stop() { server_.stop(); }
  void hand_over() { server_.hand_over(); }
  void add_status(const StatusList& list) const;

 private:
  outputs::bacnet::BacnetServer server_;
};

}  // namespace ratecount::service
