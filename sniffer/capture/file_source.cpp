#include "sniffer/capture/file_source.hpp"

#include <fmt/format.h>
#include <pcap/pcap.h>
#include <stdio_ext.h>

#include <algorithm>
#include <array>
#include <utility>

#include "common/error.hpp"

namespace ratecount::sniffer {
namespace {

/// Large enough to make system calls rare, small enough to stay in the processor's cache.
constexpr std::size_t kStdioBufferSize = std::size_t{128} * 1024;

/// libpcap reads only from stdio streams.
std::FILE* open_as_stream(InputFile& input, std::span<char> buffer) {
  const auto read = [](void* cookie, char* data, std::size_t size) {
    return static_cast<ssize_t>(static_cast<InputFile*>(cookie)->read({data, size}));
  };
  std::FILE* stream = fopencookie(&input, "r", {.read = read});
  if (stream == nullptr) throw std::bad_alloc();
  std::setvbuf(stream, buffer.data(), _IOFBF, buffer.size());
  __fsetlocking(stream, FSETLOCKING_BYCALLER);
  return stream;
}

UserError not_a_capture(InputFile& input) {
  const bool empty = input.peek(1).empty();
  if (!input.problem().empty()) {
    return {fmt::format("cannot read {}: {}", input.name(), input.problem()), "Copy it again"};
  }
  if (empty) return {input.name() + " is empty", "Check the command that was to write the capture"};
  return {input.name() + " is not a pcap or pcapng capture",
          "Record with tcpdump -w, or unpack it or convert it with editcap first"};
}

}  // namespace

bool looks_like_capture(InputFile& input) {
  // pcap with microseconds, with nanoseconds and as Kuznetzov modified it; pcapng.
  constexpr std::array<std::uint32_t, 4> kMagics{0xA1B2C3D4, 0xA1B23C4D, 0xA1B2CD34, 0x0A0D0D0A};
  const std::string_view start = input.peek(12);
  if (start.size() < 4) return false;
  const Bytes bytes(reinterpret_cast<const std::uint8_t*>(start.data()), start.size());
  const auto is_at = [&](std::size_t at, std::uint32_t magic) {
    return bytes.size() >= at + 4 && (little32(bytes, at) == magic || big32(bytes, at) == magic);
  };
  // pcapng's first bytes are line ends, as a text could have; its byte-order mark settles it.
  if (is_at(0, kMagics.back())) return is_at(8, 0x1A2B3C4D);
  return std::ranges::any_of(kMagics, [&](std::uint32_t magic) { return is_at(0, magic); });
}

FileSource::FileSource(InputFile input) : input_(std::move(input)), buffer_(kStdioBufferSize) {
  if (!looks_like_capture(input_)) throw not_a_capture(input_);
  std::array<char, PCAP_ERRBUF_SIZE> reason{};
  std::FILE* stream = open_as_stream(input_, buffer_);
  handle_.reset(pcap_fopen_offline(stream, reason.data()));
  if (!handle_) {
    std::fclose(stream);
    throw UserError(fmt::format("cannot read the capture {}: {}", input_.name(), reason.data()),
                    "Copy it again, or repair it with pcapfix");
  }
  const int number = pcap_datalink(handle_.get());
  const auto link = link_type(number);
  if (!link) {
    throw UserError(fmt::format("{} has the link type {}, which holds no 802.11 frames", input_.name(),
                                describe_link_type(number)),
                    "Capture on a monitor interface: `iw phy phy0 interface add mon0 type monitor && "
                    "ip link set mon0 up && tcpdump -i mon0 -w FILE`");
  }
  link_ = *link;
  filter_ = FrameFilter(FrameFilter::InDoubt::hold);
}

bool FileSource::next(Probe& probe) {
  Heard heard = next_heard(probe);
  while (heard == Heard::other_frame) heard = next_heard(probe);
  return heard == Heard::probe;
}

FileSource::Heard FileSource::next_heard(Probe& probe) {
  const Heard heard = next_used(probe);
  if (heard == Heard::end) {
    if (!std::exchange(finished_, true)) warn_of_reception();
    return heard;
  }
  last_heard_ = probe.time;
  after_gap_ = std::exchange(spells_passed_, filter_.unreadable_spells()) != filter_.unreadable_spells();
  return heard;
}

FileSource::Heard FileSource::next_used(Probe& probe) {
  constexpr Duration kBetweenOtherFrames = std::chrono::seconds{20};
  while (!filter_.release(probe)) {
    const auto verdict = next_frame(probe);
    if (!verdict) {
      filter_.finish();
      return filter_.release(probe) ? Heard::probe : Heard::end;
    }
    if (filter_.accept(*verdict, probe)) break;
    const bool readable = reception() == Reception::sound || reception() == Reception::wrong_checksums;
    if (*verdict == Verdict::other_type && readable &&
        std::chrono::abs(probe.time - last_heard_) >= kBetweenOtherFrames)
      return Heard::other_frame;
  }
  return Heard::probe;
}

void FileSource::warn_of_reception() {
  const auto add = [this](const std::string& text) { warning_ += (warning_.empty() ? "" : ". ") + text; };
  if (counts().unverified > 0) {
    add(
        fmt::format("{}: nearly every checksum is wrong, as some drivers and anonymisers leave them, so {} "
                    "probe requests that are otherwise sound were counted without that check",
                    input_.name(), counts().unverified));
  }
  if (filter_.unreadable_spells() > 0) {
    add(fmt::format(
        "{}: in all or part of it, nearly every frame or probe request is unreadable ({} of its {} frames), "
        "so that time has no data. Capture with another adapter or driver, and keep whole frames "
        "(tcpdump -s 0)",
        input_.name(), counts().damaged(), counts().frames()));
  }
}

std::optional<Verdict> FileSource::next_frame(Probe& probe) {
  if (ended_) return std::nullopt;
  pcap_pkthdr* header = nullptr;
  const std::uint8_t* data = nullptr;
  if (const int result = pcap_next_ex(handle_.get(), &header, &data); result != 1) {
    note_end(result == PCAP_ERROR);
    return std::nullopt;
  }
  ++frames_read_;
  return decode_captured(link_, *header, data, probe);
}

void FileSource::note_end(bool failed) {
  ended_ = true;
  if (!failed && input_.problem().empty()) return;
  const std::string reason = input_.problem().empty() ? pcap_geterr(handle_.get()) : input_.problem();
  if (reason.find("different from the") != std::string::npos) {
    throw UserError(
        fmt::format("{} mixes interfaces that libpcap cannot read together: {}", input_.name(), reason),
        "Keep one interface with `tshark -r FILE -Y 'frame.interface_id == 0' -F pcap -w one.pcap`");
  }
  warning_ = fmt::format("{} is cut short or damaged ({}); the {} frames before that point were read",
                         input_.name(), reason, frames_read_);
}

}  // namespace ratecount::sniffer
