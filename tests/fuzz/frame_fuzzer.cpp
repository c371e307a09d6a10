// Every radio header and the kind's digest, and the datagrams around them.

#include <cstdlib>

#include "sniffer/decode/remote.hpp"
#include "sniffer/pseudonym/pseudonymiser.hpp"
#include "tests/support/groups.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ratecount;
  static Pseudonymiser pseudonymiser(SiteKey::parse(std::string(64, '1')));
  const Bytes packet(data, size);
  Probe probe;
  const auto check = [&](Verdict verdict) {
    if (verdict != Verdict::probe && verdict != Verdict::unverified) return;
    const bool inside =
        probe.elements.data() >= data && probe.elements.data() + probe.elements.size() <= data + size;
    if (!inside || probe.signal > 0 || probe.sequence < 0 || pseudonymiser.record(probe)->id == 0)
      std::abort();
  };
  for (const LinkType link :
       {LinkType::bare, LinkType::radiotap, LinkType::prism, LinkType::avs, LinkType::ppi}) {
    for (const std::size_t cut : {0U, 2U, 100U}) check(decode_packet(link, packet, size + cut, probe));
  }
  for (const auto decode : {decode_tzsp, decode_aruba, decode_cisco}) check(decode(packet, probe));
  return 0;
}
