#include "sniffer/sources/datagram_socket.hpp"

#include <fmt/format.h>
#include <linux/sock_diag.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

namespace ratecount::sniffer {

DatagramSocket::DatagramSocket(const std::string& endpoint, std::uint16_t default_port,
                               const std::string& content)
    : name_(content + " at " + endpoint), buffer_(UINT16_MAX) {
  std::string host = endpoint;
  std::string port = std::to_string(default_port);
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
        fmt::format("cannot listen for {} at '{}'", content, endpoint),
        fmt::format(
            "Give an IP address of this machine, and a port unless it is {0}, such as 192.168.88.2:{0}",
            default_port));
  }
  address_.reset(found);
}

void DatagramSocket::open() {
  Descriptor socket(::socket(address_->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (!socket || ::bind(socket.get(), address_->ai_addr, address_->ai_addrlen) != 0) throw failure();
  // Access points pass on frames of every type, in bursts. The kernel grants at most net.core.rmem_max.
  constexpr int kBufferBytes = 4 << 20;
  ::setsockopt(socket.get(), SOL_SOCKET, SO_RCVBUF, &kBufferBytes, sizeof kBufferBytes);
  socket_ = std::move(socket);
  kernel_drops_ = 0;
}

std::optional<DatagramSocket::Datagram> DatagramSocket::receive() {
  sockaddr_storage sender{};
  socklen_t sender_size = sizeof sender;
  const ssize_t size = ::recvfrom(socket_.get(), buffer_.data(), buffer_.size(), 0,
                                  reinterpret_cast<sockaddr*>(&sender), &sender_size);
  if (size < 0 && errno == EAGAIN) return std::nullopt;
  if (size < 0) throw failure();
  return Datagram{IpAddress::of(sender), {buffer_.data(), static_cast<std::size_t>(size)}};
}

void DatagramSocket::count_drops() {
  std::array<std::uint32_t, SK_MEMINFO_VARS> memory{};
  socklen_t size = sizeof(memory);
  if (::getsockopt(socket_.get(), SOL_SOCKET, SO_MEMINFO, memory.data(), &size) != 0) return;
  dropped_ += memory[SK_MEMINFO_DROPS] - kernel_drops_;
  kernel_drops_ = memory[SK_MEMINFO_DROPS];
}

UserError DatagramSocket::failure() const {
  const std::string reason = errno_text();
  return {fmt::format("cannot listen for {}: {}", name_, reason),
          "Choose an address of this machine (`ip address`) and a free port (`ss -ulpn`)"};
}

}  // namespace ratecount::sniffer
