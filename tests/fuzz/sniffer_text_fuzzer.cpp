// The sniffer's text parsers: hostapd's events, ubus lines, ignore lists and keys.

#include <cstdlib>

#include "common/error.hpp"
#include "sniffer/decode/remote.hpp"
#include "sniffer/pseudonym/ignore_list.hpp"
#include "sniffer/pseudonym/site_key.hpp"
#include "tests/support/groups.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ratecount;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  std::vector<std::uint8_t> frame;
  Probe probe;
  if (decode_hostapd_event(text, frame, probe) == Verdict::probe && probe.signal > 0) std::abort();
  if (decode_ubus_line(text, probe) == Verdict::probe && probe.signal > 0) std::abort();

  const auto accepts = [](const auto& parse) {
    try {
      parse();
      return true;
    } catch (const UserError&) {
      return false;
    }
  };
  IgnoreList list;
  const bool whole = accepts([&] { list.add_lines(text, "list"); });
  const auto address = parse_address(text);
  const bool plain =
      text.size() == 17 && text.find_first_not_of("0123456789abcdef:") == std::string_view::npos;
  if (plain && address && !(whole && list.contains(*address))) std::abort();
  if (accepts([&] { SiteKey::parse(text); }) && size < 64) std::abort();
  return 0;
}
