#pragma once

#include <boost/asio/io_context.hpp>
#include <list>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include "common/descriptor.hpp"
#include "processor/outputs/http/timer.hpp"
#include "processor/outputs/web/server/web_server.hpp"
#include "processor/service/room_desk.hpp"
#include "processor/service/service.hpp"
#include "processor/service/site_service.hpp"

namespace ratecount::service {

/// The sites and their pages under one set of configurations, on one event loop. Use it on that loop's
/// thread.
class Loop {
 public:
  struct Member {
    config::Config config;
    Transport* transport = nullptr;
    const std::string* reload_problem = nullptr;  ///< For the health check.
    RoomHandOver* rooms = nullptr;
  };

  /// Listening sockets by their address. Clients queue at them until the next loop takes them over.
  using Listeners = std::map<std::string, Descriptor>;

  /// Restores each site's state, and opens the pages. What the members point to must outlive it. Throws
  /// UserError.
  Loop(std::span<const Member> members, const Listeners& listeners, const ServiceOptions& options);

  /// Runs until stop() or hand_over() is through.
  void run();
  /// Safe from any thread.
  void post(std::function<void()> work);
  std::list<SiteService>& sites() { return sites_; }

  /// Calls `action` once the requests under way are answered, or after two seconds. New ones wait until then.
  void between_requests(std::function<void()> action);

  /// Shuts down in order. Returns whether every site's state has been saved.
  bool stop();
  /// Ends without switching anything, so that a loop with the `next` configurations can go on. Each site must
  /// have been saved.
  Listeners hand_over(std::span<const Member> next);

 private:
  struct Page {
    std::unique_ptr<outputs::Routes> routes;
    std::unique_ptr<outputs::WebServer> server;
  };

  void pulse();
  std::unique_ptr<outputs::Routes> routes_of(const std::vector<SiteService*>& sites);
  void open_pages(const Listeners& listeners);
  void keep_syncing(const std::stop_token& stop);
  void wait_for_requests(Duration patience, std::function<void()> action);
  void end_when_idle();

  const ServiceOptions& options_;
  boost::asio::io_context io_;
  outputs::Timer timer_{io_};
  outputs::Timer requests_timer_{io_};
  std::list<SiteService> sites_;
  std::map<const SiteService*, RoomDesk> desks_;
  std::map<std::string, Page> pages_;  ///< By address.
  bool ending_ = false;
  std::size_t busy_sites_ = 0;
  std::jthread syncer_;
};

}  // namespace ratecount::service
