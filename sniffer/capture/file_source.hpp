#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "sniffer/capture/input_file.hpp"
#include "sniffer/capture/pcap_handle.hpp"
#include "sniffer/capture/source.hpp"

namespace ratecount::sniffer {

/// Whether the content starts as pcap or pcapng does. It consumes nothing, so it works on pipes too.
bool looks_like_capture(InputFile& input);

/// The probes of a pcap or pcapng capture, gzipped or not.
class FileSource final : public Source {
 public:
  /// Throws UserError unless the input is a capture of 802.11 frames.
  explicit FileSource(InputFile input);
  /// "-" is standard input.
  explicit FileSource(const std::filesystem::path& path) : FileSource(InputFile(path)) {}

  enum class Heard : std::uint8_t { probe, other_frame, end };

  bool next(Probe& probe) override;
  /// Like next(), but while there is no probe it also stops, now and then, at a sound frame of another type.
  /// Only the time is set then.
  Heard next_heard(Probe& probe);

  /// True if the capture was unreadable just before what next_heard() gave last.
  bool after_gap() const { return after_gap_; }

  /// In place of next(): reads one frame of any type, for a caller with its own filter. Nothing at the end.
  std::optional<Verdict> next_frame(Probe& probe);

  LinkType link() const { return link_; }
  /// Its name and progress.
  const InputFile& input() const { return input_; }
  /// After the end: sentences for the user if the capture was cut short or damaged, or else empty.
  const std::string& warning() const { return warning_; }

 private:
  void note_end(bool failed);
  Heard next_used(Probe& probe);
  void warn_of_reception();

  InputFile input_;
  std::vector<char> buffer_;
  PcapHandle handle_;
  LinkType link_{};
  std::uint64_t frames_read_ = 0;
  std::uint64_t spells_passed_ = 0;
  Time last_heard_;
  bool after_gap_ = false;
  bool ended_ = false;     ///< The last frame has been read.
  bool finished_ = false;  ///< Heard::end has been given.
  std::string warning_;
};

}  // namespace ratecount::sniffer
