#pragma once

#include <cstdint>
#include <vector>

#include "sniffer/decode/frame.hpp"

namespace ratecount::sniffer {

/// What a source's latest frames say about the source.
enum class Reception : std::uint8_t {
  sound,            ///< Damaged frames are the exception, and are dropped.
  doubtful,         ///< Its first few probes were damaged, and it is too early to tell why.
  wrong_checksums,  ///< Nearly every checksum fails, so probes that are otherwise sound are used.
  unreadable,       ///< Nearly every frame, or nearly every probe, is unreadable. No probe is used.
};

/// Decides which probes of one source are used, and counts every frame. A source that cannot be read must
/// not pass for an empty room, so its owner reports no data while the reception is unreadable.
///
/// "Nearly every" is seven in eight of the latest 32 probes. One sound probe among them proves nothing.
class FrameFilter {
 public:
  /// What becomes of a probe that arrives while the reception is doubtful.
  enum class InDoubt : std::uint8_t {
    use_if_sound,  ///< For live sources, which cannot wait.
    hold,          ///< For files: it waits for the decision, and then comes from release().
  };

  explicit FrameFilter(InDoubt in_doubt = InDoubt::use_if_sound) : in_doubt_(in_doubt) {}

  /// Takes a decoded frame, with its time in `probe` if that is known. True if `probe` is to be used now.
  bool accept(Verdict verdict, const Probe& probe);
  /// Fetches the next probe that was held and is to be used. Call it until it is false before each accept().
  /// The probe's elements last until the next call.
  bool release(Probe& probe) { return !held_.empty() && release_held(probe); }
  /// Ends any doubt on the evidence so far, at the end of a file.
  void finish();

  Reception reception() const {
    return garbled_ && of_probes_ != Reception::wrong_checksums ? Reception::unreadable : of_probes_;
  }
  /// How often the reception has become unreadable.
  std::uint64_t unreadable_spells() const { return unreadable_spells_; }
  const FrameCounts& counts() const { return counts_; }

 private:
  /// Which of the latest events were of one kind, with the newest in the lowest bit.
  using History = std::uint32_t;

  struct HeldProbe {
    Verdict verdict;
    StoredProbe probe;
  };

  void note_frame(bool garbled);
  void note_probe(Verdict verdict, Time time);
  void forget_old_sound_probes(Time time);
  Reception cause_of_failures() const;
  bool use(Verdict verdict, const Probe& probe);
  bool release_held(Probe& probe);

  InDoubt in_doubt_;
  FrameCounts counts_;

  History sound_probes_ = 0;
  History unverified_probes_ = 0;
  History unreadable_probes_ = 0;
  Time last_sound_;
  Time second_last_sound_;
  Reception of_probes_ = Reception::sound;

  History readable_frames_ = 0;
  History garbled_frames_ = 0;
  bool garbled_ = false;

  std::uint64_t unreadable_spells_ = 0;
  std::vector<HeldProbe> held_;
  StoredProbe released_;
};

}  // namespace ratecount::sniffer
