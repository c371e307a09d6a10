#include "processor/outputs/bacnet/server.hpp"

#include <fmt/format.h>

#include <array>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <list>
#include <utility>

#include "common/clock.hpp"
#include "common/error.hpp"
#include "common/log.hpp"
#include "processor/outputs/bacnet/device.hpp"
#include "processor/outputs/bacnet/subnet.hpp"

namespace ratecount::bacnet {
namespace {

using boost::asio::ip::udp;

udp::endpoint endpoint_of(UdpAddress address) {
  return {boost::asio::ip::address_v4(address.host), address.port};
}

Duration steady_time() {
  return std::chrono::floor<Duration>(std::chrono::steady_clock::now().time_since_epoch());
}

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
  return "Set listen in [bacnet] to an address of this machine (ip address lists them)";
}

}  // namespace

class BacnetServer::Sockets : public std::enable_shared_from_this<Sockets> {
 public:
  Sockets(boost::asio::io_context& io, const BacnetSettings& settings, PointTable table,
          PresentSource present)
      : subnet_(find_subnet(settings.listen.host)),
        device_(settings, std::move(table), broadcast_address(settings.listen, subnet_)),
        present_(std::move(present)),
        timer_(io) {
    const UdpAddress listen = settings.listen;
    udp::socket& own = open(io, listen, false);
    own.set_option(udp::socket::broadcast(true));
    own.non_blocking(true);
    // A socket that is bound to one address gets no broadcasts. Some workstations use 255.255.255.255.
    if (subnet_) open(io, {subnet_->broadcast(), listen.port}, true);
    if (subnet_ && !listen.is_loopback()) open(io, {kLimitedBroadcast, listen.port}, true);
  }

  void start() {
    for (Receiver& receiver : receivers_) receive(receiver);
    send(device_.announce());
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

  void stop() {
    if (!std::exchange(running_, false)) return;
    send(device_.stop(steady_time()));
    boost::system::error_code ignored;
    for (Receiver& receiver : receivers_)
      receiver.socket.close(ignored);  // NOLINT(bugprone-unused-return-value)
    timer_.cancel();
  }

  BacnetDevice& device() { return device_; }

 private:
  struct Receiver {
    udp::socket socket;
    bool any_subnet = false;  ///< Bound to 255.255.255.255, so it also hears the machine's other networks.
    udp::endpoint sender;
    std::array<std::uint8_t, 2048> buffer{};  ///< A longer datagram is cut, and so counts as malformed.
  };

  /// Several devices on one machine can share a broadcast address.
  udp::socket& open(boost::asio::io_context& io, UdpAddress address, bool shared) {
    receivers_.push_back({udp::socket(io, udp::v4()), address.host == kLimitedBroadcast});
    udp::socket& socket = receivers_.back().socket;
    socket.set_option(udp::socket::reuse_address(shared));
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

  void poll() {
    if (!running_) return;
    send(device_.poll(steady_time()));
    if (device_.bbmd_problem() == logged_problem_) return;
    logged_problem_ = device_.bbmd_problem();
    if (logged_problem_.empty()) return log_info("BACnet: registered with the BBMD");
    log_warning("BACnet: {}", logged_problem_);
  }

  void wait() {
    timer_.expires_after(CovSubscriptions::kBurstPeriod);
    timer_.async_wait([self = shared_from_this()](boost::system::error_code) {
      self->poll();
      if (self->running_) self->wait();
    });
  }

  std::optional<Ipv4Subnet> subnet_;
  BacnetDevice device_;
  PresentSource present_;
  std::list<Receiver> receivers_;  ///< The first one also sends.
  boost::asio::steady_timer timer_;
  ThrottledLog failures_;
  std::string logged_problem_;
  bool running_ = true;
};

BacnetServer::BacnetServer(boost::asio::io_context& io, const BacnetSettings& settings, PointTable table,
                           PresentSource present) {
  const std::string address = format_udp_address(settings.listen);
  try {
    sockets_ = std::make_shared<Sockets>(io, settings, std::move(table), std::move(present));
  } catch (const boost::system::system_error& error) {
    throw UserError(fmt::format("cannot serve BACnet on {}: {}", address, error.code().message()),
                    remedy_for_binding(error.code()));
  }
  sockets_->start();
  log_info("BACnet device {} is at {}", settings.device, address);
}

// NOLINTNEXTLINE(bugprone-exception-escape): cancelling a timer cannot fail.
BacnetServer::~BacnetServer() { stop(); }

void BacnetServer::refresh() { sockets_->refresh(); }
void BacnetServer::refresh(const std::string& place) { sockets_->refresh(place); }
void BacnetServer::stop() { sockets_->stop(); }
BacnetCounters BacnetServer::counters() const { return sockets_->device().counters(); }
std::size_t BacnetServer::subscriptions() const { return sockets_->device().subscriptions(); }
std::string BacnetServer::bbmd_problem() const { return sockets_->device().bbmd_problem(); }

}  // namespace ratecount::bacnet
