#include <array>

#include "processor/outputs/bacnet/properties.hpp"
#include "processor/outputs/bacnet/services.hpp"

namespace ratecount::outputs::bacnet {
namespace {

/// One confirmed request, and the answers that it can get.
class Transaction {
 public:
  Transaction(ByteView apdu, const ObjectDatabase& objects, Duration now)
      : in_(apdu), objects_(objects), now_(now) {
    constexpr unsigned kSegmented = 0x08;
    constexpr std::array<std::size_t, 6> kAcceptedBytes{50, 128, 206, 480, 1024, kMaxApduBytes};
    segmented_ = (in_.byte() & kSegmented) != 0;
    const std::size_t size_code = in_.byte() & 0x0FU;
    limit_ = kAcceptedBytes[size_code < kAcceptedBytes.size() ? size_code : 0];
    invoke_id_ = in_.byte();
    service_ = static_cast<ConfirmedService>(in_.byte());
  }

  ServiceAnswer answer(const BacnetPeer& client, CovSubscriptions& subscriptions) {
    if (in_.failed()) return {RequestOutcome::malformed, {}};
    if (segmented_) return needs_segmentation();
    switch (service_) {
      case ConfirmedService::read_property:
        return read_property();
      case ConfirmedService::read_property_multiple:
        return read_multiple();
      case ConfirmedService::subscribe_cov:
        return subscribe(client, subscriptions);
      case ConfirmedService::write_property:
      case ConfirmedService::write_property_multiple:
        return refuse_write();
      default:
        return {RequestOutcome::refused, rejection(RejectReason::unrecognized_service)};
    }
  }

 private:
  ServiceAnswer read_property() {
    const auto object = in_.object(0);
    const auto property = in_.number(1);
    const auto index = in_.number(2);
    if (!object || !property) return unreadable();
    if (!in_.finished()) return overlong();
    const PropertyReference reference{objects_.resolve(*object), static_cast<PropertyId>(*property), index};
    PduWriter out = start(PduType::complex_ack);
    write_reference(reference, 1, out.object(0, reference.object));
    if (const auto error = objects_.read(reference, now_, out.open(3))) return failure(*error);
    return success(out.close(3));
  }

  ServiceAnswer read_multiple() {
    PduWriter out = start(PduType::complex_ack);
    do {
      const auto named = in_.object(0);
      if (!named || !in_.opens(1)) return unreadable();
      const ObjectId object = objects_.resolve(*named);
      out.object(0, object).open(1);
      do {
        const auto property = in_.number(0);
        if (!property) return unreadable();
        write_results({object, static_cast<PropertyId>(*property), in_.number(1)}, out);
        if (out.size() > limit_) return needs_segmentation();
      } while (!in_.closes(1));
      out.close(1);
    } while (!in_.finished());
    return success(out);
  }

  /// Writes one result, or several for "all", "required" and "optional".
  void write_results(const PropertyReference& reference, PduWriter& out) const {
    using enum PropertyId;
    const PropertyId asked = reference.property;
    const bool several = asked == all || asked == required || asked == optional;
    if (!several || reference.index || !objects_.name_of(reference.object))
      return write_result(reference, out);
    for (const PropertyId property : properties_of(reference.object.type, asked)) {
      write_result({reference.object, property, std::nullopt}, out);
    }
  }

  void write_result(const PropertyReference& reference, PduWriter& out) const {
    write_reference(reference, 2, out);
    PduWriter value;
    if (const auto error = objects_.read(reference, now_, value)) {
      out.open(5).error(*error).close(5);
    } else {
      out.open(4).append(value.bytes()).close(4);
    }
  }

  static void write_reference(const PropertyReference& reference, int tag, PduWriter& out) {
    out.number(tag, reference.property);
    if (reference.index) out.number(tag + 1, *reference.index);
  }

  ServiceAnswer subscribe(const BacnetPeer& client, CovSubscriptions& subscriptions) {
    const auto process = in_.number(0);
    const auto object = in_.object(1);
    const auto confirmed = in_.number(2);
    const auto seconds = in_.number(3);
    if (!process || !object || (seconds && !confirmed)) return unreadable();
    if (!in_.finished()) return overlong();
    CovRequest request{*process, objects_.resolve(*object), std::nullopt,
                       std::chrono::seconds{seconds.value_or(0)}};
    if (confirmed) request.confirmed = *confirmed != 0;
    if (const auto error = subscriptions.apply(client, request, now_)) return failure(*error);
    return success(start(PduType::simple_ack));
  }

  ServiceAnswer refuse_write() {
    const bool multiple = service_ == ConfirmedService::write_property_multiple;
    const auto object = in_.object(0);
    if (!object || (multiple && !in_.opens(1))) return unreadable();
    const auto property = in_.number(multiple ? 0 : 1);
    if (!property) return unreadable();
    const ServiceError error =
        objects_.name_of(objects_.resolve(*object)) ? kWriteAccessDenied : kUnknownObject;
    if (!multiple) return failure(error);
    // This service's error also names the first write that failed.
    PduWriter out = start(PduType::error);
    out.open(0).error(error).close(0).open(1).object(0, *object);
    write_reference({*object, static_cast<PropertyId>(*property), in_.number(1)}, 1, out);
    return {RequestOutcome::refused, out.close(1).take()};
  }

  PduWriter start(PduType type) const { return PduWriter().byte(type).byte(invoke_id_).byte(service_); }

  ServiceAnswer success(const PduWriter& out) const {
    return out.size() > limit_ ? needs_segmentation() : ServiceAnswer{RequestOutcome::answered, out.bytes()};
  }

  ServiceAnswer failure(ServiceError error) const {
    return {RequestOutcome::refused, start(PduType::error).error(error).take()};
  }

  ServiceAnswer needs_segmentation() const {
    constexpr int kAbortByServer = static_cast<int>(PduType::abort) | 1;
    return {RequestOutcome::refused,
            PduWriter().byte(kAbortByServer).byte(invoke_id_).byte(kAbortSegmentationNotSupported).take()};
  }

  Bytes rejection(RejectReason reason) const {
    return PduWriter().byte(PduType::reject).byte(invoke_id_).byte(reason).take();
  }

  /// A parameter is not where it has to be.
  ServiceAnswer unreadable() const {
    return {RequestOutcome::malformed,
            rejection(in_.finished() ? RejectReason::missing_required_parameter : RejectReason::invalid_tag)};
  }

  /// Something follows the last parameter.
  ServiceAnswer overlong() const {
    return {RequestOutcome::malformed,
            rejection(in_.failed() ? RejectReason::invalid_tag : RejectReason::too_many_arguments)};
  }

  PduReader in_;
  const ObjectDatabase& objects_;
  Duration now_;
  bool segmented_ = false;
  std::size_t limit_ = 0;
  std::uint8_t invoke_id_ = 0;
  ConfirmedService service_ = ConfirmedService::read_property;
};

}  // namespace

ServiceAnswer answer_confirmed(ByteView apdu, const BacnetPeer& client, const ObjectDatabase& objects,
                               CovSubscriptions& subscriptions, Duration now) {
  return Transaction(apdu, objects, now).answer(client, subscriptions);
}

}  // namespace ratecount::outputs::bacnet
