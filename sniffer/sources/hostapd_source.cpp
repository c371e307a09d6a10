#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <array>
#include <charconv>
#include <utility>

#include "common/clock.hpp"
#include "common/descriptor.hpp"
#include "common/error.hpp"
#include "sniffer/decode/remote.hpp"
#include "sniffer/sources/live_source.hpp"

namespace ratecount::sniffer {
namespace {

/// Asks for hostapd's status every few seconds, which gives the channel and shows that the radio is on.
class HostapdSource final : public LiveSource {
 public:
  explicit HostapdSource(std::filesystem::path path) : path_(std::move(path)) {}
  ~HostapdSource() override { detach(); }

  std::string name() const override { return path_.string(); }
  std::string description() const override { return "hostapd's control socket"; }
  std::string no_probes_remedy() const override { return kHostapdOmissions; }
  int descriptor() const override { return socket_.get(); }
  std::optional<Duration> patience() const override { return kShortPatience; }

  void open() override {
    sockaddr_un address{.sun_family = AF_UNIX};
    const auto* generic = reinterpret_cast<const sockaddr*>(&address);
    socket_ = Descriptor(::socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    // Binding to no name gives an abstract one, which hostapd can answer and which leaves no file behind.
    if (!socket_ || ::bind(socket_.get(), generic, sizeof(sa_family_t)) != 0) throw failure();
    path_.native().copy(address.sun_path, sizeof(address.sun_path) - 1);
    if (::connect(socket_.get(), generic, sizeof(address)) != 0) throw failure();
    checks_ = 0;
    ask();
  }

  void close() override { detach(); }

  bool next(Probe& probe) override {
    while (true) {
      const ssize_t size = ::recv(socket_.get(), buffer_.data(), buffer_.size(), 0);
      if (size < 0 && errno == EAGAIN) return false;
      if (size < 0) throw failure();
      const std::string_view message(buffer_.data(), static_cast<std::size_t>(size));
      probe.time = system_time();
      if (!message.starts_with('<') && !message.starts_with("IFNAME=")) {
        read_reply(message);
      } else if (filter_.accept(decode_hostapd_event(message, frame_, probe), probe)) {
        probe.mhz = mhz_;
        return true;
      }
    }
  }

  bool check_alive() override {
    constexpr unsigned kChecksPerQuestion = 3;
    if (++checks_ % kChecksPerQuestion == 0) ask();
    return std::exchange(enabled_, false);
  }

  std::string silence_remedy() const override {
    return fmt::format("Check that the access point is enabled with `hostapd_cli -p {} -i {} status`",
                       path_.parent_path().string(), path_.filename().string());
  }

 private:
  UserError failure() const {
    const bool denied = errno == EACCES;
    const std::string reason = errno_text();
    return {fmt::format("cannot reach hostapd at {}: {}", name(), reason),
            denied
                ? "Run it as root, or as a member of hostapd's ctrl_interface_group"
                : "Start hostapd with ctrl_interface set, and find its sockets with `ls /var/run/hostapd`"};
  }

  /// hostapd drops a listener that was slow without telling it. Attaching again only renews the options.
  void ask() {
    for (const std::string_view command : {"ATTACH probe_rx_events=1", "STATUS"}) {
      if (::send(socket_.get(), command.data(), command.size(), 0) < 0 && errno != EAGAIN) throw failure();
    }
  }

  void detach() {
    constexpr std::string_view kCommand = "DETACH";
    if (socket_) ::send(socket_.get(), kCommand.data(), kCommand.size(), 0);
    socket_ = Descriptor();
  }

  void read_reply(std::string_view reply) {
    if (reply.starts_with("FAIL") || reply.starts_with("UNKNOWN COMMAND")) {
      throw UserError(fmt::format("hostapd at {} refuses to report probes", name()),
                      "Give the socket of one interface, of hostapd 2.7 or later");
    }
    if (!reply.starts_with("state=ENABLED")) return;
    enabled_ = true;
    constexpr std::string_view kFrequency = "\nfreq=";
    if (const std::size_t at = reply.find(kFrequency); at != std::string_view::npos) {
      std::from_chars(reply.data() + at + kFrequency.size(), reply.data() + reply.size(), mhz_);
    }
  }

  std::filesystem::path path_;
  Descriptor socket_;
  std::array<char, 8192> buffer_{};
  std::vector<std::uint8_t> frame_;
  unsigned checks_ = 0;
  bool enabled_ = false;
  std::uint16_t mhz_ = 0;
};

}  // namespace

std::unique_ptr<LiveSource> make_hostapd_source(std::filesystem::path socket) {
  return std::make_unique<HostapdSource>(std::move(socket));
}

}  // namespace ratecount::sniffer
