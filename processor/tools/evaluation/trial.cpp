#include "processor/tools/evaluation/trial.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "common/error.hpp"
#include "common/time_text.hpp"

namespace ratecount::tools {
namespace {

std::string span_of_truth(const Truth& truth) {
  std::vector<HeadCount> rows = truth.spots;
  for (const HeadCounts& counts : truth.series)
    rows.insert(rows.end(), counts.rows.begin(), counts.rows.end());
  if (rows.empty()) return "are empty";
  const auto [first, last] = std::ranges::minmax(rows, {}, &HeadCount::time);
  return fmt::format("run from {} to {}", format_time(first.time), format_time(last.time));
}

}  // namespace

Trial::Trial(SiteSettings site, std::size_t area, Recording recording, Truth truth)
    : site_(std::move(site)), area_(area), recording_(std::move(recording)), truth_(std::move(truth)) {
  const AreaSettings& settings = site_.areas[area_];
  const auto [results, samples, ladders, own] = run(settings);
  if (results.empty()) {
    throw UserError(fmt::format("the captures hold nothing for the area \"{}\"", settings.name),
                    "Give captures of its sensors, as SENSOR=FILE");
  }
  if (samples.empty()) {
    throw UserError(
        fmt::format("the captures and the head counts share no whole window of {}: the captures run from {} "
                    "to {}, and the head counts {}",
                    format_duration(settings.window), format_time(results.front().time - settings.step),
                    format_time(results.back().time), span_of_truth(truth_)),
        "Check --timezone, --date-order and the sniffer's clock, or choose a shorter --window");
  }
  if (std::ranges::none_of(samples, &Sample::busy)) {
    throw UserError("by the head counts, nobody was there during the captures",
                    "Add captures and head counts of a time when the area is in use");
  }
}

Trial::Run Trial::run(const AreaSettings& variant, const BurstObserver& observer) const {
  SiteSettings settings = site_;
  settings.areas[area_] = variant;
  settings.groups.clear();  // They need a common step, which the variant may not keep.
  Site site(std::move(settings));
  if (observer) {
    site.observe_bursts([&](const std::string& name, const Burst& burst) {
      if (name == variant.name) observer(burst);
    });
  }
  Run found;
  std::map<Time, counting::WindowLadder> ladders;
  site.observe_ladders(variant.name, [&](const counting::WindowLadder& ladder) {
    ladders.emplace(ladder.end, ladder);
    found.ladders.add(ladder);
  });
  found.results = count_recording(site, recording_);
  std::erase_if(found.results, [&](const Result& result) { return result.area != variant.name; });
  found.own = site.learning(variant.name).value().own;
  found.samples = truth_.match(found.results);
  for (Sample& sample : found.samples) {
    if (const auto ladder = ladders.find(sample.time); ladder != ladders.end())
      sample.ladder = ladder->second;
  }
  return found;
}

}  // namespace ratecount::tools
