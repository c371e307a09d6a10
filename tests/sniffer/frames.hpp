#pragma once

// Frames and captures built from literal bytes.

#include <string>
#include <string_view>
#include <vector>

#include "sniffer/decode/address_text.hpp"
#include "sniffer/decode/checksum.hpp"
#include "sniffer/decode/frame.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::test {

using namespace std::chrono_literals;

inline constexpr MacAddress kPhone{0xDA, 0xA1, 0x19, 0x0B, 0x2C, 0x3D};
inline constexpr Time kMidnight{1'710'374'400s};  // 2024-03-14
inline constexpr Time kNoon = kMidnight + 12h;
inline constexpr std::string_view kKeyDigits =
    "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f";

/// Bytes from pairs of hexadecimal digits, which spaces may group.
inline std::string hex(std::string digits) {
  std::erase(digits, ' ');
  std::string bytes;
  for (std::size_t at = 0; at < digits.size(); at += 2) {
    bytes += static_cast<char>(16 * hex_digit(digits[at]) + hex_digit(digits[at + 1]));
  }
  return bytes;
}

inline Bytes bytes_of(const std::string& text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string little(std::uint64_t value, int size) {
  std::string bytes;
  for (; size > 0; --size, value >>= 8U) bytes += static_cast<char>(value);
  return bytes;
}

/// The SSID "home", four rates, channel 6 and one vendor element.
inline std::string usual_elements() {
  return hex("0004 686f6d65 0104 02040b16 0301 06 dd07 0050f208 001100");
}

/// With the sequence number 0x123.
inline std::string probe_frame(const MacAddress& from = kPhone,
                               const std::string& elements = usual_elements()) {
  return hex("4000 0000 ffffffffffff") + std::string(from.begin(), from.end()) + hex("ffffffffffff 3012") +
         elements;
}

inline std::string beacon_frame() {
  return hex("8000 0000 ffffffffffff 020000000001 020000000001 0000 0000000000000000 6400 0100 0000");
}

inline std::string with_checksum(const std::string& frame) {
  return frame + little(frame_checksum(bytes_of(frame)), 4);
}

/// A radiotap header with flags, 2437 MHz and a signal.
inline std::string radiotap(int signal = -52, unsigned flags = 0) {
  return hex("0000 0f00 2a000000") + little(flags, 2) + hex("8509 a000") + static_cast<char>(signal);
}

inline std::string pcap_header(int link = 127) {
  return hex("d4c3b2a1 0200 0400 00000000 00000000 ffff0000") + little(link, 4);
}

inline std::string pcap_packet(Time time, const std::string& packet) {
  const auto micros = static_cast<std::uint64_t>(time.time_since_epoch().count());
  return little(micros / 1'000'000, 4) + little(micros % 1'000'000, 4) + little(packet.size(), 4) +
         little(packet.size(), 4) + packet;
}

inline MacAddress numbered_address(unsigned number) {
  return {2,
          0,
          0,
          static_cast<std::uint8_t>(number >> 16U),
          static_cast<std::uint8_t>(number >> 8U),
          static_cast<std::uint8_t>(number)};
}

/// A capture of `count` probes from as many addresses, `gap` apart.
inline std::string capture_of(unsigned count, Duration gap = 1s, Time start = kNoon) {
  std::string capture = pcap_header();
  for (unsigned number = 0; number < count; ++number) {
    capture += pcap_packet(start + number * gap, radiotap() + probe_frame(numbered_address(number)));
  }
  return capture;
}

/// The message of the exception that `action` throws.
template <class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace ratecount::test
