#include "sniffer/capture/pcap_handle.hpp"

#include <fmt/format.h>
#include <pcap/pcap.h>

namespace ratecount::sniffer {

void PcapClose::operator()(pcap* handle) const { pcap_close(handle); }

std::string describe_link_type(int number) {
  const char* name = pcap_datalink_val_to_name(number);
  if (name == nullptr) return fmt::format("number {}", number);
  return fmt::format("{} ({})", pcap_datalink_val_to_description(number), name);
}

Verdict decode_captured(LinkType link, const pcap_pkthdr& header, const std::uint8_t* data, Probe& probe) {
  // The pcap format counts seconds in 32 bits without a sign, but libpcap reads them with one.
  constexpr std::int64_t kEndOfTime = std::int64_t{1} << 32U;
  const std::int64_t seconds = header.ts.tv_sec + (header.ts.tv_sec < 0 ? kEndOfTime : 0);
  if (seconds < 0 || seconds >= kEndOfTime || header.ts.tv_usec < 0 || header.ts.tv_usec > 1'000'000) {
    return Verdict::malformed;
  }
  probe.time = Time{std::chrono::seconds{seconds} + Duration{header.ts.tv_usec}};
  return decode_packet(link, {data, header.caplen}, header.len, probe);
}

}  // namespace ratecount::sniffer
