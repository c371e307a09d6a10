#include <fmt/format.h>
#include <net/if.h>
#include <pcap/pcap.h>

#include <algorithm>
#include <array>
#include <utility>

#include "common/error.hpp"
#include "sniffer/capture/pcap_handle.hpp"
#include "sniffer/sources/interfaces.hpp"
#include "sniffer/sources/live_source.hpp"

namespace ratecount::sniffer {
namespace {

/// The kernel's ring has a slot of the snapshot length for each frame, and counts as resident memory.
struct Ring {
  int snapshot_bytes;
  int total_bytes;
};

constexpr Ring kProbeRing{.snapshot_bytes = 896, .total_bytes = 256 * 1024};
constexpr Ring kSampleRing{.snapshot_bytes = 192, .total_bytes = 16 * 1024};

UserError activation_error(const std::string& name, int status, const char* detail) {
  if (status == PCAP_ERROR_PERM_DENIED) {
    std::error_code unknown;
    return {fmt::format("no permission to capture on {}", name),
            "Run it as root, or grant that once with `sudo setcap cap_net_raw=ep " +
                std::filesystem::read_symlink("/proc/self/exe", unknown).string() + "`"};
  }
  if (status == PCAP_ERROR_IFACE_NOT_UP) {
    return {
        fmt::format("the interface {} is down", name),
        fmt::format("Run `ip link set {} up` as root, after `rfkill unblock wifi` if it is blocked", name)};
  }
  return {fmt::format("cannot capture on {}: {}", name, *detail != 0 ? detail : pcap_statustostr(status)),
          monitor_remedy(list_interfaces())};
}

PcapHandle open_interface(const std::string& name, Ring ring) {
  if (name != "any" && if_nametoindex(name.c_str()) == 0) {
    throw UserError(fmt::format("there is no interface {}", name), monitor_remedy(list_interfaces()));
  }
  std::array<char, PCAP_ERRBUF_SIZE> reason{};
  PcapHandle handle(pcap_create(name.c_str(), reason.data()));
  if (!handle) throw activation_error(name, PCAP_ERROR, reason.data());
  pcap_set_snaplen(handle.get(), ring.snapshot_bytes);
  pcap_set_buffer_size(handle.get(), ring.total_bytes);
  pcap_set_immediate_mode(handle.get(), 1);
  if (const int status = pcap_activate(handle.get()); status < 0) {
    throw activation_error(name, status, pcap_geterr(handle.get()));
  }
  if (pcap_setnonblock(handle.get(), 1, reason.data()) != 0)
    throw activation_error(name, PCAP_ERROR, reason.data());
  return handle;
}

bool pass_only_probes(pcap* handle) {
  bpf_program program{};
  if (pcap_compile(handle, &program, "type mgt subtype probe-req", 1, PCAP_NETMASK_UNKNOWN) != 0)
    return false;
  const bool installed = pcap_setfilter(handle, &program) == 0;
  pcap_freecode(&program);
  return installed;
}

/// Probes come through a kernel filter. A second, tiny ring takes a sample of all frames, which tells an
/// empty room from a deaf radio. It fills at once, and from then on the kernel copies nothing into it.
class InterfaceSource final : public LiveSource {
 public:
  explicit InterfaceSource(std::string name) : name_(std::move(name)) {}

  std::string name() const override { return name_; }
  std::string description() const override {
    return fmt::format("a monitor interface, {}, link type {}", describe_adapter(name_),
                       describe_link_type(static_cast<int>(link_)));
  }
  int descriptor() const override { return pcap_get_selectable_fd(probes_.get()); }
  std::optional<Duration> patience() const override { return kShortPatience; }
  std::uint64_t missed() const override { return missed_; }

  void open() override {
    probes_ = open_interface(name_, kProbeRing);
    const int number = pcap_datalink(probes_.get());
    const auto link = link_type(number);
    if (!link) {
      throw UserError(fmt::format("the interface {} has the link type {}, which holds no 802.11 frames",
                                  name_, describe_link_type(number)),
                      monitor_remedy(list_interfaces()));
    }
    link_ = *link;
    if (!pass_only_probes(probes_.get()))
      throw activation_error(name_, PCAP_ERROR, pcap_geterr(probes_.get()));
    sample_ = open_interface(name_, kSampleRing);
    kernel_drops_ = 0;
  }

  void close() override {
    probes_.reset();
    sample_.reset();
  }

  bool next(Probe& probe) override {
    while (const auto verdict = read(probes_.get(), probe)) {
      if (filter_.accept(*verdict, probe)) return true;
    }
    return false;
  }

  bool check_alive() override {
    if (pcap_stat stats{}; pcap_stats(probes_.get(), &stats) == 0) {
      missed_ += stats.ps_drop - std::exchange(kernel_drops_, stats.ps_drop);
    }
    // libpcap reports nothing while an interface is down.
    if (const auto all = list_interfaces(); std::ranges::any_of(
            all, [&](const Interface& interface) { return interface.name == name_ && !interface.up; })) {
      throw activation_error(name_, PCAP_ERROR_IFACE_NOT_UP, "");
    }
    int readable = 0;
    int unreadable = 0;
    Probe unused;
    for (int left = kSampleRing.total_bytes / kSampleRing.snapshot_bytes; left > 0; --left) {
      const auto verdict = read(sample_.get(), unused);
      if (!verdict) break;
      if (verdict == Verdict::other_type) ++readable;
      if (verdict == Verdict::garbled || verdict == Verdict::malformed) ++unreadable;
    }
    return readable > unreadable;
  }

  std::string silence_remedy() const override {
    return fmt::format(
        "Tune it to a channel in use with `iw dev {} set channel 6`, or reload its driver: some adapters "
        "offer a monitor mode that hears nothing. Where no network is in range, use --deaf-after",
        name_);
  }

 private:
  std::optional<Verdict> read(pcap* handle, Probe& probe) const {
    pcap_pkthdr* header = nullptr;
    const std::uint8_t* data = nullptr;
    const int result = pcap_next_ex(handle, &header, &data);
    if (result < 0) {
      throw UserError(fmt::format("the capture on {} failed: {}", name_, pcap_geterr(handle)),
                      "Check the adapter with `dmesg`");
    }
    return result == 1 ? std::optional(decode_captured(link_, *header, data, probe)) : std::nullopt;
  }

  std::string name_;
  PcapHandle probes_;
  PcapHandle sample_;
  LinkType link_{};
  unsigned kernel_drops_ = 0;  ///< By the open handle.
  std::uint64_t missed_ = 0;
};

}  // namespace

std::unique_ptr<LiveSource> make_interface_source(std::string interface) {
  return std::make_unique<InterfaceSource>(std::move(interface));
}

}  // namespace ratecount::sniffer
