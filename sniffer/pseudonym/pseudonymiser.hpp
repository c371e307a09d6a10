#pragma once

#include <optional>

#include "schemas/batch.hpp"
#include "sniffer/decode/bytes.hpp"
#include "sniffer/decode/probe.hpp"
#include "sniffer/pseudonym/ignore_list.hpp"
#include "sniffer/pseudonym/site_key.hpp"

namespace ratecount::sniffer {

/// Turns probes into records, without allocating. Copies with the same key give the same pseudonyms.
class Pseudonymiser {
 public:
  /// `rotate_at` is the time after midnight UTC at which pseudonyms change.
  explicit Pseudonymiser(const SiteKey& key, Duration rotate_at = kDefaultRotateAt, IgnoreList ignore = {});

  /// Sequence numbers can link the pseudonyms of one device, and no count depends on them.
  void leave_out_sequence_numbers() { keeps_sequence_ = false; }

  /// Nothing for an address on the ignore list. The pseudonym is that of the probe's own day.
  std::optional<Record> record(const Probe& probe);

  /// The digest that marks a model and system version, and never rotates; see schemas/kind.hpp. It covers the
  /// capabilities that a phone keeps on every band and in every state. 0 if there is no element but the SSID
  /// and the channel.
  std::uint64_t kind(Bytes elements) const;

  /// For Batch::key_id; never 0.
  std::uint32_t key_id() const;
  /// Probes left out for the ignore list.
  std::uint64_t ignored() const { return ignored_; }

 private:
  void enter_day_of(Time time);

  SiteKey key_;
  Duration rotate_at_;
  IgnoreList ignore_;
  SiteKey::Subkey kind_key_;
  bool keeps_sequence_ = true;
  Time day_start_;
  SiteKey::Subkey day_key_{};
  SiteKey::Subkey previous_day_key_{};
  std::uint64_t ignored_ = 0;
};

}  // namespace ratecount::sniffer
