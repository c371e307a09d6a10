#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "processor/outputs/bacnet/encoding.hpp"
#include "processor/outputs/bacnet/points.hpp"
#include "processor/outputs/bacnet/subscriptions.hpp"

namespace ratecount::outputs::bacnet {

struct PropertyReference {
  ObjectId object;
  PropertyId property = PropertyId::present_value;
  std::optional<std::uint32_t> index;  ///< Into an array, from 1. Index 0 gives the length.
};

/// The device object and the points, as a client reads them.
class ObjectDatabase {
 public:
  /// The table and the subscriptions must outlive it.
  ObjectDatabase(BacnetSettings settings, const PointTable& table, const CovSubscriptions& subscriptions);

  ObjectId device() const { return {ObjectType::device, settings_.device}; }
  std::uint16_t vendor_id() const { return settings_.vendor_id; }
  /// Replaces the instance that means "the device that is asked".
  ObjectId resolve(ObjectId id) const {
    return id == ObjectId{ObjectType::device, kAnyInstance} ? device() : id;
  }
  std::optional<std::string_view> name_of(ObjectId id) const;
  std::optional<ObjectId> find(std::string_view name) const;

  /// Writes the value, or nothing if there is an error. A list is cut off once it is too long to send.
  std::optional<ServiceError> read(const PropertyReference& reference, Duration now, PduWriter& out) const;

 private:
  PduWriter& write_device_property(PropertyId property, PduWriter& out) const;

  BacnetSettings settings_;
  const PointTable& table_;
  const CovSubscriptions& subscriptions_;
  std::uint32_t revision_;
};

}  // namespace ratecount::outputs::bacnet
