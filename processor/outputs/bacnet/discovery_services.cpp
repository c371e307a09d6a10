#include <string>

#include "processor/outputs/bacnet/services.hpp"

namespace ratecount::outputs::bacnet {
namespace {

/// The object that a Who-Has asks for, if the device has it.
std::optional<ObjectId> find_wanted(const std::optional<ObjectId>& id, const std::optional<ByteView>& name,
                                    const ObjectDatabase& objects) {
  constexpr std::uint8_t kUtf8 = 0;
  if (id) return objects.name_of(*id) ? id : std::nullopt;
  if (!name || name->empty() || name->front() != kUtf8) return std::nullopt;
  return objects.find(std::string(name->begin() + 1, name->end()));
}

}  // namespace

ServiceAnswer answer_unconfirmed(ByteView apdu, const ObjectDatabase& objects) {
  PduReader in(apdu.subspan(1));
  const auto service = static_cast<UnconfirmedService>(in.byte());
  if (in.failed()) return {RequestOutcome::malformed, {}};
  const bool who_has = service == UnconfirmedService::who_has;
  if (!who_has && service != UnconfirmedService::who_is) return {};

  const auto lowest = in.number(0);
  const auto highest = in.number(1);
  const auto id = who_has ? in.object(2) : std::nullopt;
  const auto name = who_has && !id ? in.content(3) : std::nullopt;
  if (!in.finished() || lowest.has_value() != highest.has_value() || (who_has && !id && !name)) {
    return {RequestOutcome::malformed, {}};
  }
  const ObjectId device = objects.device();
  if (device.instance < lowest.value_or(0) || device.instance > highest.value_or(kAnyInstance)) return {};
  if (!who_has) return {RequestOutcome::answered, i_am(objects)};

  const std::optional<ObjectId> wanted = find_wanted(id, name, objects);
  if (!wanted) return {};
  PduWriter out;
  out.byte(PduType::unconfirmed_request).byte(UnconfirmedService::i_have);
  return {RequestOutcome::answered,
          out.object(device).object(*wanted).text(objects.name_of(*wanted).value_or("")).take()};
}

Bytes i_am(const ObjectDatabase& objects) {
  PduWriter out;
  out.byte(PduType::unconfirmed_request).byte(UnconfirmedService::i_am).object(objects.device());
  return out.number(kMaxApduBytes).enumerated(kNoSegmentation).number(objects.vendor_id()).take();
}

}  // namespace ratecount::outputs::bacnet
