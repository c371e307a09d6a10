#pragma once

#include <fmt/format.h>

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "processor/config/config.hpp"
#include "processor/counting/site.hpp"
#include "processor/outputs/bacnet/device.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::test {

inline constexpr std::string_view kBacnetHead = R"(site = "campus"
[bacnet]
listen = "127.0.0.2:47808"
device = 1001
)";

inline constexpr std::string_view kBacnetPlaces = R"(
[[area]]
name = "lab"
bacnet_base = 0
capacity = 20
floor_area = 50
litres_per_person = 7
litres_per_square_metre = 0.7
[[area]]
name = "hall"
bacnet_base = 10
[[group]]
name = "floor"
bacnet_base = 20
areas = ["lab", "hall"]
[[trigger]]
name = "fan"
area = "lab"
bacnet_instance = 100
when_missing = "low"
level = [{name = "low", on = 3}, {name = "high", on = 10}]
)";

inline Config bacnet_config(std::string_view rest) {
  return parse_config(std::string(kBacnetHead) += rest, "site.toml", ConfigUse::plugin);
}

inline bacnet::PointTable points_of(const Config& config) {
  return {config.bacnet.value(), config.counting, config.triggers};
}

inline bacnet::Bytes from_hex(std::string_view text) {
  std::string digits(text);
  std::erase(digits, ' ');
  bacnet::Bytes bytes;
  for (std::size_t at = 0; at < digits.size(); at += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(digits.substr(at, 2), nullptr, 16)));
  }
  return bytes;
}

inline std::string to_hex(bacnet::ByteView bytes) {
  std::string text;
  for (const std::uint8_t byte : bytes) text += fmt::format("{:02x}", byte);
  return text;
}

/// The same digits without spaces.
inline std::string hex(std::string_view text) { return to_hex(from_hex(text)); }

/// Values that a test sets by hand.
struct ExamplePresent {
  explicit ExamplePresent(const Config& config) {
    const Site site(config.counting);
    for (const auto& [place, base] : config.bacnet->bases) full_rooms[place] = site.full_room(place).value();
  }

  std::map<std::string, Count> full_rooms;
  std::map<std::string, Result> places;
  std::map<std::string, std::optional<std::size_t>> levels;

  Result& count(const std::string& place, double people) {
    const Count count{.people = people,
                      .people_low = people / 2,
                      .people_high = people + 4,
                      .occupied = people > 0,
                      .capacity_use = 5 * people,
                      .ventilation = 35 + 7 * people};
    return places[place] = {.area = place, .status = Status::ok, .count = count};
  }

  bacnet::PresentSource source() {
    return {[this](const std::string& place) { return places.contains(place) ? &places.at(place) : nullptr; },
            [this](const std::string& trigger) { return levels[trigger]; },
            [this](const std::string& place) { return full_rooms.at(place); }};
  }
};

/// A device without sockets, and a client of it.
struct ExampleDevice {
  static constexpr bacnet::UdpAddress kClient{0x7F000003, 47808};
  static constexpr bacnet::UdpAddress kBroadcast{0x7FFFFFFF, 47808};
  using Messages = std::vector<std::string>;

  explicit ExampleDevice(std::string_view rest = kBacnetPlaces)
      : config(bacnet_config(rest)), device(config.bacnet.value(), points_of(config), kBroadcast) {}

  void count(double people) {
    present.count("lab", people);
    device.update(present.source());
  }

  /// Takes what follows the link header's length. Each result reads "ADDRESS:PORT BYTES".
  Messages send(int function, std::string_view body, bacnet::UdpAddress sender = kClient) {
    const std::string datagram = fmt::format("81{:02x}{:04x}{}", function, 4 + from_hex(body).size(), body);
    return described(device.receive(sender, from_hex(datagram), now));
  }

  /// Takes and returns application messages.
  Messages ask(std::string_view apdu) { return apdus(send(0x0a, fmt::format("0100{}", apdu))); }

  Messages wait(Duration time) { return apdus(described(device.poll(now += time))); }

  static Messages described(const std::vector<bacnet::Datagram>& datagrams) {
    Messages messages;
    for (const auto& [to, bytes] : datagrams)
      messages.push_back(format_udp_address(to) + " " + to_hex(bytes));
    return messages;
  }

  static Messages apdus(Messages messages) {
    for (std::string& message : messages) message.erase(0, message.find(' ') + 13);
    return messages;
  }

  Config config;
  ExamplePresent present{config};
  bacnet::BacnetDevice device;
  Duration now{};
};

}  // namespace ratecount::test
