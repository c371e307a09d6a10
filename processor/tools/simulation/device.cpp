#include "processor/tools/simulation/device.hpp"

#include <algorithm>

namespace ratecount::tools {
namespace {

constexpr std::uint16_t kSimulatedMhz = 2437;
constexpr unsigned kSequenceNumbers = 4096;

sniffer::MacAddress draw_address(SeededRandom& random, bool local) {
  sniffer::MacAddress address;
  for (std::uint8_t& byte : address) byte = static_cast<std::uint8_t>(random.bits());
  address[0] = static_cast<std::uint8_t>((address[0] & 0xFCU) | (local ? 2U : 0U));
  return address;
}

}  // namespace

SimulatedDevice::SimulatedDevice(const Visit& visit, int number, const std::optional<IntervalLaw>& law)
    : random_(visit.behaviour.fork(static_cast<std::uint64_t>(number))), law_(law) {
  SeededRandom identity = visit.identity.fork(static_cast<std::uint64_t>(number));
  const DeviceClass device_class = visit.role == VisitorRole::fixture ? DeviceClass::appliance
                                   : number == 0                      ? DeviceClass::phone
                                                                      : DeviceClass::laptop;
  model_ = &draw_model(device_class, identity);
  address_ = draw_address(identity, false);
  sequence_ = random_.below(kSequenceNumbers);
  if (law_) {
    next_scan_ = visit.arrival + from_seconds(law_->draw_first(random_));
    return;
  }
  addressing_ = model_->addressing;
  // Real mean gaps run from 6 s to over 3 minutes, and the devices that repeat an address are the chattier.
  const bool repeats = addressing_ == Addressing::lingering || addressing_ == Addressing::factory;
  mean_gap_ = std::clamp(identity.lognormal(repeats ? 45 : 85, repeats ? 0.9 : 0.6), 6.0, 240.0);
  periodic_ = device_class != DeviceClass::phone && identity.chance(0.7);
  names_network_ = identity.chance(repeats ? 0.5 : 0.15);
  // It has been scanning since long before it came.
  next_scan_ = visit.arrival - from_seconds(mean_gap_ * random_.uniform(10, 20));
  while (next_scan_ < visit.arrival) next_scan_ += draw_gap();
}

Duration SimulatedDevice::draw_gap() {
  if (law_) return from_seconds(law_->draw(random_));
  if (periodic_) return from_seconds(mean_gap_ * random_.uniform(0.97, 1.03));
  // A phone scans in runs: often while it is in use, and seldom in a pocket.
  if (random_.chance(0.2)) in_use_ = !in_use_;
  constexpr double kSpread = 0.6, kMedianPerMean = 0.835, kShortest = 4;
  const double mean = (mean_gap_ - kShortest) * (in_use_ ? 0.35 : 1.65);
  return from_seconds(kShortest + random_.lognormal(mean * kMedianPerMean, kSpread));
}

void SimulatedDevice::change_address() {
  address_ = draw_address(random_, true);
  address_until_ = next_scan_ + from_seconds(1200 * random_.exponential());
  if (!model_->keeps_sequence) sequence_ = random_.below(kSequenceNumbers);
}

bool SimulatedDevice::address_expires(unsigned frame) {
  if (addressing_ == Addressing::within_scan) return frame % 2 == 0 || random_.chance(0.2);
  if (addressing_ == Addressing::per_scan) return frame == 0;
  return addressing_ == Addressing::lingering && frame == 0 && next_scan_ >= address_until_;
}

/// Frames come in pairs 20 ms apart, one pair for each channel. Those for other channels are heard faintly.
void SimulatedDevice::send_frames(Time time, std::vector<SentFrame>& frames) {
  const unsigned count = 2 + random_.below(model_->most_frames - 1);
  const double posture = random_.normal(0, 2.5);
  double leak = 0;
  for (unsigned frame = 0; frame < count; ++frame) {
    if (address_expires(frame)) change_address();
    if (frame % 2 == 0) leak = !law_ && frame > 0 && random_.chance(0.25) ? random_.uniform(-30, -12) : 0;
    sequence_ = (sequence_ + 1) % kSequenceNumbers;
    const bool directed = names_network_ && frame % 2 == 1;
    frames.push_back({{.time = time,
                       .address = address_,
                       .mhz = kSimulatedMhz,
                       .sequence = static_cast<std::int16_t>(sequence_),
                       .elements = directed ? model_->directed_elements : model_->elements},
                      posture + leak});
    time += from_seconds(frame % 2 == 0 ? random_.uniform(0.018, 0.022) : random_.uniform(0.03, 0.12));
  }
}

std::vector<SentFrame> SimulatedDevice::scan() {
  std::vector<SentFrame> frames;
  send_frames(next_scan_, frames);
  if (addressing_ == Addressing::within_scan && random_.chance(0.25)) {
    send_frames(next_scan_ + from_seconds(random_.uniform(1.4, 2.3)), frames);  // A second sweep.
  }
  sequence_ += 10 + random_.below(30);  // Frames on the channels that go unheard.
  next_scan_ += draw_gap();
  return frames;
}

}  // namespace ratecount::tools
