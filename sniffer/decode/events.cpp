// hostapd's reports of a probe: on its control socket, and through OpenWrt's ubus.

#include <algorithm>
#include <charconv>

#include "sniffer/decode/address_text.hpp"
#include "sniffer/decode/remote.hpp"

namespace ratecount::sniffer {
namespace {

constexpr std::string_view kEventBlanks = " \t\r\n";

std::string_view without_leading(std::string_view text, std::string_view letters) {
  return text.substr(std::min(text.size(), text.find_first_not_of(letters)));
}

/// What follows `key` and its punctuation, up to the next delimiter; empty if the key is absent.
std::string_view value_after(std::string_view text, std::string_view key) {
  const std::size_t at = text.find(key);
  if (at == std::string_view::npos) return {};
  const std::string_view value = without_leading(text.substr(at + key.size()), " \t:\"");
  return value.substr(0, value.find_first_of(" \t\r\n\",}"));
}

/// 0 unless the text is a number. ubus may print a negative one as unsigned 32 bits.
std::int32_t event_number(std::string_view text) {
  std::int64_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number >= INT32_MIN && number <= UINT32_MAX ? static_cast<std::int32_t>(number) : 0;
}

Verdict probe_without_frame(std::string_view address_text, std::string_view signal, Probe& probe) {
  const auto address = parse_address(address_text);
  if (!address) return Verdict::malformed;
  probe = {.time = probe.time, .address = *address, .signal = plausible_signal(event_number(signal))};
  return Verdict::probe;
}

}  // namespace

Verdict decode_hostapd_event(std::string_view event, std::vector<std::uint8_t>& frame, Probe& probe) {
  // Other events quote what stations send, so the name counts only in its place behind the priority.
  const std::size_t priority_end = event.find('>');
  if (priority_end == std::string_view::npos ||
      !event.substr(priority_end).starts_with(">RX-PROBE-REQUEST ")) {
    return Verdict::other_type;
  }
  const Verdict verdict =
      probe_without_frame(value_after(event, " sa="), value_after(event, " signal="), probe);
  const std::string_view digits = value_after(event, " buf=");
  frame.resize(digits.size() / 2);
  if (Probe whole{.time = probe.time};
      parse_hex(digits, frame) &&
      decode_frame({.signal = probe.signal, .trailer = Trailer::none}, frame, 0, whole) == Verdict::probe) {
    probe = whole;
  }
  return verdict;
}

Verdict decode_ubus_line(std::string_view line, Probe& probe) {
  line = without_leading(line, kEventBlanks);
  line = line.substr(0, line.find_last_not_of(kEventBlanks) + 1);
  if (!line.starts_with('{') || !line.ends_with('}')) return Verdict::malformed;
  if (!without_leading(line.substr(1), kEventBlanks).starts_with(R"("probe")")) return Verdict::other_type;
  const Verdict verdict =
      probe_without_frame(value_after(line, R"("address")"), value_after(line, R"("signal")"), probe);
  const std::int32_t mhz = event_number(value_after(line, R"("freq")"));
  probe.mhz = mhz > 0 && mhz <= UINT16_MAX ? static_cast<std::uint16_t>(mhz) : 0;
  return verdict;
}

}  // namespace ratecount::sniffer
