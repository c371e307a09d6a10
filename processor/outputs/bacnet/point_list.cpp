#include "processor/outputs/bacnet/point_list.hpp"

#include <fmt/format.h>

#include "processor/outputs/text/csv_text.hpp"

namespace ratecount::outputs::bacnet {
namespace {

std::string_view type_text(ObjectType type) {
  if (type == ObjectType::analog_input) return "analog-input";
  return type == ObjectType::binary_input ? "binary-input" : "multi-state-input";
}

std::string_view units_text(EngineeringUnits units) {
  if (units == EngineeringUnits::none) return "no-units";
  return units == EngineeringUnits::percent ? "percent" : "liters-per-second";
}

std::string states_text(const BacnetPoint& point) {
  std::string text;
  int number = point.id.type == ObjectType::binary_input ? 0 : 1;
  for (const std::string& state : point.states)
    text += fmt::format("{}{}={}", text.empty() ? "" : " | ", number++, state);
  return text;
}

}  // namespace

std::string point_list_csv(std::uint32_t device, const PointTable& table) {
  std::string csv =
      "device,object_type,instance,object_name,area,description,units,cov_increment,states,without_data\n";
  for (const BacnetPoint& point : table.points()) {
    const bool analog = point.id.type == ObjectType::analog_input;
    csv += fmt::format("{},{},{},{},{},{},{},{},{},{}\n", device, type_text(point.id.type), point.id.instance,
                       csv_cell(point.name), csv_cell(point.place), csv_cell(point.description),
                       analog ? units_text(point.units) : "",
                       analog ? fmt::format("{}", point.cov_increment) : "", csv_cell(states_text(point)),
                       point.value.number);
  }
  return csv;
}

}  // namespace ratecount::outputs::bacnet
