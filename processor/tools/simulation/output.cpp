#include "processor/tools/simulation/output.hpp"

#include <fmt/format.h>

#include <ostream>
#include <stdexcept>
#include <string>

#include "common/time_text.hpp"
#include "processor/tools/simulation/simulator.hpp"
#include "processor/tools/simulation/truth.hpp"

namespace ratecount::tools {
namespace {

/// Appends little-endian numbers of one width. libpcap would write the machine's own byte order.
template <std::size_t Bytes, class... Numbers>
void put(std::string& out, Numbers... numbers) {
  for (const std::uint64_t number : {static_cast<std::uint64_t>(numbers)...}) {
    for (std::size_t byte = 0; byte < Bytes; ++byte) out += static_cast<char>(number >> (8 * byte));
  }
}

std::string pcap_file_header() {
  constexpr unsigned kMagic = 0xA1B2C3D4, kSnapshotLength = 65535, kRadiotapLink = 127;
  std::string out;
  put<4>(out, kMagic);
  put<2>(out, 2, 4);  // The version.
  put<4>(out, 0, 0, kSnapshotLength, kRadiotapLink);
  return out;
}

void put_packet(std::string& out, const sniffer::Probe& probe) {
  constexpr unsigned kRadiotapBytes = 13, kChannelAndSignal = 0x28, kTwoGigahertzCck = 0xA0;
  constexpr unsigned kHeaderBytes = 24, kProbeRequest = 0x40;
  constexpr std::uint64_t kBroadcast = 0xFFFF'FFFF'FFFF;
  const std::int64_t microseconds = probe.time.time_since_epoch().count();
  const std::size_t size = kRadiotapBytes + kHeaderBytes + probe.elements.size();
  put<4>(out, microseconds / 1'000'000, microseconds % 1'000'000, size, size);

  put<2>(out, 0, kRadiotapBytes);
  put<4>(out, kChannelAndSignal);
  put<2>(out, probe.mhz, kTwoGigahertzCck);
  put<1>(out, static_cast<std::uint8_t>(probe.signal));

  put<2>(out, kProbeRequest, 0);
  put<6>(out, kBroadcast);
  out.append(reinterpret_cast<const char*>(probe.address.data()), probe.address.size());
  put<6>(out, kBroadcast);
  put<2>(out, probe.sequence * 16);
  out.append(reinterpret_cast<const char*>(probe.elements.data()), probe.elements.size());
}

}  // namespace

std::uint64_t write_simulated_captures(const Scenario& scenario, std::span<std::ostream* const> streams) {
  if (streams.size() != scenario.sensors.size()) throw std::invalid_argument("each sensor needs one stream");
  Simulator simulator(scenario);
  for (std::ostream* const stream : streams) *stream << pcap_file_header();
  std::uint64_t frames = 0;
  std::string packet;
  while (const std::optional<SimulatedFrame> frame = simulator.next()) {
    packet.clear();
    put_packet(packet, frame->probe);
    if (!(*streams[frame->sensor] << packet)) break;
    ++frames;
  }
  return frames;
}

void write_true_counts(const Scenario& scenario, std::ostream& stream) {
  check_scenario(scenario);
  stream << "time,people,devices\n";
  for_each_true_count(scenario, [&](Time time, const TrueCount& count) {
    stream << fmt::format("{},{},{}\n", format_time(time), count.people, count.devices);
  });
  stream << format_time(scenario.end()) << ",,\n";
}

}  // namespace ratecount::tools
