#include "processor/outputs/bacnet/properties.hpp"

namespace ratecount::outputs::bacnet {
namespace {

std::vector<PropertyId> required_properties(ObjectType type) {
  using enum PropertyId;
  if (type == ObjectType::device) {
    return {object_identifier,
            object_name,
            object_type,
            system_status,
            vendor_name,
            vendor_identifier,
            model_name,
            firmware_revision,
            application_software_version,
            protocol_version,
            protocol_revision,
            protocol_services_supported,
            protocol_object_types_supported,
            object_list,
            max_apdu_length_accepted,
            segmentation_supported,
            apdu_timeout,
            number_of_apdu_retries,
            device_address_binding,
            database_revision};
  }
  const PropertyId own = type == ObjectType::analog_input   ? units
                         : type == ObjectType::binary_input ? polarity
                                                            : number_of_states;
  return {object_identifier, object_name, object_type,    present_value,
          status_flags,      event_state, out_of_service, own};
}

std::vector<PropertyId> optional_properties(ObjectType type) {
  using enum PropertyId;
  switch (type) {
    case ObjectType::analog_input:
      return {description, reliability, cov_increment};
    case ObjectType::binary_input:
      return {description, reliability, inactive_text, active_text};
    case ObjectType::multi_state_input:
      return {description, reliability, state_text};
    case ObjectType::device:
      return {description, active_cov_subscriptions};
  }
  return {};
}

PduWriter& write_present_value(const BacnetPoint& point, PduWriter& out) {
  if (point.id.type == ObjectType::analog_input) return out.real(point.value.number);
  const auto state = static_cast<std::uint32_t>(point.value.number);
  return point.id.type == ObjectType::binary_input ? out.enumerated(state) : out.number(state);
}

}  // namespace

std::vector<PropertyId> properties_of(ObjectType type, PropertyId selection) {
  std::vector<PropertyId> properties;
  if (selection != PropertyId::optional) properties = required_properties(type);
  if (selection == PropertyId::required) return properties;
  for (const PropertyId property : optional_properties(type)) properties.push_back(property);
  return properties;
}

PduWriter& write_point_property(const BacnetPoint& point, PropertyId property, PduWriter& out) {
  constexpr std::size_t kStatusFlags = 4;
  constexpr std::size_t kFaultFlag = 1;
  constexpr int kNormal = 0;
  switch (property) {
    case PropertyId::object_identifier:
      return out.object(point.id);
    case PropertyId::object_name:
      return out.text(point.name);
    case PropertyId::object_type:
      return out.enumerated(point.id.type);
    case PropertyId::description:
      return out.text(point.description);
    case PropertyId::present_value:
      return write_present_value(point, out);
    case PropertyId::status_flags:
      return point.value.in_fault() ? out.bits(kStatusFlags, {kFaultFlag}) : out.bits(kStatusFlags, {});
    case PropertyId::reliability:
      return out.enumerated(point.value.reliability);
    case PropertyId::event_state:
    case PropertyId::polarity:
      return out.enumerated(kNormal);
    case PropertyId::out_of_service:
      return out.boolean(false);
    case PropertyId::units:
      return out.enumerated(point.units);
    case PropertyId::cov_increment:
      return out.real(point.cov_increment);
    case PropertyId::inactive_text:
      return out.text(point.states.at(0));
    case PropertyId::active_text:
      return out.text(point.states.at(1));
    case PropertyId::number_of_states:
      return out.number(static_cast<std::uint32_t>(point.states.size()));
    default:
      return out;
  }
}

}  // namespace ratecount::outputs::bacnet
