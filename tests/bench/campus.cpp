#include <fmt/format.h>

#include <ctime>
#include <thread>

#include "common/time_text.hpp"
#include "processor/counting/site.hpp"
#include "processor/service/service.hpp"
#include "schemas/batch_writer.hpp"
#include "tests/bench/campus_load.hpp"
#include "tests/bench/jobs.hpp"
#include "tests/bench/light_client.hpp"
#include "tests/support/groups.hpp"

namespace ratecount::bench {
namespace {

using namespace std::chrono_literals;

constexpr double kCampusFramesPerArea = 15;

std::string campus_topic(int sensor) { return "ratecount/campus/probes/" + CampusLoad::sensor_name(sensor); }

/// Gives the benchmark the site's input, and drops what the site publishes.
struct DirectTransport final : Transport {
  explicit DirectTransport(SiteInput*& input) : site(input) {}
  void start(SiteInput& input) override { site = &input; }
  void publish(MqttMessage /*message*/) override {}
  void pulse() override {}
  void stop() override {}
  Health health() const override { return {}; }

  SiteInput*& site;
};

}  // namespace

void campus_engine(const Arguments& arguments) {
  const int areas = std::stoi(arguments.at(0));
  CampusLoad load(areas, std::stod(arguments.at(1)), 1);
  SiteSettings settings;
  for (int sensor = 0; sensor < load.sensors(); ++sensor) {
    if (sensor % CampusLoad::kSensorsPerArea == 0) {
      settings.areas.push_back(
          {.name = std::to_string(sensor), .window = parse_duration(arguments.at(2)), .learn = true});
    }
    settings.areas.back().sensors.push_back(CampusLoad::sensor_name(sensor));
  }
  Site site(settings);
  const Time start{std::chrono::days{20'000}};
  std::clock_t spent = 0;
  std::size_t results = 0;
  std::vector<Batch> batches(static_cast<std::size_t>(load.sensors()));
  for (Time now = start; now < start + parse_duration(arguments.at(3)); now += 5s) {
    for (int sensor = 0; Batch & batch : batches) batch = load.batch(sensor++, now - 5s, now);
    spent -= std::clock();
    site.tick(now);
    for (int sensor = 0; Batch & batch : batches)
      site.receive(CampusLoad::sensor_name(sensor++), std::move(batch), now);
    results += site.take_results().size();
    spent += std::clock();
  }
  if (results == 0) throw std::runtime_error("nothing was counted");
  fmt::print("{}\n", static_cast<double>(spent) / CLOCKS_PER_SEC);
}

void campus_history(const Arguments& arguments) {
  // Older records leave only aggregates behind, so they are thinned to keep this short.
  constexpr Duration kInFull = 35min;
  CampusLoad load(std::stoi(arguments.at(1)), kCampusFramesPerArea, 1);
  SiteInput* site = nullptr;
  Service service({load_config(arguments.at(0), ConfigUse::plugin)},
                  [&site](const Config&) { return std::make_unique<DirectTransport>(site); });
  const std::jthread loop([&service] { service.run(); });
  const Time began = floor_to(system_time(), 1s);
  for (Time from = began - 24h - kInFull, to; from < system_time() - 10s; from = to) {
    const bool thinned = from < began - kInFull;
    to = from + (thinned ? 6min : 10s);
    site->tick(to);
    for (int sensor = 0; sensor < load.sensors(); ++sensor) {
      site->wait_for_room();
      site->receive({campus_topic(sensor), write_batch(load.batch(sensor, from, to, thinned ? 90 : 1))}, to);
    }
  }
  service.stop();
}

void campus_sniffers(const Arguments& arguments) {
  constexpr int kSlices = 50;  // Sniffers do not send in step.
  const Time start = ceil_to(system_time(), 1s);
  CampusLoad load(std::stoi(arguments.at(1)), kCampusFramesPerArea,
                  static_cast<std::uint64_t>(start.time_since_epoch().count()));
  LightClient client(arguments.at(0));
  for (Time second = start;; second += 1s) {
    for (int slice = 0; slice < kSlices; ++slice) {
      std::this_thread::sleep_until(second + Duration{1s} * slice / kSlices);
      for (int sensor = slice; sensor < load.sensors(); sensor += kSlices) {
        Batch batch = load.batch(sensor, second - 1s, second);
        batch.sent = system_time();
        batch.uptime = *batch.sent - start + 1s;
        client.publish(campus_topic(sensor), write_batch(batch), 1);
      }
      while (client.delivered < client.published) client.turn();
    }
  }
}

}  // namespace ratecount::bench
