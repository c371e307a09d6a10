#pragma once

// Which properties each type of object has, and the values of the points' properties.

#include <vector>

#include "processor/outputs/bacnet/encoding.hpp"
#include "processor/outputs/bacnet/points.hpp"

namespace ratecount::outputs::bacnet {

/// `selection` is PropertyId::all, required or optional. As the standard asks, none has the property list.
std::vector<PropertyId> properties_of(ObjectType type, PropertyId selection);

/// Writes a property that the point has and that is no array.
PduWriter& write_point_property(const BacnetPoint& point, PropertyId property, PduWriter& out);

}  // namespace ratecount::outputs::bacnet
