#include "processor/tools/evaluation/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ranges>
#include <vector>

#include "common/time_text.hpp"

namespace ratecount::tools {
namespace {

constexpr double kPlotWidth = 900;
constexpr double kPlotLeft = 50;
constexpr double kPlotRight = kPlotWidth - 25;
constexpr double kHeaderHeight = 56;
constexpr double kPanelHeight = 200;
constexpr double kChartHeight = 145;

constexpr std::string_view kPlotStyle =
    "text{font:12px sans-serif;fill:#333}.title{font-weight:bold}.grid{stroke:#ddd}"
    ".band{fill:#0072b2;stroke:#0072b2;opacity:.2}.estimate{stroke:#0072b2}.truth{stroke:#d55e00}"
    ".estimate,.truth{fill:none;stroke-width:1.8;stroke-linecap:round;stroke-linejoin:round}"
    ".lone{stroke-width:7}";

using Samples = std::span<const Sample>;

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '&' || c == '<' || c == '>') {
      escaped += fmt::format("&#{};", static_cast<int>(c));
    } else {
      escaped += c;
    }
  }
  return escaped;
}

/// Cuts the samples between each two neighbours for which `apart` holds.
template <class Apart>
std::vector<Samples> split_samples(Samples samples, Apart apart) {
  std::vector<Samples> parts;
  while (!samples.empty()) {
    const auto last = std::ranges::adjacent_find(samples, apart, &Sample::time);
    const auto size = std::min(static_cast<std::size_t>(last - samples.begin()) + 1, samples.size());
    parts.push_back(samples.first(size));
    samples = samples.subspan(size);
  }
  return parts;
}

/// 1, 2 or 5 times a power of ten, giving at most five divisions.
double people_per_division(double highest) {
  const double power = std::pow(10, std::floor(std::log10(highest / 5)));
  for (const double factor : {1, 2, 5}) {
    if (highest <= 5 * factor * power) return factor * power;
  }
  return 10 * power;
}

Duration time_per_division(Duration length) {
  for (const int minutes : {10, 30, 60, 120}) {
    if (length <= 10 * std::chrono::minutes{minutes}) return std::chrono::minutes{minutes};
  }
  return std::chrono::hours{3};
}

struct Panel {
  Time start;
  Time end;
  double bottom = 0;
  double highest = 0;

  double x(Time time) const {
    return std::lerp(kPlotLeft, kPlotRight, to_seconds(time - start) / to_seconds(end - start));
  }
  double y(double people) const { return bottom - kChartHeight * people / highest; }
  std::string point(Time time, double people) const {
    return fmt::format("{:.1f},{:.1f} ", x(time), y(people));
  }
};

std::string draw_axes(const Panel& panel, Time day) {
  std::string svg = fmt::format("<text class='title' x='{}' y='{}'>{}</text>\n", kPlotLeft,
                                panel.bottom - kChartHeight - 8, format_time(day).substr(0, 10));
  const double division = people_per_division(panel.highest);
  for (int line = 0; line * division <= panel.highest; ++line) {
    const double y = panel.y(line * division);
    svg += fmt::format("<path class='grid' d='M{} {:.1f}H{}'/>", kPlotLeft, y, kPlotRight);
    svg += fmt::format("<text x='{}' y='{:.1f}' text-anchor='end'>{:g}</text>\n", kPlotLeft - 6, y + 4,
                       line * division);
  }
  const Duration tick = time_per_division(panel.end - panel.start);
  for (Time time = ceil_to(panel.start, tick); time <= panel.end; time += tick) {
    svg += fmt::format("<text x='{:.1f}' y='{}' text-anchor='middle'>{}</text>\n", panel.x(time),
                       panel.bottom + 16, format_time(time).substr(11, 5));
  }
  return svg;
}

std::string draw_stretch(const Panel& panel, Samples stretch) {
  std::string band;
  std::string estimate;
  std::string truth;
  for (const Sample& sample : stretch) {
    band += panel.point(sample.time, sample.count.people_high);
    estimate += panel.point(sample.time, sample.count.people);
    truth += panel.point(sample.time, sample.truth);
  }
  for (const Sample& sample : stretch | std::views::reverse) {
    band += panel.point(sample.time, sample.count.people_low);
  }
  const bool lone = stretch.size() == 1;  // A spot count. A line from a point to itself draws a dot.
  return fmt::format(
      "<polygon class='band{0}' points='{1}'/>\n<polyline class='truth{0}' points='{2}'/>\n"
      "<polyline class='estimate{0}' points='{3}'/>\n",
      lone ? " lone" : "", band, lone ? truth + truth : truth, lone ? estimate + estimate : estimate);
}

}  // namespace

std::string plot_svg(Samples samples, Duration step, std::string_view title) {
  const auto days = split_samples(samples, [](Time a, Time b) {
    return floor_to(a, std::chrono::days{1}) != floor_to(b, std::chrono::days{1});
  });
  double highest = 5;
  for (const Sample& sample : samples) highest = std::max({highest, sample.truth, sample.count.people_high});

  std::string svg = fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} {1}'>\n"
      "<title>{2}</title>\n<style>{3}</style>\n<rect width='100%' height='100%' fill='white'/>\n"
      "<text class='title' x='50' y='20'>{2}</text>\n"
      "<path class='truth' d='M50 38h24'/><text x='80' y='42'>head count</text>\n"
      "<path class='estimate' d='M170 38h24'/><text x='200' y='42'>estimate</text>\n"
      "<path class='band' d='M275 32h24v12h-24z'/><text x='305' y='42'>95% interval</text>\n"
      "<text x='{4}' y='42' text-anchor='end'>people, by the window's end in UTC</text>\n",
      kPlotWidth, kHeaderHeight + kPanelHeight * static_cast<double>(days.size()), escape_xml(title),
      kPlotStyle, kPlotRight);
  double bottom = kHeaderHeight + kPanelHeight - 30;
  for (const Samples day : days) {
    const Panel panel{day.front().time - step, day.back().time + step, bottom, highest};
    svg += draw_axes(panel, day.front().time);
    for (const Samples stretch : split_samples(day, [step](Time a, Time b) { return b - a > step; })) {
      svg += draw_stretch(panel, stretch);
    }
    bottom += kPanelHeight;
  }
  return svg + "</svg>\n";
}

}  // namespace ratecount::tools
