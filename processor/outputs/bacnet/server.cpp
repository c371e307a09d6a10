#include "processor/outputs/bacnet/server.hpp"

#include <fmt/format.h>
#include <sys/socket.h>

#include <array>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <list>
#include <tuple>
#include <utility>

#include "common/clock.hpp"
#include "common/error.hpp"
#include "common/log.hpp"
#include "processor/outputs/bacnet/device.hpp"
#include "processor/outputs/bacnet/subnet.hpp"
#include "processor/outputs/bacnet/subscription_file.hpp"

namespace ratecount::outputs::bacnet {
namespace {

using boost::asio::ip::udp;

udp::endpoint endpoint_of(UdpAddress address) {
  return {boost::asio::ip::address_v4(address.host), address.port};
}

ClockReadings read_clocks() { return {system_time(), steady_time()}; }

std::optional<UdpAddress> broadcast_address(UdpAddress listen, const std::optional<Ipv4Subnet>& subnet) {
  if (listen.host == 0) return UdpAddress{kLimitedBroadcast, listen.port};
  if (subnet) return UdpAddress{subnet->broadcast(), listen.port};
  return std::nullopt;
}

std::string remedy_for_binding(const boost::system::error_code& error) {
  if (error == boost::asio::error::address_in_use) {
    return "Stop the program that has the port (ss -lunp names it), or set listen in [bacnet] to another "
           "address or port. Each site needs its own";
  }
  if (error == boost::asio::error::access_denied) return "Set listen in [bacnet] to a port above 1023";
  return "Bring the network up, or set listen in [bacnet] to an address of this machine (ip address lists "
         "them)";
}

UserError binding_failure(UdpAddress listen, const boost::system::error_code& error) {
  return {fmt::format("cannot serve BACnet on {}: {}", format_udp_address(listen), error.message()),
          remedy_for_binding(error)};
}

enum class Farewell : std::uint8_t { tell_subscribers, silent };
enum class PortUse : std::uint8_t { exclusive, shared };

bool may_work_later(const boost::system::error_code& error) {
  return error == boost::asio::error::address_in_use || error == boost::system::errc::address_not_available;
}

}  // namespace

class BacnetServer::Sockets : public std::enable_shared_from_this<Sockets> {
 public:
  Sockets(boost::asio::io_context& io, const BacnetSettings& settings, PointTable table,
          PresentSource present, const std::filesystem::path& state_dir)
      : io_(io),
        listen_(settings.listen),
        instance_(settings.device),
        device_(settings, std::move(table), std::nullopt),
        file_(state_dir),
        present_(std::move(present)),
        timer_(io) {
    const ClockReadings now = read_clocks();
    device_.restore(file_.load(now), now.steady);
  }

  void start() {
    if (const auto error = try_listening(); error && !may_work_later(error))
      throw binding_failure(listen_, error);
    wait();
  }

  void refresh() {
    device_.update(present_);
    poll();
  }

  void refresh(const std::string& place) {
    device_.update(present_, place);
    poll();
  }

  void stop(Farewell farewell) {
    if (!std::exchange(running_, false)) return;
    file_.close(device_.subscriptions(), read_clocks());
    if (farewell == Farewell::tell_subscribers && listening()) send(device_.stop(steady_time()));
    boost::system::error_code ignored;
    for (Receiver& receiver : receivers_)
      receiver.socket.close(ignored);  // NOLINT(bugprone-unused-return-value)
    timer_.cancel();
  }

  BacnetStatus status() {
    const CovSubscriptions& subscriptions = device_.subscriptions();
    return {.counters = device_.counters(),
            .subscriptions = subscriptions.size(),
            .subscriptions_saved = file_.holds(subscriptions),
            .found_damaged_file = file_.was_damaged(),
            .problem = problem()};
  }

 private:
  struct Receiver {
    udp::socket socket;
    bool any_subnet = false;  ///< Bound to 255.255.255.255, so it also hears the machine's other networks.
    udp::endpoint sender;
    std::array<std::uint8_t, 2048> buffer{};  ///< A longer datagram is cut, and so counts as malformed.
  };

  bool listening() const { return !receivers_.empty(); }

  boost::system::error_code try_listening() {
    try {
      open_all();
    } catch (const boost::system::system_error& error) {
      receivers_.clear();
      const bool is_new = std::exchange(binding_error_, error.code()) != error.code();
      if (is_new && may_work_later(binding_error_)) log_warning("{}", problem());
      return binding_error_;
    }
    device_.set_broadcast(broadcast_address(listen_, subnet_));
    for (Receiver& receiver : receivers_) receive(receiver);
    send(device_.announce());
    log_info("BACnet device {} is at {}", instance_, format_udp_address(listen_));
    return {};
  }

  void open_all() {
    udp::socket& own = open(listen_, PortUse::exclusive);
    own.set_option(udp::socket::broadcast(true));
    own.non_blocking(true);
    subnet_ = find_subnet(listen_.host);  // Only now is the address sure to exist.
    // A socket that is bound to one address gets no broadcasts. Some workstations use 255.255.255.255.
    if (subnet_) open({subnet_->broadcast(), listen_.port}, PortUse::shared);
    if (subnet_ && !listen_.is_loopback()) open({kLimitedBroadcast, listen_.port}, PortUse::shared);
  }

  /// Several devices on one machine can share a broadcast address. Some stacks, such as BACpypes3, ask for
  /// that with SO_REUSEPORT alone, and the kernel wants an option that both have set.
  udp::socket& open(UdpAddress address, PortUse use) {
    const bool shared = use == PortUse::shared;
    receivers_.push_back({udp::socket(io_, udp::v4()), address.host == kLimitedBroadcast});
    udp::socket& socket = receivers_.back().socket;
    socket.set_option(udp::socket::reuse_address(shared));
    const int reuse_port = shared ? 1 : 0;
    ::setsockopt(socket.native_handle(), SOL_SOCKET, SO_REUSEPORT, &reuse_port, sizeof reuse_port);
    socket.bind(endpoint_of(address));
    return socket;
  }

  void receive(Receiver& receiver) {
    receiver.socket.async_receive_from(
        boost::asio::buffer(receiver.buffer), receiver.sender,
        [self = shared_from_this(), &receiver](boost::system::error_code error, std::size_t size) {
          if (!self->running_) return;
          if (!error) self->take(receiver, size);
          self->receive(receiver);
        });
  }

  void take(const Receiver& receiver, std::size_t size) {
    const UdpAddress sender{receiver.sender.address().to_v4().to_uint(), receiver.sender.port()};
    if (receiver.any_subnet && subnet_ && !subnet_->contains(sender.host)) {
      ++device_.counters().ignored;
      return;
    }
    send(device_.receive(sender, {receiver.buffer.data(), size}, steady_time()));
    file_.follow(device_.subscriptions(), read_clocks());
  }

  void send(const std::vector<Datagram>& datagrams) {
    for (const Datagram& datagram : datagrams) {
      boost::system::error_code error;
      receivers_.front().socket.send_to(boost::asio::buffer(datagram.bytes), endpoint_of(datagram.to), 0,
                                        error);
      if (!error) continue;
      ++device_.counters().unsent;
      failures_.warn(system_time(), fmt::format("BACnet: cannot send to {}: {}",
                                                format_udp_address(datagram.to), error.message()));
    }
  }

  std::string problem() const {
    if (!listening()) {
      return fmt::format("{} Counting goes on, and BACnet starts as soon as it can.",
                         binding_failure(listen_, binding_error_).what());
    }
    if (std::string bbmd = device_.bbmd_problem(); !bbmd.empty()) return bbmd;
    if (std::string full = device_.subscriptions().problem(); !full.empty()) return full;
    return file_.problem();
  }

  void poll() {
    if (!running_ || !listening()) return;
    send(device_.poll(steady_time()));
    if (device_.bbmd_problem() == logged_problem_) return;
    logged_problem_ = device_.bbmd_problem();
    if (logged_problem_.empty()) return log_info("BACnet: registered with the BBMD");
    log_warning("BACnet: {}", logged_problem_);
  }

  void wait() {
    constexpr std::chrono::milliseconds kRetry{1000};
    timer_.expires_after(listening() ? CovSubscriptions::kBurstPeriod : kRetry);
    timer_.async_wait([self = shared_from_this()](boost::system::error_code) { self->take_turn(); });
  }

  void take_turn() {
    if (!running_) return;
    if (!listening()) std::ignore = try_listening();
    poll();
    file_.follow(device_.subscriptions(), read_clocks());
    const std::string full = device_.subscriptions().problem();
    if (!std::exchange(was_full_, !full.empty()) && was_full_)
      failures_.warn(system_time(), "BACnet: " + full);
    wait();
  }

  boost::asio::io_context& io_;
  UdpAddress listen_;
  std::uint32_t instance_;
  std::optional<Ipv4Subnet> subnet_;
  BacnetDevice device_;
  SubscriptionFile file_;
  PresentSource present_;
  std::list<Receiver> receivers_;  ///< The first one also sends. Empty until all are bound.
  boost::system::error_code binding_error_;
  boost::asio::steady_timer timer_;
  ThrottledLog failures_;
  std::string logged_problem_;
  bool was_full_ = false;
  bool running_ = true;
};

BacnetServer::BacnetServer(boost::asio::io_context& io, const BacnetSettings& settings, PointTable table,
                           PresentSource present, const std::filesystem::path& state_dir)
    : sockets_(std::make_shared<Sockets>(io, settings, std::move(table), std::move(present), state_dir)) {
  sockets_->start();
}

// NOLINTNEXTLINE(bugprone-exception-escape): cancelling a timer cannot fail.
BacnetServer::~BacnetServer() { stop(); }

void BacnetServer::refresh() { sockets_->refresh(); }
void BacnetServer::refresh(const std::string& place) { sockets_->refresh(place); }
void BacnetServer::stop() { sockets_->stop(Farewell::tell_subscribers); }
void BacnetServer::hand_over() { sockets_->stop(Farewell::silent); }
BacnetStatus BacnetServer::status() const { return sockets_->status(); }

}  // namespace ratecount::outputs::bacnet
