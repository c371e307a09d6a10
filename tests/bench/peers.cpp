#include <fmt/format.h>
#include <pcap/pcap.h>
#include <tins/dot11/dot11_probe.h>
#include <tins/radiotap.h>
#include <tins/sniffer.h>

#include <future>

#include "common/clock.hpp"
#include "common/mqtt/session.hpp"
#include "tests/bench/jobs.hpp"
#include "tests/bench/light_client.hpp"

namespace ratecount::bench {

void read_with_libpcap(const Arguments& file) {
  std::string error(PCAP_ERRBUF_SIZE, '\0');
  pcap_t* capture = pcap_open_offline(file.at(0).c_str(), error.data());
  if (capture == nullptr) throw std::runtime_error(error.c_str());
  pcap_pkthdr* header = nullptr;
  const u_char* data = nullptr;
  long frames = 0;
  while (pcap_next_ex(capture, &header, &data) == 1) ++frames;
  pcap_close(capture);
  fmt::print("{}\n", frames);
}

void decode_with_libtins(const Arguments& file) {
  long frames = 0;
  Tins::FileSniffer(file.at(0)).sniff_loop([&frames](const Tins::PDU& packet) {
    frames += packet.find_pdu<Tins::Dot11ProbeRequest>() != nullptr ? 1 : 0;
    return true;
  });
  fmt::print("{}\n", frames);
}

void discard_replay(const Arguments& arguments) {
  std::promise<void> ended;
  MqttSession session(
      {.urls = {arguments.at(0)}}, {.subscriptions = {"ratecount/+/probes/+"}},
      {.on_message =
           [&ended](const IncomingMessage& message) {
             if (message.payload.substr(0, 400).find("\"end\":true") != std::string_view::npos)
               ended.set_value();
           },
       .on_connected = [](const Connected&) { std::fputs("listening on\n", stderr); }});
  session.start();
  ended.get_future().wait();
  std::fputs("ended\n", stderr);
}

void unrelated_traffic(const Arguments& arguments) {
  constexpr long kUnderWay = 200;
  const std::string payload(200, 'x');
  const Duration length = from_seconds(std::stod(arguments.at(1)));
  LightClient client(arguments.at(0));
  client.subscribe("unrelated");
  for (const Time end = system_time() + length; system_time() < end; client.turn()) {
    while (client.published - client.received < kUnderWay) client.publish("unrelated", payload, 0);
  }
  fmt::print("{}\n", static_cast<double>(client.received) / to_seconds(length));
}

}  // namespace ratecount::bench
