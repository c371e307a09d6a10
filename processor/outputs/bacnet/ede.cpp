#include "processor/outputs/bacnet/ede.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <utility>

#include "common/time_text.hpp"
#include "processor/outputs/text/csv_text.hpp"

namespace ratecount::outputs::bacnet {
namespace {

using EdeRow = std::vector<std::string>;

/// The columns of layout 2.3. A row leaves empty what does not apply to its object.
struct EdeObject {
  ObjectId id;
  std::string name;
  std::string description;
  std::string default_value;
  std::string state_reference;
  std::string unit_code;

  EdeRow row(std::uint32_t device) const {
    // The key must be unique in the whole building.
    return {fmt::format("{}:{}", device, name),
            fmt::to_string(device),
            name,
            fmt::to_string(fmt::underlying(id.type)),
            fmt::to_string(id.instance),
            description,
            default_value,
            "",
            "",
            "N",
            id.type == ObjectType::device ? "N" : "Y",
            "",
            "",
            state_reference,
            unit_code,
            ""};
  }

  static EdeRow headings() {
    return {"# keyname",
            "device obj.-instance",
            "object-name",
            "object-type",
            "object-instance",
            "description",
            "present-value-default",
            "min-present-value",
            "max-present-value",
            "settable",
            "supports COV",
            "hi-limit",
            "low-limit",
            "state-text-reference",
            "unit-code",
            "vendor-specific-address"};
  }
};

/// Numbers the lists of states from 1. Points with the same states share a number.
class EdeStates {
 public:
  std::string reference_to(const std::vector<std::string>& states) {
    const auto [entry, added] = references_.emplace(states, fmt::to_string(rows_.size()));
    if (added) {
      EdeRow& headings = rows_.front();
      while (headings.size() <= states.size()) headings.push_back(fmt::format("Text {}", headings.size()));
      EdeRow& row = rows_.emplace_back(states);
      row.insert(row.begin(), entry->second);
    }
    return entry->second;
  }

  const std::vector<EdeRow>& rows() const { return rows_; }

 private:
  std::map<std::vector<std::string>, std::string> references_;
  std::vector<EdeRow> rows_{{"#Reference Number", "Text 1 or Inactive-Text", "Text 2 or Active-Text"}};
};

/// Some importers skip a fixed number of lines, so these are always the same seven.
std::vector<EdeRow> ede_preamble(const BacnetSettings& settings, Time now) {
  constexpr std::size_t kMandatoryColumns = 5;
  EdeRow needs(EdeObject::headings().size(), "optional");
  std::fill_n(needs.begin(), kMandatoryColumns, "mandatory");
  needs.front() = "#mandatory";
  const std::string time = format_time(now);
  return {{"PROJECT_NAME", settings.name},
          {"VERSION_OF_REFERENCEFILE", "1"},
          {"TIMESTAMP_OF_LAST_CHANGE", time.substr(0, time.find('T'))},
          {"AUTHOR_OF_LAST_CHANGE", "RateCount " RATECOUNT_VERSION},
          {"VERSION_OF_LAYOUT", "2.3"},
          needs,
          EdeObject::headings()};
}

template <class Code>
std::vector<EdeRow> ede_codes(const char* heading, const std::map<Code, const char*>& texts) {
  std::vector<EdeRow> rows{{"#Code", heading}};
  for (const auto& [code, text] : texts) rows.push_back({fmt::to_string(fmt::underlying(code)), text});
  return rows;
}

}  // namespace

std::vector<EdeFile> ede_files(const BacnetSettings& settings, const PointTable& table, Time now) {
  std::vector<EdeRow> objects = ede_preamble(settings, now);
  objects.push_back(EdeObject{{ObjectType::device, settings.device}, settings.name}.row(settings.device));
  EdeStates states;
  for (const BacnetPoint& point : table.points()) {
    EdeObject object{point.id, point.name, point.description, fmt::format("{}", point.value.number)};
    if (point.states.empty()) {
      object.unit_code = fmt::to_string(fmt::underlying(point.units));
    } else {
      object.state_reference = states.reference_to(point.states);
    }
    objects.push_back(object.row(settings.device));
  }

  const auto file = [&](std::string_view kind, std::string_view title, std::vector<EdeRow> rows) {
    std::string text = fmt::format("{}\r\n", title);
    for (EdeRow& row : rows) {
      std::ranges::transform(row, row.begin(), csv_cell);
      text += fmt::format("{}\r\n", fmt::join(row, ";"));
    }
    return EdeFile{fmt::format("RateCount-{}_{}.csv", settings.device, kind), std::move(text), title};
  };
  return {file("EDE", "#Engineering-Data-Exchange - B.I.G.-EU", std::move(objects)),
          file("StateTexts", "#State Text Reference", states.rows()),
          file("ObjectTypes", "#Encoding of BACnet Object Types",
               ede_codes<ObjectType>("Object Type", {{ObjectType::analog_input, "Analog Input"},
                                                     {ObjectType::binary_input, "Binary Input"},
                                                     {ObjectType::device, "Device"},
                                                     {ObjectType::multi_state_input, "Multi-state Input"}})),
          file("Units", "#Encoding of BACnet Engineering Units",
               ede_codes<EngineeringUnits>("Unit Text",
                                           {{EngineeringUnits::litres_per_second, "liters-per-second"},
                                            {EngineeringUnits::none, "no-units"},
                                            {EngineeringUnits::percent, "percent"}}))};
}

}  // namespace ratecount::outputs::bacnet
