#include "processor/service/loop.hpp"

#include <boost/asio/ip/host_name.hpp>
#include <boost/asio/post.hpp>
#include <condition_variable>

#include "common/error.hpp"

namespace ratecount::service {
namespace {

std::string address_of(const config::PageSettings& page) {
  return page.listen.value_or(std::string(config::kDefaultListen));
}

}  // namespace

Loop::Loop(std::span<const Member> members, const Listeners& listeners, const ServiceOptions& options)
    : options_(options) {
  for (const Member& member : members) {
    SiteService& site = sites_.emplace_back(io_, member.config, *member.transport, options.clock);
    site.watch_reloads(*member.reload_problem);
    desks_.try_emplace(&site, site, *member.rooms);
  }
  open_pages(listeners);
  syncer_ = std::jthread([this](const std::stop_token& stop) { keep_syncing(stop); });
}

void Loop::run() {
  for (auto& [site, desk] : desks_) desk.follow_file();
  post([this] { pulse(); });
  io_.run();
}

void Loop::post(std::function<void()> work) { boost::asio::post(io_, std::move(work)); }

void Loop::pulse() {
  if (ending_) return;
  timer_.start(options_.pulse, [this] { pulse(); });
  for (SiteService& site : sites_) site.pulse();
}

std::unique_ptr<outputs::Routes> Loop::routes_of(const std::vector<SiteService*>& sites) {
  std::vector<outputs::WebSite> shown;
  shown.reserve(sites.size());
  for (SiteService* site : sites) shown.emplace_back(site->web_site()).rooms = &desks_.at(site);
  const auto status = [sites] {
    outputs::ServiceStatus all;
    for (SiteService* site : sites) site->add_status(all);
    return all;
  };
  auto routes = std::make_unique<outputs::Routes>(std::move(shown), status, options_.clock);
  routes->allow_hosts(outputs::names_of_machine(boost::asio::ip::host_name()));
  for (const SiteService* site : sites) routes->allow_hosts(site->config().page.allowed_hosts);
  return routes;
}

/// Sites with the same address share a page.
void Loop::open_pages(const Listeners& listeners) {
  std::map<std::string, std::vector<SiteService*>> by_address;
  for (SiteService& site : sites_) {
    const config::PageSettings& page = site.config().page;
    if (page.enabled) by_address[address_of(page)].push_back(&site);
  }
  for (const auto& [address, sites] : by_address) {
    try {
      Page page{routes_of(sites)};
      const auto kept = listeners.find(address);
      page.server = kept == listeners.end()
                        ? std::make_unique<outputs::WebServer>(io_, address, *page.routes)
                        : std::make_unique<outputs::WebServer>(io_, address, kept->second, *page.routes);
      log_info("the live page is at {}", page.server->url());
      pages_.emplace(address, std::move(page));
    } catch (const UserError& error) {
      const config::Config& config = sites.front()->config();
      if (config.page.listen) throw UserError(config.file.string(), error);
      log_warning("{} Counting goes on without the page.", error.what());
    }
  }
}

/// On a thread of its own, so that a slow disk cannot hold up the counts.
void Loop::keep_syncing(const std::stop_token& stop) {
  constexpr Duration kPeriod = std::chrono::seconds{5};  // More often wears out an SD card.
  std::mutex mutex;
  std::condition_variable_any never;
  std::unique_lock lock(mutex);
  while (!never.wait_for(lock, stop, kPeriod, [&stop] { return stop.stop_requested(); })) {
    for (SiteService& site : sites_) site.sync();
  }
}

void Loop::between_requests(std::function<void()> action) {
  for (auto& [address, page] : pages_) page.server->set_accepting(false);
  wait_for_requests(std::chrono::seconds{2}, std::move(action));
}

void Loop::wait_for_requests(Duration patience, std::function<void()> action) {
  static constexpr Duration kPause = std::chrono::milliseconds{10};
  requests_timer_.start(kPause, [this, patience, action = std::move(action)] {
    if (ending_) return;
    const auto is_busy = [](const auto& page) { return page.second.server->busy(); };
    if (patience > kPause && std::ranges::any_of(pages_, is_busy))
      return wait_for_requests(patience - kPause, action);
    action();
    for (auto& [address, page] : pages_) page.server->set_accepting(true);
  });
}

bool Loop::stop() {
  for (auto& [address, page] : pages_) page.server->stop();
  for (SiteService& site : sites_) site.stop_waiting();
  bool saved = true;
  for (SiteService& site : sites_) saved = site.stop() && saved;
  end_when_idle();
  return saved;
}

Loop::Listeners Loop::hand_over(std::span<const Member> next) {
  Listeners listeners;
  for (const Member& member : next) {
    const auto page = pages_.find(address_of(member.config.page));
    if (member.config.page.enabled && page != pages_.end())
      listeners[page->first] = page->second.server->listener();
  }
  for (auto& [address, page] : pages_) page.server->stop();
  auto member = next.begin();
  for (SiteService& site : sites_) site.hand_over((member++)->config);
  end_when_idle();
  return listeners;
}

void Loop::end_when_idle() {
  constexpr Duration kPatience = std::chrono::seconds{3};
  ending_ = true;
  // What InfluxDB does not take by then waits in the outbox.
  timer_.start(kPatience, [this] { io_.stop(); });
  busy_sites_ = sites_.size();
  for (SiteService& site : sites_) {
    site.when_idle([this] {
      if (--busy_sites_ == 0) io_.stop();
    });
  }
}

}  // namespace ratecount::service
