#include "processor/tools/simulation/models.hpp"

#include <array>
#include <string>

namespace ratecount::tools {
namespace {

using ElementBytes = std::vector<std::uint8_t>;

constexpr std::array<unsigned, 3> kModelsPerClass{60, 20, 10};

void append_element(ElementBytes& elements, std::uint8_t id, const ElementBytes& body) {
  elements.push_back(id);
  elements.push_back(static_cast<std::uint8_t>(body.size()));
  for (const std::uint8_t byte : body) elements.push_back(byte);
}

/// All that follows the network's name: rates, channel, and HT, extended, VHT, HE and vendor capabilities.
ElementBytes capability_elements(SeededRandom& random) {
  const auto some = [&](unsigned mask) { return static_cast<std::uint8_t>(random.bits() & mask); };
  ElementBytes elements;
  append_element(elements, 1, {0x02, 0x04, 0x0B, 0x16});
  append_element(elements, 50, {0x0C, 0x12, 0x18, 0x24, 0x30, 0x48, 0x60, 0x6C});
  append_element(elements, 3, {6});
  ElementBytes high_throughput{static_cast<std::uint8_t>(0x2DU | some(0xC2)), some(0x41), 0x1B, 0xFF,
                               some(0xFF)};
  high_throughput.resize(26);
  append_element(elements, 45, high_throughput);
  append_element(elements, 127, {some(0x05), 0, some(0x4A), some(0x86), 0, 0, 0, 0x40});
  if (random.chance(0.4)) {
    append_element(elements, 191, {0x92, some(0xF9), 0x90, 0x33, 0xFA, 0xFF, 0, 0, 0xFA, 0xFF, 0, 0});
  }
  if (random.chance(0.5)) {
    ElementBytes high_efficiency{35, 0x01, some(0x08), 0x08, 0x18, 0, 0x80};
    high_efficiency.resize(18);
    for (const std::uint8_t byte : ElementBytes{0xFA, 0xFF, 0xFA, 0xFF}) high_efficiency.push_back(byte);
    append_element(elements, 255, high_efficiency);
  }
  if (random.chance(0.5)) append_element(elements, 221, {0x00, 0x50, 0xF2, 0x08, 0, some(0x3F), 0});
  return elements;
}

DeviceModel make_model(DeviceClass device_class, unsigned rank) {
  using enum Addressing;
  constexpr std::array kPhones{within_scan, per_scan, lingering, within_scan, per_scan, per_scan, lingering};
  constexpr std::array kLaptops{factory, lingering, factory, per_scan};
  SeededRandom random = SeededRandom(rank).fork(static_cast<std::uint64_t>(device_class));
  DeviceModel model;
  if (device_class == DeviceClass::phone) model.addressing = kPhones.at(rank % kPhones.size());
  if (device_class == DeviceClass::laptop) model.addressing = kLaptops.at(rank % kLaptops.size());
  model.keeps_sequence = model.addressing != within_scan && random.chance(0.3);
  model.most_frames = model.addressing == within_scan ? 9 : 2 + random.below(8);

  const std::string network = "simulated-" + std::to_string(random.below(8));
  append_element(model.elements, 0, {});
  append_element(model.directed_elements, 0, {network.begin(), network.end()});
  for (const std::uint8_t byte : capability_elements(random)) {
    model.elements.push_back(byte);
    model.directed_elements.push_back(byte);
  }
  return model;
}

}  // namespace

const DeviceModel& draw_model(DeviceClass device_class, SeededRandom& random) {
  static const auto catalogue = [] {
    std::array<std::vector<DeviceModel>, kModelsPerClass.size()> models;
    for (std::size_t kind = 0; kind < models.size(); ++kind) {
      for (unsigned rank = 0; rank < kModelsPerClass[kind]; ++rank) {
        models[kind].push_back(make_model(static_cast<DeviceClass>(kind), rank));
      }
    }
    return models;
  }();
  // A log-uniform rank follows Zipf's law: the commonest of 60 phones has a sixth of the market.
  const std::vector<DeviceModel>& models = catalogue.at(static_cast<std::size_t>(device_class));
  const double rank = portable_exp(random.uniform() * portable_log(static_cast<double>(models.size() + 1)));
  return models[(static_cast<std::size_t>(rank) - 1) % models.size()];
}

}  // namespace ratecount::tools
