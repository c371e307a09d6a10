#include "processor/service/service.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/host_name.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <condition_variable>
#include <csignal>
#include <list>
#include <map>
#include <set>
#include <thread>

#include "common/error.hpp"
#include "processor/outputs/http/timer.hpp"
#include "processor/outputs/web/server/web_server.hpp"
#include "processor/service/site_service.hpp"

namespace ratecount::service {

class Service::Loop {
 public:
  Loop(std::vector<config::Config> configs, const Connect& connect, ServiceOptions options)
      : options_(std::move(options)) {
    if (options_.stop_on_signals) {
      signals_.emplace(io_, SIGINT, SIGTERM, SIGHUP);
      signals_->async_wait(
          [this](const boost::system::error_code& /*error*/, int /*signal*/) { shut_down(); });
    }
    std::set<std::string> names;
    for (config::Config& config : configs) {
      if (!names.insert(config.site).second) {
        throw UserError(fmt::format("the site \"{}\" is given twice", config.site),
                        "Name each site in one file");
      }
      std::unique_ptr<Transport> transport = connect(config);
      sites_.emplace_back(io_, std::move(config), std::move(transport), options_.clock);
    }
    open_pages();
    for (SiteService& site : sites_) site.start();
    syncer_ = std::jthread([this](const std::stop_token& stop) { keep_syncing(stop); });
  }

  void run() {
    post([this] { pulse(); });
    io_.run();
  }

  void post(std::function<void()> work) { boost::asio::post(io_, std::move(work)); }

  void shut_down() {
    constexpr Duration kPatience = std::chrono::seconds{3};
    if (std::exchange(stopping_, true)) return;
    for (Page& page : pages_) page.server->stop();
    for (SiteService& site : sites_) site.stop_waiting();
    for (SiteService& site : sites_) site.stop();
    // What InfluxDB does not take by then waits in the outbox.
    timer_.start(kPatience, [this] { io_.stop(); });
    busy_sites_ = sites_.size();
    for (SiteService& site : sites_) {
      site.outputs().when_idle([this] {
        if (--busy_sites_ == 0) io_.stop();
      });
    }
  }

 private:
  /// Releases the transports' threads before any site waits for them to end. It is a member and not the
  /// loop's destructor, so that it also acts when a later site fails to start.
  struct StopWaitingAtEnd {
    std::list<SiteService>& sites;
    ~StopWaitingAtEnd() {
      for (SiteService& site : sites) site.stop_waiting();
    }
  };

  struct Page {
    std::unique_ptr<outputs::Routes> routes;
    std::unique_ptr<outputs::WebServer> server;
  };

  void pulse() {
    if (stopping_) return;
    timer_.start(options_.pulse, [this] { pulse(); });
    for (SiteService& site : sites_) site.pulse();
  }

  /// Sites with the same address share a page.
  void open_pages() {
    std::map<std::string, std::vector<SiteService*>> by_address;
    for (SiteService& site : sites_) {
      const config::PageSettings& page = site.config().page;
      if (page.enabled)
        by_address[page.listen.value_or(std::string(config::kDefaultListen))].push_back(&site);
    }
    for (const auto& [address, sites] : by_address) {
      try {
        open_page(address, sites);
      } catch (const UserError& error) {
        const config::Config& config = sites.front()->config();
        if (config.page.listen) throw UserError(config.file.string(), error);
        log_warning("{} Counting goes on without the page.", error.what());
      }
    }
  }

  void open_page(const std::string& address, const std::vector<SiteService*>& sites) {
    std::vector<outputs::WebSite> shown;
    shown.reserve(sites.size());
    for (SiteService* site : sites) {
      const config::PageSettings& page = site->config().page;
      shown.push_back({&site->outputs().latest(), [site] { return site->sensors(); }, &site->head_counts(),
                       page.token, page.open_to, page.trusted_proxies});
    }
    const auto status = [sites] {
      outputs::ServiceStatus all;
      for (SiteService* site : sites) site->add_status(all);
      return all;
    };
    auto routes = std::make_unique<outputs::Routes>(std::move(shown), status, options_.clock);
    routes->allow_hosts(outputs::names_of_machine(boost::asio::ip::host_name()));
    for (const SiteService* site : sites) routes->allow_hosts(site->config().page.allowed_hosts);
    auto server = std::make_unique<outputs::WebServer>(io_, address, *routes);
    log_info("the live page is at {}", server->url());
    pages_.push_back({std::move(routes), std::move(server)});
  }

  /// On a thread of its own, so that a slow disk cannot hold up the counts.
  void keep_syncing(const std::stop_token& stop) {
    constexpr Duration kPeriod = std::chrono::seconds{5};  // More often wears out an SD card.
    std::mutex mutex;
    std::condition_variable_any never;
    std::unique_lock lock(mutex);
    while (!never.wait_for(lock, stop, kPeriod, [&stop] { return stop.stop_requested(); })) {
      for (SiteService& site : sites_) site.sync();
    }
  }

  const ServiceOptions options_;
  boost::asio::io_context io_;
  std::optional<boost::asio::signal_set> signals_;
  outputs::Timer timer_{io_};
  std::list<SiteService> sites_;
  StopWaitingAtEnd stop_waiting_at_end_{sites_};
  std::vector<Page> pages_;
  bool stopping_ = false;
  std::size_t busy_sites_ = 0;
  std::jthread syncer_;
};

Service::Service(std::vector<config::Config> sites, const Connect& connect, ServiceOptions options)
    : loop_(std::make_unique<Loop>(std::move(sites), connect, std::move(options))) {}

Service::~Service() = default;

void Service::run() { loop_->run(); }

void Service::stop() {
  loop_->post([this] { loop_->shut_down(); });
}

void Service::post(std::function<void()> work) { loop_->post(std::move(work)); }

}  // namespace ratecount::service
