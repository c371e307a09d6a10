#pragma once

// The numbers of ANSI/ASHRAE 135 that this device uses.

#include <compare>
#include <cstddef>
#include <cstdint>

namespace ratecount::outputs::bacnet {

inline constexpr std::uint16_t kStandardPort = 47808;
/// The highest instance number. No object has it: in a request it means "the device that is asked".
inline constexpr std::uint32_t kAnyInstance = 4'194'303;
/// The longest application message that fits into one datagram.
inline constexpr std::size_t kMaxApduBytes = 1476;

enum class ObjectType : std::uint16_t {
  analog_input = 0,
  binary_input = 3,
  device = 8,
  multi_state_input = 13
};

struct ObjectId {
  ObjectType type = ObjectType::analog_input;
  std::uint32_t instance = 0;

  auto operator<=>(const ObjectId&) const = default;
};

enum class PropertyId : std::uint32_t {  // NOLINT(performance-enum-size): a request may name any number.
  all = 8,
  apdu_timeout = 11,
  application_software_version = 12,
  cov_increment = 22,
  description = 28,
  device_address_binding = 30,
  event_state = 36,
  firmware_revision = 44,
  max_apdu_length_accepted = 62,
  model_name = 70,
  number_of_apdu_retries = 73,
  number_of_states = 74,
  object_identifier = 75,
  object_list = 76,
  object_name = 77,
  object_type = 79,
  optional = 80,
  out_of_service = 81,
  polarity = 84,
  present_value = 85,
  protocol_object_types_supported = 96,
  protocol_services_supported = 97,
  protocol_version = 98,
  reliability = 103,
  required = 105,
  segmentation_supported = 107,
  state_text = 110,
  status_flags = 111,
  system_status = 112,
  units = 117,
  vendor_identifier = 120,
  vendor_name = 121,
  protocol_revision = 139,
  active_cov_subscriptions = 152,
  database_revision = 155,
  property_list = 371,
  active_text = 4,
  inactive_text = 46,
};

/// The high four bits of an application message's first byte.
enum class PduType : std::uint8_t {
  confirmed_request = 0x00,
  unconfirmed_request = 0x10,
  simple_ack = 0x20,
  complex_ack = 0x30,
  segment_ack = 0x40,
  error = 0x50,
  reject = 0x60,
  abort = 0x70,
};

enum class ConfirmedService : std::uint8_t {
  cov_notification = 1,
  subscribe_cov = 5,
  read_property = 12,
  read_property_multiple = 14,
  write_property = 15,
  write_property_multiple = 16,
};

enum class UnconfirmedService : std::uint8_t {
  i_am = 0,
  i_have = 1,
  cov_notification = 2,
  who_has = 7,
  who_is = 8
};

enum class RejectReason : std::uint8_t {
  invalid_tag = 4,
  missing_required_parameter = 5,
  too_many_arguments = 7,
  unrecognized_service = 9,
};

enum class Reliability : std::uint8_t { no_fault = 0, unreliable_other = 7, communication_failure = 12 };

enum class EngineeringUnits : std::uint8_t { litres_per_second = 87, none = 95, percent = 98 };

inline constexpr std::uint8_t kNoSegmentation = 3;
inline constexpr std::uint8_t kAbortSegmentationNotSupported = 4;

struct ServiceError {
  std::uint8_t error_class = 0;
  std::uint8_t code = 0;
};

inline constexpr ServiceError kUnknownObject{1, 31};
inline constexpr ServiceError kObjectHasNoCov{1, 45};
inline constexpr ServiceError kUnknownProperty{2, 32};
inline constexpr ServiceError kWriteAccessDenied{2, 40};
inline constexpr ServiceError kInvalidArrayIndex{2, 42};
inline constexpr ServiceError kNotAnArray{2, 50};

}  // namespace ratecount::outputs::bacnet
