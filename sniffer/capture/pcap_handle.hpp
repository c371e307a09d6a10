#pragma once

#include <memory>
#include <string>

#include "sniffer/decode/frame.hpp"

struct pcap;
struct pcap_pkthdr;

namespace ratecount::sniffer {

struct PcapClose {
  void operator()(pcap* handle) const;
};

using PcapHandle = std::unique_ptr<pcap, PcapClose>;

/// A link type in words, such as "Ethernet (EN10MB)".
std::string describe_link_type(int number);

/// decode_packet() for a packet from libpcap, with its time. An impossible time makes it malformed.
Verdict decode_captured(LinkType link, const pcap_pkthdr& header, const std::uint8_t* data, Probe& probe);

}  // namespace ratecount::sniffer
