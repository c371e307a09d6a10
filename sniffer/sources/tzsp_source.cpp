#include <fmt/core.h>
#include <linux/sock_diag.h>
#include <netdb.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "common/clock.hpp"
#include "common/descriptor.hpp"
#include "common/error.hpp"
#include "sniffer/decode/remote.hpp"
#include "sniffer/sources/live_source.hpp"

namespace ratecount {
namespace {

using AddressInfo = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

AddressInfo parse_endpoint(const std::string& endpoint) {
  std::string host = endpoint;
  std::string port = "37008";
  const std::size_t colon = endpoint.rfind(':');
  if (std::ranges::count(endpoint, ':') == 1 || endpoint.find("]:") != std::string::npos) {
    host = endpoint.substr(0, colon);
    port = endpoint.substr(colon + 1);
  }
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  std::uint16_t number = 0;
  std::from_chars(port.data(), port.data() + port.size(), number);

  const addrinfo wanted{.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_DGRAM};
  addrinfo* found = nullptr;
  // The resolver would take a bare port for an IPv4 address.
  if (number == 0 || host.find_first_of(".:") == std::string::npos ||
      ::getaddrinfo(host.c_str(), port.c_str(), &wanted, &found) != 0) {
    throw UserError(
        fmt::format("cannot listen for TZSP at '{}'", endpoint),
        "Give an IP address of this machine, and a port unless it is 37008, such as 192.168.88.2:37008");
  }
  return {found, freeaddrinfo};
}

class TzspSource final : public LiveSource {
 public:
  explicit TzspSource(const std::string& endpoint)
      : endpoint_(endpoint), address_(parse_endpoint(endpoint)) {}

  std::string name() const override { return "TZSP at " + endpoint_; }
  int descriptor() const override { return socket_.get(); }
  std::uint64_t missed() const override { return missed_; }

  void open() override {
    socket_ = Descriptor(::socket(address_->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    if (!socket_ || ::bind(socket_.get(), address_->ai_addr, address_->ai_addrlen) != 0) throw failure();
    kernel_drops_ = 0;
  }

  void close() override { socket_ = Descriptor(); }

  bool next(Probe& probe) override {
    // Bounded, so that a flood of other frames cannot hold up heartbeats and signals.
    for (int left = 1000; left > 0; --left) {
      const ssize_t size = ::recv(socket_.get(), buffer_.data(), buffer_.size(), 0);
      if (size < 0 && errno == EAGAIN) break;
      if (size < 0) throw failure();
      probe.time = system_time();
      if (filter_.accept(decode_tzsp({buffer_.data(), static_cast<std::size_t>(size)}, probe), probe))
        return true;
    }
    return false;
  }

  bool check_alive() override {
    std::array<std::uint32_t, SK_MEMINFO_VARS> memory{};
    socklen_t size = sizeof(memory);
    if (::getsockopt(socket_.get(), SOL_SOCKET, SO_MEMINFO, memory.data(), &size) == 0) {
      missed_ += memory[SK_MEMINFO_DROPS] - std::exchange(kernel_drops_, memory[SK_MEMINFO_DROPS]);
    }
    return false;
  }

  std::string silence_remedy() const override {
    return "Let the datagrams through the firewall, and stream 802.11 frames, not Ethernet. On RouterOS: "
           "`/interface wireless sniffer set streaming-enabled=yes streaming-server=ADDRESS`";
  }

 private:
  UserError failure() const {
    const std::string reason = errno_text();
    return {fmt::format("cannot listen for {}: {}", name(), reason),
            "Choose an address of this machine (`ip address`) and a free port (`ss -ulpn`)"};
  }

  std::string endpoint_;
  AddressInfo address_;
  Descriptor socket_;
  std::array<std::uint8_t, 4096> buffer_{};
  std::uint32_t kernel_drops_ = 0;  ///< By the open socket.
  std::uint64_t missed_ = 0;
};

}  // namespace

std::unique_ptr<LiveSource> make_tzsp_source(const std::string& endpoint) {
  return std::make_unique<TzspSource>(endpoint);
}

}  // namespace ratecount
