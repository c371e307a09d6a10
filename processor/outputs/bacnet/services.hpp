#pragma once

// Turns a request into its answer. Both are application messages, without the headers of framing.hpp.

#include <cstdint>

#include "processor/outputs/bacnet/objects.hpp"
#include "processor/outputs/bacnet/subscriptions.hpp"

namespace ratecount::outputs::bacnet {

/// Which of BacnetCounters a datagram adds to.
enum class RequestOutcome : std::uint8_t { answered, refused, malformed, ignored };

struct ServiceAnswer {
  RequestOutcome outcome = RequestOutcome::ignored;
  Bytes apdu;  ///< Empty for no answer.
};

/// The answer is never longer than the client says that it accepts.
ServiceAnswer answer_confirmed(ByteView apdu, const BacnetPeer& client, const ObjectDatabase& objects,
                               CovSubscriptions& subscriptions, Duration now);

/// Who-Is and Who-Has.
ServiceAnswer answer_unconfirmed(ByteView apdu, const ObjectDatabase& objects);

Bytes i_am(const ObjectDatabase& objects);

}  // namespace ratecount::outputs::bacnet
