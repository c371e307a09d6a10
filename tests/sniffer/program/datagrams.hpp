#pragma once

// Datagrams as access points in sniffer mode send them.

#include <arpa/inet.h>
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/sniffer/frames.hpp"
#include "tests/support/system_calls.hpp"

namespace ratecount::test {

inline std::string peek_version2(const std::string& frame, int signal, int channel, int mhz, int flags = 0) {
  return hex(fmt::format("00ffabcd 02 00000037 00000006 0000 {:04x} {:08x} 00000000 00000000 3202 {:02x}a0 "
                         "0000000000000000 {:04x} 0000 {:02x}00 0102030405060708",
                         channel, mhz, signal & 0xFF, frame.size(), flags)) +
         frame;
}

inline std::string peek_without_magic(const std::string& frame, int signal, int channel, int flags = 0) {
  return hex(fmt::format("{:02x}a0 {:04x} 0000 {:02x}00 0102030405060708 02 {:02x} 3202", signal & 0xFF,
                         frame.size(), flags, channel)) +
         frame;
}

/// Both addresses are loopback ones, of which 127.0.0.0/8 has plenty.
inline void send_datagram(const std::string& from, std::uint16_t port, const std::string& datagram,
                          const char* to = "127.0.0.1") {
  const Descriptor sender = opened(socket(AF_INET, SOCK_DGRAM, 0), "socket");
  const sockaddr_in source{.sin_family = AF_INET, .sin_addr = {inet_addr(from.c_str())}};
  const sockaddr_in target{.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {inet_addr(to)}};
  ASSERT_EQ(bind(sender.get(), reinterpret_cast<const sockaddr*>(&source), sizeof source), 0);
  ASSERT_EQ(sendto(sender.get(), datagram.data(), datagram.size(), 0,
                   reinterpret_cast<const sockaddr*>(&target), sizeof target),
            std::ssize(datagram));
}

}  // namespace ratecount::test
