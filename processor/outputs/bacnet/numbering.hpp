#pragma once

// Controllers store instance numbers. So a number depends on nothing but the name or the setting of its own
// area, group or trigger, and these functions must give the same results in every release.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "processor/outputs/bacnet/protocol.hpp"

namespace ratecount::outputs::bacnet {

/// An area or a group owns the numbers from its base + 1 to its base + this, whether it uses them or not.
inline constexpr std::uint32_t kNumbersPerBase = 9;
inline constexpr std::uint32_t kHighestBase = kAnyInstance - 1 - kNumbersPerBase;
/// Numbers below this are never derived from a name.
inline constexpr std::uint32_t kLowestDerived = 100'000;

/// The base of an area or a group, or the instance of a trigger, where none is set. It is a multiple of 10,
/// so a trigger never falls among the numbers of a base. Names that differ only in their last five digits, as
/// room numbers do, never get the same.
std::uint32_t number_from_name(std::string_view name);

/// Who owns which instance numbers.
class InstanceOwners {
 public:
  /// Gives the numbers from `first` to `last` to the owner. If one is taken, returns who has it instead.
  std::optional<std::string> claim(std::uint32_t first, std::uint32_t last, const std::string& owner);

 private:
  std::map<std::uint32_t, std::string> owners_;
};

}  // namespace ratecount::outputs::bacnet
