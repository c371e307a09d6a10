#include "sniffer/sources/datagram_source.hpp"

#include <fmt/format.h>

#include <array>
#include <deque>
#include <map>
#include <optional>
#include <utility>

#include "common/clock.hpp"
#include "common/log.hpp"
#include "sniffer/decode/remote.hpp"
#include "sniffer/sources/datagram_socket.hpp"

namespace ratecount::sniffer {
namespace {

struct FormatFacts {
  const char* name;
  std::uint16_t default_port;
  Verdict (*decode)(Bytes, Probe&);
  const char* how_to_send;
  bool has_keepalives = false;  ///< They come whether or not the radio listens.
};

/// In the order of DatagramFormat.
constexpr std::array<FormatFacts, 3> kFormatFacts{{
    {"TZSP", 37008, decode_tzsp,
     "RouterOS streams 802.11 frames only while `/interface wireless sniffer sniff wlan1` runs, or "
     "`/interface/wifi/sniffer` on Wi-Fi 6 devices; `/tool sniffer` sends Ethernet, which is of no use",
     true},
    {"Aruba's stream", 5555, decode_aruba,
     "Start the access point's raw packet capture towards this machine, in format 6 (radiotap), 5 or 4 "
     "(PPI)"},
    {"Cisco's stream", 5000, decode_cisco,
     "Put the access point into sniffer mode, with this machine as its server. The datagrams may come from "
     "its controller's address"},
}};

class DatagramSource;

/// What the sources of one endpoint share.
struct SharedEndpoint {
  const FormatFacts* format;
  DatagramSocket socket;
  std::map<IpAddress, DatagramSource*> sources;  ///< By sender.
  std::optional<IpAddress> last_refused;
  std::uint64_t refused = 0;
  std::uint64_t refused_at_next_warning = 1;
};

/// The frames of one sender.
class DatagramSource final : public LiveSource {
 public:
  DatagramSource(std::shared_ptr<SharedEndpoint> endpoint, const IpAddress& sender)
      : endpoint_(std::move(endpoint)), sender_(sender), reads_socket_(endpoint_->sources.empty()) {
    endpoint_->sources[sender_] = this;
  }
  ~DatagramSource() override { endpoint_->sources.erase(sender_); }

  std::string name() const override { return socket().name() + " from " + sender_.text(); }
  std::string description() const override { return endpoint_->format->name; }
  std::string format_remedy() const override { return endpoint_->format->how_to_send; }
  std::string no_probes_remedy() const override {
    return endpoint_->format->has_keepalives ? format_remedy() : "";
  }
  int descriptor() const override { return reads_socket_ ? socket().descriptor() : -1; }
  /// The kernel does not say whose datagrams it dropped, so every sender may have lost some.
  std::uint64_t missed() const override { return socket().dropped(); }

  void open() override {
    if (socket().descriptor() < 0) socket().open();
  }

  void close() override {
    if (reads_socket_) socket().close();
  }

  bool next(Probe& probe) override {
    if (socket().descriptor() < 0)
      throw UserError(name() + " has been closed", "See the message before this");
    // The socket is read once in each poll, so that a flood cannot hold up heartbeats and signals.
    if (reads_socket_ && !std::exchange(has_read_, true)) read_socket();
    if (waiting_.empty()) return has_read_ = false;
    current_ = std::move(waiting_.front());
    waiting_.pop_front();
    probe = current_.borrow();
    return true;
  }

  bool check_alive() override {
    if (reads_socket_) socket().count_drops();
    return false;
  }

  std::string silence_remedy() const override {
    const auto& refused = endpoint_->last_refused;
    return fmt::format(
        "{}Let the datagrams through the firewall. {}",
        refused ? "Datagrams from " + refused->text() + " were dropped, since no --sender names it. " : "",
        endpoint_->format->how_to_send);
  }

 private:
  DatagramSocket& socket() const { return endpoint_->socket; }

  void read_socket() {
    // Fewer than one poll takes from a source, so no sender's probes pile up.
    for (int left = kProbesPerPoll / 2; left > 0; --left) {
      const auto datagram = socket().receive();
      if (!datagram) return;
      const auto source = endpoint_->sources.find(datagram->sender);
      if (source == endpoint_->sources.end()) {
        refuse(datagram->sender);
      } else {
        source->second->take(datagram->bytes);
      }
    }
  }

  void take(Bytes datagram) {
    Probe probe{.time = system_time()};
    if (filter_.accept(endpoint_->format->decode(datagram, probe), probe)) waiting_.emplace_back(probe);
  }

  /// Logs the 1st, the 10th, the 100th and so on.
  void refuse(const IpAddress& sender) {
    endpoint_->last_refused = sender;
    if (++endpoint_->refused < endpoint_->refused_at_next_warning) return;
    endpoint_->refused_at_next_warning *= 10;
    log_warning(
        "{} dropped a datagram from {}, which is not a configured sender ({} dropped so far). If that is "
        "your access point, add it with --sender.",
        socket().name(), sender.text(), endpoint_->refused);
  }

  std::shared_ptr<SharedEndpoint> endpoint_;
  IpAddress sender_;
  bool reads_socket_;
  bool has_read_ = false;
  std::deque<StoredProbe> waiting_;
  StoredProbe current_;
};

}  // namespace

std::vector<std::unique_ptr<LiveSource>> make_datagram_sources(const DatagramEndpoint& endpoint,
                                                               const std::vector<IpAddress>& senders) {
  const FormatFacts& format = kFormatFacts.at(static_cast<std::size_t>(endpoint.format));
  const auto shared = std::make_shared<SharedEndpoint>(
      SharedEndpoint{&format, DatagramSocket(endpoint.address, format.default_port, format.name)});
  std::vector<std::unique_ptr<LiveSource>> sources;
  sources.reserve(senders.size());
  for (const IpAddress& sender : senders) sources.push_back(std::make_unique<DatagramSource>(shared, sender));
  return sources;
}

}  // namespace ratecount::sniffer
