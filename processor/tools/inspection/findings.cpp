#include "processor/tools/inspection/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/time_text.hpp"

namespace ratecount::tools {
namespace {

using Histogram = std::vector<std::pair<std::string, std::uint64_t>>;

std::string percent_of(std::uint64_t part, std::uint64_t whole) {
  return fmt::format("{:.0f}%", 100 * static_cast<double>(part) / static_cast<double>(whole));
}

std::string draw_histogram(const Histogram& bins) {
  constexpr std::uint64_t kLongestBar = 44;
  std::uint64_t total = 0, largest = 1;
  for (const auto& [label, count] : bins) {
    total += count;
    largest = std::max(largest, count);
  }
  std::string text;
  for (const auto& [label, count] : bins) {
    const std::string bar((count * kLongestBar + largest - 1) / largest, '#');
    text += fmt::format("  {:>14} {:>8} {:>4}{}{}\n", label, count, percent_of(count, total),
                        bar.empty() ? "" : "  ", bar);
  }
  return text;
}

std::string describe_totals(const Findings& found) {
  std::string text =
      fmt::format("  heard      {} to {}\n  bursts     {} of {} frames", format_time(found.first),
                  format_time(found.last), found.bursts, found.frames);
  if (const auto inside = static_cast<std::uint64_t>(std::llround(found.bursts_inside));
      inside < found.bursts) {
    text += fmt::format("; {} inside", percent_of(inside, found.bursts));
  }
  if (found.shared_bursts > 0) {
    text += fmt::format("; {} heard by several sensors", percent_of(found.shared_bursts, found.bursts));
  }
  return text + fmt::format("\n  addresses  {}; {} came back\n  random     {} of addresses, {} of bursts\n",
                            found.addresses, percent_of(found.repeated_addresses, found.addresses),
                            percent_of(found.random_addresses, found.addresses),
                            percent_of(found.random_bursts, found.bursts));
}

std::string describe_traffic(const counting::PassingTraffic& traffic) {
  if (traffic.arrived <= 0) return {};
  std::string text =
      fmt::format("  staying    {:.0f}% of {:.0f} manufacturers' addresses were heard again after 90 s\n",
                  100 * traffic.stayed / traffic.arrived, traffic.arrived);
  if (!traffic.dominates()) return text;
  return text +
         "\nWarning: most of what is heard here is passing traffic. Without the right signal\n"
         "limit the count will be far too high. Give head counts, one of them while the\n"
         "area is empty, and keep the sensor away from windows and corridors.\n";
}

std::string channel_label(int mhz) {
  if (mhz == 0) return "unknown";
  if (mhz < 2412) return fmt::format("{} MHz", mhz);
  const int channel = mhz == 2484 ? 14 : (mhz - (mhz < 4000 ? 2407 : mhz < 5955 ? 5000 : 5950)) / 5;
  return fmt::format("{} ({} MHz)", channel, mhz);
}

std::string describe_channels(const Findings& found) {
  Histogram bins;
  for (const auto& [mhz, bursts] : found.channels) bins.emplace_back(channel_label(mhz), bursts);
  return "\nBursts by channel\n" + draw_histogram(bins);
}

std::string describe_signals(const Findings& found) {
  if (found.signals.empty()) return "\nNo burst has a signal, so no signal limit or geofence can work.\n";
  Histogram bins;
  std::uint64_t unknown = found.bursts;
  for (int low = found.signals.rbegin()->first; low >= found.signals.begin()->first;
       low -= Findings::kSignalBin) {
    const auto bin = found.signals.find(low);
    bins.emplace_back(fmt::format("{} to {}", low, low + Findings::kSignalBin - 1),
                      bin == found.signals.end() ? 0 : bin->second);
    unknown -= bins.back().second;
  }
  if (unknown > 0) bins.emplace_back("unknown", unknown);
  return "\nBursts by strongest signal (dBm)\n" + draw_histogram(bins);
}

bool is_rejected(const std::optional<TestOutcome>& outcome) { return outcome && outcome->p < 0.05; }

std::string describe_test(std::string_view claim, char symbol, const std::optional<TestOutcome>& outcome) {
  if (!outcome) return fmt::format("  {:<42} too few intervals to test\n", claim);
  const std::string p = outcome->p < 0.001 ? "p < 0.001" : fmt::format("p = {:.3f}", outcome->p);
  return fmt::format("  {:<42} {} = {:<7.{}f} {}  {}\n", claim, symbol, outcome->statistic,
                     symbol == 'Q' ? 1 : 3, p, is_rejected(outcome) ? "rejected" : "not rejected");
}

std::string describe_intervals(const IntervalFindings& found) {
  if (found.count < 2) return "\nToo few addresses came back to measure intervals.\n";
  Histogram bins;
  int low = 0;
  for (const int edge : IntervalFindings::kBinEdges) {
    bins.emplace_back(fmt::format("{} to {}", std::exchange(low, edge), edge), found.bins.at(bins.size()));
  }
  bins.emplace_back(fmt::format("{} or more", low), found.bins.back());
  std::string text =
      fmt::format("\nIntervals of one address (s): mean {:.1f}, deviation {:.1f}, median {:.1f}\n",
                  found.mean, found.deviation, found.median);
  text += draw_histogram(bins);
  text += "\nThe paper's assumptions (Q: Ljung-Box, D: Kolmogorov-Smirnov, at 5%)\n";
  text += describe_test("intervals are independent", 'Q', found.independent);
  text += describe_test("alike in the earlier and the later half", 'D', found.same_in_time);
  text += describe_test("alike for random and fixed addresses", 'D', found.same_by_address);
  if (is_rejected(found.independent) || is_rejected(found.same_in_time) ||
      is_rejected(found.same_by_address)) {
    text += "  Expect the estimator `paper` to err by more than its error model says.\n";
  }
  return text;
}

std::string describe_errors(const Findings& found) {
  if (found.errors.empty()) return "\nToo little was heard to tell what error to expect.\n";
  constexpr std::string_view kRow = "  {:>6} {:>8} {:>16} {:>19} {:>15}\n";
  std::string text = fmt::format("\nError to expect while occupied, at the mean estimate of {:.1f} people\n",
                                 found.typical_people);
  text += fmt::format(kRow, "window", "bursts", "devices, paper", "devices, adaptive", "people, 95%");
  for (const WindowError& row : found.errors) {
    text +=
        fmt::format(kRow, format_duration(row.window), std::llround(row.bursts),
                    row.paper ? fmt::format("{:.1f}%", 100 * *row.paper) : "unknown",
                    fmt::format("{:.1f}%", 100 * row.adaptive), fmt::format("+/- {:.1f}", row.people_margin));
  }
  return text;
}

}  // namespace

std::string describe_findings(const Findings& findings) {
  if (findings.bursts == 0) return "  No probe request was heard.\n";
  return describe_totals(findings) + describe_traffic(findings.traffic) + describe_channels(findings) +
         describe_signals(findings) + describe_intervals(findings.intervals) + describe_errors(findings);
}

}  // namespace ratecount::tools
