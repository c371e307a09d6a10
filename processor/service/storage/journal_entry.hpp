#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "processor/service/event.hpp"

namespace ratecount::service {

/// The first byte of an entry. Raise it only for a change that an older RateCount must refuse.
inline constexpr std::uint8_t kJournalVersion = 2;

std::string encode_event(const Event& event);

/// Nothing if the entry cannot be read.
std::optional<Event> decode_event(std::string_view entry);

}  // namespace ratecount::service
