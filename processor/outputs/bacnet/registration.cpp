#include "processor/outputs/bacnet/registration.hpp"

namespace ratecount::outputs::bacnet {

std::optional<Datagram> BbmdRegistration::poll(Duration now) {
  if (registered_until_ <= now) registered_until_.reset();
  if (next_request_ > now) return std::nullopt;
  if (waiting_ && !registered_until_) {
    problem_ = "the BBMD does not answer. Check bbmd in [bacnet], and that the firewall lets UDP through.";
  }
  waiting_ = true;
  next_request_ = now + kRetry;
  const auto seconds = static_cast<std::uint32_t>(std::chrono::ceil<std::chrono::seconds>(lifetime_).count());
  return Datagram{bbmd_, write_link_message(LinkFunction::register_foreign_device,
                                            PduWriter().big_endian(seconds, 2).bytes())};
}

bool BbmdRegistration::take_result(std::uint16_t code, Duration now) {
  if (!waiting_) return false;
  if (code == bbmd_refusal(LinkFunction::register_foreign_device)) {
    problem_ =
        "the BBMD refuses the registration. Allow foreign devices there, and check that its table has room.";
    waiting_ = false;
    registered_until_.reset();
  }
  if (code != 0) return false;
  const bool is_new = !registered_until_;
  waiting_ = false;
  registered_until_ = now + lifetime_;
  next_request_ = now + lifetime_ / 2;
  problem_.clear();
  return is_new;
}

}  // namespace ratecount::outputs::bacnet
