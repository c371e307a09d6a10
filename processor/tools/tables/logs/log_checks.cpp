#include "processor/tools/tables/logs/log_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "common/time_text.hpp"

namespace ratecount::tools {
namespace {

using namespace std::chrono_literals;

/// Fewer probes may be alike by chance.
constexpr std::size_t kProbesThatShowAPattern = 20;

constexpr const char* kGiveRealTimes =
    "Log the date and time of day, or seconds since 1970 such as tshark's frame.time_epoch, or give the "
    "capture itself";

/// The mean time between probes, without the longest tenth, which may be nights and outages.
Duration usual_gap(const LoggedProbes& probes) {
  constexpr std::size_t kMostGaps = 10'000;
  std::vector<Duration> gaps;
  const std::size_t stride = probes.size() / kMostGaps + 1;
  for (std::size_t at = 1; at < probes.size(); at += stride)
    gaps.push_back(probes[at].time - probes[at - 1].time);
  std::ranges::sort(gaps);
  gaps.resize(gaps.size() - gaps.size() / 10);
  return std::accumulate(gaps.begin(), gaps.end(), Duration{}) / std::ssize(gaps);
}

/// Milliseconds or microseconds since a boot can pass for seconds since 1970, a thousand times too far apart.
std::optional<std::string> doubt_about_spacing(const Table& table, bool counted, const LoggedProbes& probes) {
  if (probes.size() < kProbesThatShowAPattern / 2) return {};
  const Duration gap = usual_gap(probes);
  const bool unlikely_years = !is_in_likely_year(probes[probes.size() / 2].time);
  const std::string finding = fmt::format("its {} probes are spread from {} to {}", probes.size(),
                                          format_time(probes.front().time), format_time(probes.back().time));
  const Duration longest_likely_gap = unlikely_years ? 1min : probes.size() >= 50 ? 30min : 3h;
  if (counted && gap > longest_likely_gap) {
    throw table.error(
        fmt::format("read as times since 1970, {}. They seem to count milliseconds or microseconds "
                    "since the sniffer's boot",
                    finding),
        kGiveRealTimes);
  }
  if (gap <= 15min && !(counted && unlikely_years)) return {};
  return finding + ". Check that its times are right, and do not count from the sniffer's boot";
}

std::optional<std::string> doubt_about_resolution(const LoggedProbes& probes) {
  Duration step = Duration::max();
  bool whole_minutes = probes[0].time == floor_to(probes[0].time, 1min);
  bool devices_share_times = false;
  for (std::size_t at = 1; at < probes.size(); ++at) {
    const Duration gap = probes[at].time - probes[at - 1].time;
    if (gap > Duration{}) step = std::min(step, gap);
    whole_minutes &= gap % 1min == Duration{};
    devices_share_times |= gap == Duration{} && probes[at].address != probes[at - 1].address;
  }
  if (!whole_minutes && (step < 10s || !devices_share_times)) return {};
  return fmt::format(
      "{}. The count rests on the time between probes, and will be wrong. Use the log as the "
      "sniffer wrote it, or save it with a format that shows seconds",
      whole_minutes ? "every time is a whole minute, as when a spreadsheet has dropped the seconds"
                    : "the times have been rounded to steps of 10 seconds or more");
}

std::optional<std::string> doubt_about_senders(const Table& table, Column sender,
                                               const LoggedProbes& probes) {
  const std::string label = table.header().label(sender);
  if (std::ranges::all_of(probes,
                          [&](const LoggedProbe& each) { return each.address == probes[0].address; })) {
    return fmt::format(
        "the address in {} never varies, so one device is counted. If it is the sniffer's own, name "
        "the devices' column with --columns address=HEADING",
        label);
  }
  if (table.header().is_named(sender, "bssid") && !table.is_chosen("address") &&
      !table.header().find("type")) {
    return fmt::format(
        "the addresses are from {}, which usually names access points. Those are counted as devices", label);
  }
  if (table.variety(sender) != table.sample().size()) return {};
  return fmt::format(
      "no address in {} appears twice. If the table has one row for each device, and not for each "
      "probe, the count will be wrong: give the capture instead",
      label);
}

std::optional<std::string> doubt_about_signal(const Table& table, std::optional<Column> signal,
                                              const LoggedProbes& probes) {
  const auto as_first = [&](const LoggedProbe& each) { return each.signal == probes[0].signal; };
  if (!signal || !std::ranges::all_of(probes, as_first)) return {};
  return fmt::format(
      "the signal in {} never varies, so a signal limit cannot work. If another column has the signal, name "
      "it with --columns signal=HEADING",
      table.header().label(*signal));
}

std::optional<std::string> doubt_about_sensors(const Table& table, Column sender) {
  const auto column =
      table.header().find("sensor sensorid sensorname sensormac sniffer snifferid sniffermac node nodeid");
  if (!column || column == sender || table.variety(*column) < 2) return {};
  return fmt::format(
      "{} names several sensors, whose rows are counted as one sensor's. To keep them apart, give "
      "one file for each",
      table.header().label(*column));
}

}  // namespace

void refuse_device_summary(const Table& table, Column sender, const TableOptions& options) {
  if (table.is_chosen("time")) return;
  const Header& header = table.header();
  const std::vector<Column> times = columns_with_times(table, options);
  const auto ends = std::ranges::count_if(times, [&](Column column) {
    return header.has_word(column, "first last firstseen lastseen firsttime lasttime");
  });
  const bool each_once = table.sample().size() > 2 && 10 * table.variety(sender) >= 9 * table.sample().size();
  const bool has_span = times.size() > 1 && table.sample().size() >= kProbesThatShowAPattern;
  if (ends < 2 && !(ends == 1 && header.find("authmode")) && !(each_once && (ends == 1 || has_span))) return;
  throw table.error(
      "this is a summary with one row for each device, such as airodump-ng and Kismet write, and has no "
      "times of single probes",
      "Give the capture itself: the .cap file that airodump-ng writes beside it, or any pcap file");
}

void refuse_relative_times(const Table& table, const TimeReader& times) {
  std::vector<double> numbers;
  std::size_t unreadable = 0;
  for (const Row& row : table.sample()) {
    const Cell& cell = row[times.column()];
    if (!is_number(cell) || cell.text.find_first_of("eE") != std::string::npos) continue;
    numbers.push_back(*cell.number());
    if (!times.written(row).is_whole()) ++unreadable;
  }
  if (2 * numbers.size() <= table.sample().size()) return;
  const auto [least, most] = std::ranges::minmax(numbers);
  // After ten hours, seconds pass for a spreadsheet's day numbers. As days, they would lie hours apart.
  const bool not_days = most < kLastDayNumber && (unreadable > 0 || least >= kFirstDayNumber) &&
                        most - least > std::max(static_cast<double>(numbers.size()), 24.0) / 24;
  // A few unreadable ones are damaged rows. A counter is unreadable at first, until it has enough digits.
  const bool starts_unreadable = !times.written(table.sample().front()).is_whole();
  if (!not_days && !(starts_unreadable && (unreadable > 2 || 2 * unreadable > numbers.size()))) return;
  throw table.cell_error(
      table.sample().front(), times.column(),
      "gives no date, and seems to count from the start of the capture or the sniffer's boot",
      kGiveRealTimes);
}

std::vector<std::string> check_probes(const Table& table, const LogColumns& columns,
                                      const LoggedProbes& probes) {
  std::vector<std::optional<std::string>> doubts{doubt_about_spacing(table, columns.counted_times, probes),
                                                 doubt_about_sensors(table, columns.sender)};
  if (probes.size() >= kProbesThatShowAPattern) {
    doubts.insert(doubts.end(),
                  {doubt_about_resolution(probes), doubt_about_senders(table, columns.sender, probes),
                   doubt_about_signal(table, columns.signal, probes)});
  }
  std::vector<std::string> warnings;
  for (const auto& doubt : doubts) {
    if (doubt) warnings.push_back(fmt::format("{}: {}.", table.name(), *doubt));
  }
  return warnings;
}

}  // namespace ratecount::tools
