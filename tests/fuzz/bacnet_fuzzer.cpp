#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "tests/outputs/bacnet/example_device.hpp"

namespace {

using namespace ratecount::bacnet;

void check(const std::vector<Datagram>& datagrams) {
  for (const auto& [to, bytes] : datagrams) {
    const std::optional<LinkMessage> link = read_link_message(to, bytes);
    if (!link || !to.is_loopback()) std::abort();
    if (link->function == LinkFunction::unicast && !read_network_message(*link)) std::abort();
  }
}

}  // namespace

/// The input is a run of datagrams, each after a byte with its length, where 255 takes all the rest.
/// Each is counted once, and whatever the device sends is framed well, fits and stays on loopback.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ratecount::test;
  static const ratecount::Config config = bacnet_config("bbmd = \"127.0.0.3\"" + std::string(kBacnetPlaces));
  static const PointTable points = points_of(config);
  BacnetDevice device(config.bacnet.value(), points, ExampleDevice::kBroadcast);
  static const ExamplePresent kUnknown(config);
  ExamplePresent present = kUnknown;
  ratecount::Duration now{};
  std::uint64_t datagrams = 0;
  for (PduReader in({data, size}); !in.finished(); ++datagrams) {
    const std::size_t length = in.byte();
    check(device.poll(now += std::chrono::seconds{length % 5}));
    const ByteView datagram = in.take(length == 255 ? in.rest().size() : std::min(length, in.rest().size()));
    check(device.receive(ExampleDevice::kClient, Bytes(datagram.begin(), datagram.end()), now));
    present.count("lab", static_cast<double>(length));
    device.update(present.source());
  }
  check(device.stop(now));
  const BacnetCounters& counted = device.counters();
  if (counted.answered + counted.refused + counted.malformed + counted.ignored != datagrams) std::abort();
  return 0;
}
