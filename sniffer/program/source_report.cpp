#include "sniffer/program/source_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ratecount::sniffer {
namespace {

std::string share_of(std::uint64_t part, std::uint64_t whole) {
  return whole == 0 ? "0%"
                    : fmt::format("{:.1f}%", 100 * static_cast<double>(part) / static_cast<double>(whole));
}

const char* reception_text(const FrameCounts& counts, Reception reception) {
  if (counts.frames() == 0) return "no frame to judge by";
  switch (reception) {
    case Reception::sound:
      return "sound";
    case Reception::doubtful:
      return "doubtful: the few probe requests were damaged";
    case Reception::wrong_checksums:
      return "nearly every checksum is wrong; counted without that check";
    case Reception::unreadable:
      break;
  }
  return "unreadable: this source cannot count";
}

}  // namespace

void SourceReport::add(const Record& record) {
  constexpr std::size_t kMostPseudonyms = 1'000'000;
  ++records_;
  if (record.local) ++random_;
  if (record.kind != 0) ++with_kind_;
  ++by_signal_.at(static_cast<std::size_t>(-record.signal));
  if (record.mhz != 0) frequencies_.insert(record.mhz);
  if (pseudonyms_.size() < kMostPseudonyms) pseudonyms_.insert(record.id);
}

std::string SourceReport::text(const FrameCounts& counts, Reception reception, std::uint64_t missed) const {
  std::string lines;
  const auto line = [&](std::string_view label, const std::string& value) {
    lines += fmt::format("  {:<15} {}\n", label, value);
  };
  line("reception", reception_text(counts, reception));
  line("frames",
       fmt::format("{} read, {} damaged, {} sent by the radio itself, {} dropped by the kernel",
                   counts.frames(), share_of(counts.damaged(), counts.frames()), counts.own, missed));
  line("probe requests", fmt::format("{} from {} addresses", records_, pseudonyms_.size()));
  if (records_ == 0) return lines;
  line("random address", share_of(random_, records_) + " of them");
  line("capabilities", "in " + share_of(with_kind_, records_));
  line("signal", signal_range());
  line("frequency",
       frequencies_.empty() ? "not given" : fmt::format("{} MHz", fmt::join(frequencies_, ", ")));
  return lines;
}

std::string SourceReport::signal_range() const {
  const std::uint64_t known = records_ - by_signal_[0];
  if (known == 0) return "not given";
  const auto signal_at = [this](std::uint64_t rank) {  // Rank 0 is the strongest.
    std::size_t level = 1;
    for (; rank >= by_signal_.at(level); ++level) rank -= by_signal_.at(level);
    return -static_cast<int>(level);
  };
  return fmt::format("{} to {} dBm, median {}; missing in {}", signal_at(known - 1), signal_at(0),
                     signal_at(known / 2), share_of(by_signal_[0], records_));
}

}  // namespace ratecount::sniffer
