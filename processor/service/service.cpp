#include "processor/service/service.hpp"

#include <deque>
#include <set>

#include "common/error.hpp"
#include "processor/service/loop.hpp"
#include "processor/service/signal_watch.hpp"
#include "processor/service/site_port.hpp"
#include "processor/service/storage/site_loading.hpp"

namespace ratecount::service {
namespace {

config::Config reread(const config::Config& running) {
  config::Config next = reload_site(running);
  if (next.site != running.site || next.state_dir != running.state_dir) {
    throw UserError(fmt::format("{} changes site or state_dir, which a running service cannot follow",
                                running.file.string()),
                    "Undo that, or restart the service");
  }
  return next;
}

bool needs_new_transport(const config::Config& running, const config::Config& next) {
  return next.mqtt != running.mqtt ||
         MessageReader(next).subscriptions() != MessageReader(running).subscriptions();
}

}  // namespace

/// Keeps what outlasts a change of the configuration, and builds a Loop for each. A new loop goes on from the
/// checkpoint of the old one, just as after a restart.
class Service::Host {
 public:
  Host(std::vector<config::Config> configs, Connect connect, ServiceOptions options)
      : connect_(std::move(connect)), options_(std::move(options)), links_(configs.size()) {
    std::set<std::string> names;
    for (config::Config& config : configs) {
      if (!names.insert(config.site).second)
        throw UserError(fmt::format("the site \"{}\" is given twice", config.site),
                        "Name each site in one file");
      Link& link = links_[members_.size()];
      link.rooms.take = [this] { take_changes_soon(); };
      members_.push_back({std::move(config), nullptr, &link.reload_problem, &link.rooms});
    }
    if (options_.takes_signals)
      signals_.emplace(
          [this](int signal) { post([this, signal] { signal == SIGHUP ? reload() : stop(); }); });
  }

  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;

  ~Host() {
    signals_.reset();
    // All sites share Paho's thread, so each must let go of it before any transport waits for it.
    if (loop_) {
      std::ranges::for_each(loop_->sites(), &SiteService::stop_waiting);
    } else {
      for (Link& link : links_) link.port.close();
    }
    for (Link& link : links_) {
      if (link.transport) link.transport->stop();
    }
  }

  /// Throws UserError.
  void build(std::vector<Loop::Member> members) {
    for (std::size_t at = 0; at < members.size(); ++at) {
      Link& link = links_[at];
      if (!link.started) link.transport = connect_(members[at].config);
      members[at].transport = link.transport.get();
    }
    auto loop = std::make_unique<Loop>(members, listeners_, options_);
    members_ = std::move(members);
    listeners_.clear();
    auto link = links_.begin();
    for (SiteService& site : loop->sites()) (link++)->port.attach(site);
    set_loop(std::move(loop));
    for (Link& each : links_) {
      std::exchange(each.started, true) ? each.port.announce() : each.transport->start(each.port);
    }
  }

  void start() { build(members_); }

  bool run() {
    for (loop_->run(); next_; loop_->run()) change_over();
    return saved_;
  }

  void post(std::function<void()> work) {
    const std::scoped_lock lock(mutex_);
    posted_.push_back(std::move(work));
    if (loop_ && posted_.size() == 1) loop_->post([this] { run_posted(); });
  }

  void stop() {
    if (!std::exchange(stopping_, true)) saved_ = loop_->stop();
  }

  void reload() {
    files_changed_ = true;
    take_changes_soon();
  }

 private:
  struct Link {
    SitePort port;
    std::unique_ptr<Transport> transport;
    bool started = false;
    std::string reload_problem;
    RoomHandOver rooms;
    bool reread = false;  ///< The loop that is being built takes its file anew.
  };

  void take_changes_soon() {
    if (!stopping_) loop_->between_requests([this] { take_changes(); });
  }

  /// Takes the rooms that the pages have saved, and after a reload the files.
  void take_changes() {
    const bool with_files = std::exchange(files_changed_, false);
    std::vector<Loop::Member> next = members_;
    for (std::size_t at = 0; at < next.size(); ++at) {
      Link& link = links_[at];
      link.reread = false;
      if (link.rooms.saved) next[at].config = *link.rooms.saved;
      if (!with_files) continue;
      try {
        next[at].config = reread(next[at].config);
        link.reload_problem.clear();
        link.reread = true;
      } catch (const std::exception& error) {
        refuse_reload(at, error.what());
      }
    }
    if (std::ranges::none_of(links_, [](const Link& link) { return link.reread || link.rooms.saved; }))
      return;
    if (!std::ranges::all_of(loop_->sites(), &SiteService::save)) {
      std::ranges::for_each(loop_->sites(), &SiteService::go_on);
      return refuse_reloads("the state cannot be saved. Free some space, and reload again.");
    }
    listeners_ = loop_->hand_over(next);
    next_ = std::move(next);
  }

  /// One at a time, so that HTTP requests get their turn. What comes during a reload waits for the next loop.
  void run_posted() {
    std::unique_lock lock(mutex_);
    if (posted_.empty() || next_) return;
    const std::function<void()> work = std::move(posted_.front());
    posted_.pop_front();
    if (!posted_.empty()) loop_->post([this] { run_posted(); });
    lock.unlock();
    work();
  }

  void set_loop(std::unique_ptr<Loop> loop) {
    const std::scoped_lock lock(mutex_);
    loop_.swap(loop);
    if (loop_ && !posted_.empty()) loop_->post([this] { run_posted(); });
  }

  void change_over() {
    std::vector<Loop::Member> next = *std::exchange(next_, std::nullopt);
    for (std::size_t at = 0; at < next.size(); ++at) {
      if (!needs_new_transport(members_[at].config, next[at].config)) continue;
      links_[at].transport->stop();
      links_[at].started = false;
    }
    for (Link& link : links_) link.port.detach();
    set_loop(nullptr);
    try {
      build(std::move(next));
    } catch (const UserError& error) {
      refuse_reloads(error.what());
      return build(members_);
    }
    for (std::size_t at = 0; at < links_.size(); ++at) {
      links_[at].rooms.saved.reset();
      if (links_[at].reread) log_info("{} has been reloaded.", members_[at].config.file.string());
    }
  }

  void refuse_reload(std::size_t site, std::string_view cause) {
    links_[site].reload_problem =
        fmt::format("The changed configuration was not taken, and the earlier one stays in force: {}", cause);
    log_error("site \"{}\": {}", members_[site].config.site, links_[site].reload_problem);
  }

  void refuse_reloads(std::string_view cause) {
    for (std::size_t at = 0; at < links_.size(); ++at) {
      if (links_[at].reload_problem.empty()) refuse_reload(at, cause);
    }
  }

  const Connect connect_;
  const ServiceOptions options_;
  std::vector<Link> links_;
  std::vector<Loop::Member> members_;              ///< In force.
  std::optional<std::vector<Loop::Member>> next_;  ///< From a reload until its loop is built.
  Loop::Listeners listeners_;
  bool files_changed_ = false;
  bool stopping_ = false;
  bool saved_ = true;

  std::mutex mutex_;  ///< Guards `posted_`, and `loop_` against other threads.
  std::deque<std::function<void()>> posted_;
  std::unique_ptr<Loop> loop_;
  std::optional<SignalWatch> signals_;
};

Service::Service(std::vector<config::Config> sites, Connect connect, ServiceOptions options)
    : host_(std::make_unique<Host>(std::move(sites), std::move(connect), std::move(options))) {
  host_->start();
}

Service::~Service() = default;

bool Service::run() { return host_->run(); }

void Service::stop() {
  post([this] { host_->stop(); });
}

void Service::reload() {
  post([this] { host_->reload(); });
}

void Service::post(std::function<void()> work) { host_->post(std::move(work)); }

}  // namespace ratecount::service
