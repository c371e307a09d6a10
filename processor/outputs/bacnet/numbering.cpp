#include "processor/outputs/bacnet/numbering.hpp"

#include <boost/crc.hpp>

namespace ratecount::outputs::bacnet {

std::uint32_t number_from_name(std::string_view name) {
  constexpr std::uint32_t kBases = 409'000;
  // The digits are added as one number, and only the rest is hashed.
  boost::crc_32_type hash;
  std::uint32_t number = 0;
  for (const char c : name) {
    const bool digit = c >= '0' && c <= '9';
    if (digit) number = (10 * number + static_cast<std::uint32_t>(c - '0')) % kBases;
    hash.process_byte(static_cast<unsigned char>(digit ? '0' : c));
  }
  return kLowestDerived + 10 * ((hash.checksum() % kBases + number) % kBases);
}

std::optional<std::string> InstanceOwners::claim(std::uint32_t first, std::uint32_t last,
                                                 const std::string& owner) {
  const auto taken = owners_.lower_bound(first);
  if (taken != owners_.end() && taken->first <= last) return taken->second;
  for (std::uint32_t instance = first; instance <= last; ++instance) owners_.emplace(instance, owner);
  return std::nullopt;
}

}  // namespace ratecount::outputs::bacnet
