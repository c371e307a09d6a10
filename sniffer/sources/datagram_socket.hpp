#pragma once

#include <netdb.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/descriptor.hpp"
#include "common/error.hpp"
#include "sniffer/decode/bytes.hpp"
#include "sniffer/sources/ip_address.hpp"

namespace ratecount::sniffer {

/// A UDP socket that only receives, and never blocks.
class DatagramSocket {
 public:
  struct Datagram {
    IpAddress sender;
    Bytes bytes;  ///< Valid until the next receive().
  };

  /// `endpoint` is a local "ADDRESS" or "ADDRESS:PORT", and `content` says in messages what is expected
  /// there. Throws UserError if the endpoint is neither.
  DatagramSocket(const std::string& endpoint, std::uint16_t default_port, const std::string& content);

  /// Such as "TZSP at 192.168.88.2".
  const std::string& name() const { return name_; }
  /// -1 while it is closed.
  int descriptor() const { return socket_.get(); }

  /// Throws UserError.
  void open();
  void close() { socket_ = Descriptor(); }
  /// Nothing if no datagram is waiting. Throws UserError.
  std::optional<Datagram> receive();

  /// Asks the kernel how many datagrams it has dropped, for dropped().
  void count_drops();
  std::uint64_t dropped() const { return dropped_; }

 private:
  UserError failure() const;

  std::string name_;
  std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> address_{nullptr, freeaddrinfo};
  Descriptor socket_;
  std::vector<std::uint8_t> buffer_;
  std::uint32_t kernel_drops_ = 0;  ///< By the open socket.
  std::uint64_t dropped_ = 0;
};

}  // namespace ratecount::sniffer
