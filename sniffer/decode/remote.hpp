#pragma once

#include <string_view>
#include <vector>

#include "sniffer/decode/frame.hpp"

namespace ratecount::sniffer {

// What access points report in place of a captured packet. None gives a time that we could use, so each
// decoder sets all of `probe` but that.

/// A TZSP datagram, as MikroTik's wireless sniffer sends. A keepalive is Verdict::other_type.
Verdict decode_tzsp(Bytes datagram, Probe& probe);

/// A PEEKREMOTE datagram, as a Cisco access point in sniffer mode sends: version 2, 3, or the oldest form.
Verdict decode_cisco(Bytes datagram, Probe& probe);

/// A datagram of an Aruba access point's packet capture, in format 4 (PPI), 5 (PEEKREMOTE) or 6 (radiotap).
Verdict decode_aruba(Bytes datagram, Probe& probe);

/// An event from hostapd's control socket. If it includes the frame, that is unpacked into `frame`, and the
/// probe's elements point there.
Verdict decode_hostapd_event(std::string_view event, std::vector<std::uint8_t>& frame, Probe& probe);

/// A line that `ubus subscribe hostapd.INTERFACE` printed.
Verdict decode_ubus_line(std::string_view line, Probe& probe);

}  // namespace ratecount::sniffer
