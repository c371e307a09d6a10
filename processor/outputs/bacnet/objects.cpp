#include "processor/outputs/bacnet/objects.hpp"

#include <algorithm>
#include <boost/crc.hpp>
#include <utility>

#include "processor/outputs/bacnet/properties.hpp"

namespace ratecount::outputs::bacnet {
namespace {

/// Changes when an object is added, removed or renamed, which tells a workstation to read them again.
std::uint32_t revision_of(const BacnetSettings& settings, const PointTable& table) {
  PduWriter all;
  all.text(settings.name);
  for (const BacnetPoint& point : table.points()) all.object(point.id).text(point.name);
  boost::crc_32_type hash;
  hash.process_bytes(all.bytes().data(), all.size());
  return hash.checksum() >> 1U;  // Some clients keep it in a signed number.
}

template <class WriteElement>
std::optional<ServiceError> read_array(std::size_t length, std::optional<std::uint32_t> index, PduWriter& out,
                                       const WriteElement& write_element) {
  if (!index) {
    for (std::size_t at = 0; at < length && out.size() <= kMaxApduBytes; ++at) write_element(at);
  } else if (*index == 0) {
    out.number(static_cast<std::uint32_t>(length));
  } else if (*index <= length) {
    write_element(*index - 1);
  } else {
    return kInvalidArrayIndex;
  }
  return std::nullopt;
}

}  // namespace

ObjectDatabase::ObjectDatabase(BacnetSettings settings, const PointTable& table,
                               const CovSubscriptions& subscriptions)
    : settings_(std::move(settings)),
      table_(table),
      subscriptions_(subscriptions),
      revision_(revision_of(settings_, table)) {}

std::optional<std::string_view> ObjectDatabase::name_of(ObjectId id) const {
  if (id == device()) return settings_.name;
  if (const BacnetPoint* point = table_.find(id)) return point->name;
  return std::nullopt;
}

std::optional<ObjectId> ObjectDatabase::find(std::string_view name) const {
  if (name == settings_.name) return device();
  if (const BacnetPoint* point = table_.find(name)) return point->id;
  return std::nullopt;
}

std::optional<ServiceError> ObjectDatabase::read(const PropertyReference& reference, Duration now,
                                                 PduWriter& out) const {
  const ObjectId id = reference.object;
  const PropertyId property = reference.property;
  const BacnetPoint* point = table_.find(id);
  if (point == nullptr && id != device()) return kUnknownObject;
  const std::vector<PropertyId> properties = properties_of(id.type, PropertyId::all);
  if (property == PropertyId::property_list) {
    constexpr std::size_t kUnlisted = 3;  // The identifier, the name and the type.
    return read_array(properties.size() - kUnlisted, reference.index, out,
                      [&](std::size_t at) { out.enumerated(properties[kUnlisted + at]); });
  }
  if (std::ranges::find(properties, property) == properties.end()) return kUnknownProperty;
  if (property == PropertyId::object_list) {
    return read_array(1 + table_.points().size(), reference.index, out,
                      [&](std::size_t at) { out.object(at == 0 ? device() : table_.points()[at - 1].id); });
  }
  if (point != nullptr && property == PropertyId::state_text) {
    return read_array(point->states.size(), reference.index, out,
                      [&](std::size_t at) { out.text(point->states[at]); });
  }
  if (reference.index) return kNotAnArray;
  if (point != nullptr) {
    write_point_property(*point, property, out);
  } else if (property == PropertyId::active_cov_subscriptions) {
    subscriptions_.write_list(now, out);
  } else {
    write_device_property(property, out);
  }
  return std::nullopt;
}

PduWriter& ObjectDatabase::write_device_property(PropertyId property, PduWriter& out) const {
  // Revision 17 and later would need a Network Port object. The revision fixes the lengths of the bit
  // strings.
  constexpr std::uint32_t kProtocolRevision = 14;
  constexpr std::size_t kKnownServices = 41;
  constexpr std::size_t kKnownObjectTypes = 55;
  constexpr int kOperational = 0;
  switch (property) {
    case PropertyId::object_identifier:
      return out.object(device());
    case PropertyId::object_name:
      return out.text(settings_.name);
    case PropertyId::object_type:
      return out.enumerated(ObjectType::device);
    case PropertyId::description:
      return out.text("People counted from Wi-Fi probe requests");
    case PropertyId::system_status:
      return out.enumerated(kOperational);
    case PropertyId::vendor_name:
    case PropertyId::model_name:
      return out.text("RateCount");
    case PropertyId::vendor_identifier:
      return out.number(settings_.vendor_id);
    case PropertyId::firmware_revision:
    case PropertyId::application_software_version:
      return out.text(RATECOUNT_VERSION);
    case PropertyId::protocol_version:
      return out.number(1);
    case PropertyId::protocol_revision:
      return out.number(kProtocolRevision);
    case PropertyId::protocol_services_supported:
      // SubscribeCOV, ReadProperty, ReadPropertyMultiple, Who-Has and Who-Is.
      return out.bits(kKnownServices, {5, 12, 14, 33, 34});
    case PropertyId::protocol_object_types_supported:
      // The values of ObjectType.
      return out.bits(kKnownObjectTypes, {0, 3, 8, 13});
    case PropertyId::max_apdu_length_accepted:
      return out.number(kMaxApduBytes);
    case PropertyId::segmentation_supported:
      return out.enumerated(kNoSegmentation);
    case PropertyId::apdu_timeout:
      return out.number(kApduTimeout.count());
    case PropertyId::number_of_apdu_retries:
      return out.number(kApduRetries);
    case PropertyId::database_revision:
      return out.number(revision_);
    default:  // The address bindings, an empty list.
      return out;
  }
}

}  // namespace ratecount::outputs::bacnet
