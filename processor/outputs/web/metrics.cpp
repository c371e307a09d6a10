#include "processor/outputs/web/metrics.hpp"

#include <fmt/format.h>

#include <map>

#include "processor/outputs/web/sensor_totals.hpp"

namespace ratecount::outputs {
namespace {

constexpr std::string_view kSpecialInHelp = "\\\n";
constexpr std::string_view kSpecialInLabel = "\\\n\"";

std::string escape_for_prometheus(std::string_view text, std::string_view special) {
  std::string escaped;
  for (const char c : text) {
    if (special.find(c) != std::string_view::npos) escaped += '\\';
    escaped += c == '\n' ? 'n' : c;
  }
  return escaped;
}

/// Adds a label to a list of them. An empty value means no label, as it does to Prometheus.
std::string with_label(std::string labels, std::string_view key, std::string_view value) {
  if (value.empty()) return labels;
  if (!labels.empty()) labels += ',';
  return labels += fmt::format("{}=\"{}\"", key, escape_for_prometheus(value, kSpecialInLabel));
}

/// Collects samples in any order, and keeps each metric's together as the format demands.
class Exposition {
 public:
  /// The name must outlive the exposition.
  void add(MetricKind kind, std::string_view prefix, std::string_view name, std::string_view help,
           std::string_view labels, double value) {
    Family& family = families_[{prefix, name}];
    if (family.name.empty()) {
      const bool counter = kind == MetricKind::counter;
      family.name = fmt::format("ratecount_{}{}{}", prefix, name, counter ? "_total" : "");
      family.text = fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", family.name,
                                escape_for_prometheus(help, kSpecialInHelp), counter ? "counter" : "gauge");
    }
    family.text += family.name;
    if (!labels.empty()) family.text.append("{").append(labels).append("}");
    family.text += fmt::format(" {}\n", value);
  }

  void gauge(std::string_view name, std::string_view help, std::string_view labels, double value) {
    add(MetricKind::gauge, "", name, help, labels, value);
  }

  void counter(std::string_view prefix, std::string_view name, std::string_view help, std::string_view labels,
               std::uint64_t value) {
    add(MetricKind::counter, prefix, name, help, labels, static_cast<double>(value));
  }

  std::string text() const {
    std::string all;
    for (const auto& [key, family] : families_) all += family.text;
    return all;
  }

 private:
  struct Family {
    std::string name;
    std::string text;
  };
  std::map<std::pair<std::string_view, std::string_view>, Family> families_;
};

void expose_count(Exposition& out, const std::string& labels, const Count& count) {
  out.gauge("people", "People in the latest window.", labels, count.people);
  out.gauge("people_low", "Lower end of the 95% interval of people.", labels, count.people_low);
  out.gauge("people_high", "Upper end of the 95% interval of people.", labels, count.people_high);
  out.gauge("devices", "Devices in the latest window.", labels, count.devices);
  out.gauge("occupied", "1 if the area is occupied, after hysteresis.", labels, count.occupied ? 1 : 0);
  if (count.ventilation) {
    out.gauge("ventilation_litres_per_second", "Ventilation demand.", labels, *count.ventilation);
  }
}

void expose_calibration(Exposition& out, const std::string& labels, CalibrationGrade calibration) {
  out.gauge("area_calibration", "1, with the calibration as a label. While it is none, give head counts.",
            with_label(labels, "calibration", name_of(calibration)), 1);
}

void expose_learning(Exposition& out, const std::string& labels, const LearningSummary& learning) {
  expose_calibration(out, labels, learning.calibration);
  out.gauge("area_headcounts", "Head counts that the area keeps.", labels,
            static_cast<double>(learning.head_counts));
  out.gauge("area_headcounts_no_longer_fit", "1 if the latest head counts contradict the earlier ones.",
            labels, learning.no_longer_fits ? 1 : 0);
  out.gauge("area_passing_traffic", "1 if most of what the area hears is passing by.", labels,
            learning.passing_traffic ? 1 : 0);
  if (learning.accuracy.counts > 0) {
    out.gauge("area_mean_error_people",
              "Mean difference between the latest head counts and the estimates before them.", labels,
              learning.accuracy.mean_error);
  }
}

void expose_place(Exposition& out, const WebSite& shown, const ShownPlace& place, const std::string& site,
                  Time now) {
  const LatestResults& latest = *shown.latest;
  const std::string labels =
      with_label(with_label(site, "area", place.name), "kind", place.group ? "group" : "area");
  const Result* result = latest.present().last(place.name, now);
  const Status status =
      latest.present().current(place.name, now) != nullptr ? result->status : Status::no_data;
  out.gauge("area_status", "1, with the area's status as a label; no_data if its result is stale.",
            with_label(labels, "status", name_of(status)), 1);
  out.gauge("area_grade", "1, with the grade of the area's present count as a label.",
            with_label(labels, "grade", name_of(latest.present().grade(place.name, now))), 1);
  if (place.capacity) out.gauge("capacity_people", "The configured capacity.", labels, *place.capacity);
  if (result != nullptr) {
    out.gauge("window_end_timestamp_seconds", "End of the latest window.", labels,
              to_seconds(result->time.time_since_epoch()));
  }
  if (const auto learning = shown.learning(place)) {
    expose_learning(out, labels, *learning);
  } else if (result != nullptr) {
    expose_calibration(out, labels, result->calibration);
  }
  if (status == Status::no_data) return;
  expose_count(out, labels, *result->count);
  out.gauge("lower_bound", "1 if a sensor or an area is missing, so that there may be more people.", labels,
            result->lower_bound ? 1 : 0);
}

void expose_sensor(Exposition& out, const SensorHealth& sensor, const std::string& site) {
  const std::string labels = with_label(site, "sensor", sensor.name);
  out.gauge("sensor_up", "1 if the sensor's state is ok.", labels, sensor.state == SensorState::ok ? 1 : 0);
  out.gauge("sensor_state", "1, with the sensor's state as a label.",
            with_label(labels, "state", name_of(sensor.state)), 1);
  out.gauge("sensor_clock_skew_seconds", "How far the sensor's clock is ahead, as corrected.", labels,
            to_seconds(sensor.skew));
  if (sensor.last_heard) {
    out.gauge("sensor_last_heard_timestamp_seconds", "Arrival of the sensor's last batch.", labels,
              to_seconds(sensor.last_heard->time_since_epoch()));
  }
  for (const SensorTotal& total : kSensorTotals) {
    out.counter("sensor_", total.name, total.help, labels, total.read(sensor));
  }
}

void expose_service(Exposition& out, const ServiceStatus& status, const WebCounters& web) {
  out.gauge("build_info", "1, with the version as a label.", with_label("", "version", RATECOUNT_VERSION), 1);
  for (const Check& check : status.checks) {
    out.gauge("check_ok", "1 if this check of /healthz passes.",
              with_label(with_label("", "site", check.site), "check", check.name),
              check.problem.empty() ? 1 : 0);
  }
  for (const Metric& metric : status.metrics) {
    out.add(metric.kind, "", metric.name, metric.help, with_label("", "site", metric.site), metric.value);
  }
  out.counter("http_", "requests", "HTTP requests answered.", "", web.requests);
  for (const auto& [reason, total] : {std::pair{"malformed", web.malformed},
                                      {"too_large", web.too_large},
                                      {"too_slow", web.too_slow},
                                      {"busy", web.busy},
                                      {"forbidden", web.forbidden},
                                      {"too_frequent", web.too_frequent}}) {
    out.counter("http_", "refused", "HTTP clients refused or cut off.", with_label("", "reason", reason),
                total);
  }
}

}  // namespace

std::string format_metrics(std::span<const WebSite> sites, const ServiceStatus& status,
                           const WebCounters& web, Time now) {
  Exposition out;
  expose_service(out, status, web);
  for (const WebSite& shown : sites) {
    const LatestResults* latest = shown.latest;
    const std::string site = with_label("", "site", latest->site());
    for (const ShownPlace& place : latest->places()) expose_place(out, shown, place, site, now);
    for (const SensorHealth& sensor : shown.sensors()) expose_sensor(out, sensor, site);
    for (const TriggerChange& trigger : latest->triggers()) {
      out.gauge("trigger_level", "1, with the trigger's level as a label.",
                with_label(with_label(site, "trigger", trigger.trigger), "level", trigger.level), 1);
    }
  }
  return out.text();
}

}  // namespace ratecount::outputs
