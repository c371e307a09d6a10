#include "sniffer/decode/frame_filter.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace ratecount::sniffer {
namespace {

constexpr int kFailuresToDecide = 8;
constexpr int kFailuresPerSoundProbe = 7;

void push_event(std::uint32_t& history, bool happened) { history = history << 1U | (happened ? 1U : 0U); }

}  // namespace

bool FrameFilter::accept(Verdict verdict, const Probe& probe) {
  const bool was_unreadable = reception() == Reception::unreadable;
  if (verdict != Verdict::own && verdict != Verdict::damaged_other) {
    note_frame(verdict == Verdict::garbled || verdict == Verdict::malformed);
    if (verdict != Verdict::other_type && verdict != Verdict::garbled) note_probe(verdict, probe.time);
  }
  if (!was_unreadable && reception() == Reception::unreadable) ++unreadable_spells_;

  const bool must_wait = in_doubt_ == InDoubt::hold && (reception() == Reception::doubtful || !held_.empty());
  if (must_wait && (verdict == Verdict::probe || verdict == Verdict::unverified)) {
    held_.push_back({verdict, StoredProbe(probe)});
    return false;
  }
  return use(verdict, probe);
}

void FrameFilter::finish() {
  if (of_probes_ != Reception::doubtful) return;
  const bool mostly_failed =
      std::popcount(unverified_probes_ | unreadable_probes_) > 3 * std::popcount(sound_probes_);
  of_probes_ = mostly_failed ? cause_of_failures() : Reception::sound;
  if (of_probes_ == Reception::unreadable) ++unreadable_spells_;
}

/// About one in five frames of random bytes passes for some type, so the limit here is lower than for probes.
void FrameFilter::note_frame(bool garbled) {
  push_event(readable_frames_, !garbled);
  push_event(garbled_frames_, garbled);
  if (garbled_frames_ == 0) return;
  const int failed = std::popcount(garbled_frames_);
  const int readable = std::popcount(readable_frames_);
  garbled_ = garbled_ ? 2 * failed > readable : failed >= std::max(kFailuresToDecide, 3 * readable);
}

void FrameFilter::note_probe(Verdict verdict, Time time) {
  const bool sound = verdict == Verdict::probe;
  push_event(sound_probes_, sound);
  push_event(unverified_probes_, verdict == Verdict::unverified);
  push_event(unreadable_probes_, !sound && verdict != Verdict::unverified);
  if (sound) {
    second_last_sound_ = std::exchange(last_sound_, time);
    if (of_probes_ == Reception::sound) return;
  } else {
    forget_old_sound_probes(time);
  }

  const int failed = std::popcount(unverified_probes_ | unreadable_probes_);
  const int proof = std::max(std::popcount(sound_probes_) - 1, 0);
  // A fault ends only once half of the probes are sound, so that a source near the limit does not flap.
  const bool faulty = of_probes_ == Reception::wrong_checksums || of_probes_ == Reception::unreadable;
  const bool nearly_all_failed = faulty ? failed > proof : failed >= kFailuresPerSoundProbe * proof;
  if (nearly_all_failed && (faulty || failed >= kFailuresToDecide)) {
    of_probes_ = cause_of_failures();
  } else {
    of_probes_ = !faulty && proof == 0 ? Reception::doubtful : Reception::sound;
  }
}

/// Where probes are rare, the sound ones from before a fault would otherwise hide it for a long time.
void FrameFilter::forget_old_sound_probes(Time time) {
  const History before_last = sound_probes_ & (sound_probes_ - 1);
  const int probes_since = std::countr_zero(before_last);
  if (before_last == 0 || probes_since <= kFailuresToDecide) return;
  if (time - second_last_sound_ > std::chrono::minutes{1}) sound_probes_ ^= before_last;
}

Reception FrameFilter::cause_of_failures() const {
  const int unverified = std::popcount(unverified_probes_);
  const int unreadable = std::popcount(unreadable_probes_);
  const bool usable =
      of_probes_ == Reception::wrong_checksums ? 3 * unverified >= unreadable : unverified >= unreadable;
  return usable ? Reception::wrong_checksums : Reception::unreadable;
}

bool FrameFilter::use(Verdict verdict, const Probe& probe) {
  if (verdict == Verdict::unverified && reception() == Reception::wrong_checksums) {
    ++counts_.unverified;
    verdict = Verdict::probe;
  } else if (verdict == Verdict::probe && reception() == Reception::unreadable) {
    ++counts_.discarded;
    return false;
  }
  return counts_.count(verdict, probe);
}

bool FrameFilter::release_held(Probe& probe) {
  while (!held_.empty() && reception() != Reception::doubtful) {
    const Verdict verdict = held_.front().verdict;
    released_ = std::move(held_.front().probe);
    held_.erase(held_.begin());
    probe = released_.borrow();
    if (use(verdict, probe)) return true;
  }
  return false;
}

}  // namespace ratecount::sniffer
