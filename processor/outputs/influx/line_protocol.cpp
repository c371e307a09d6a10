#include "processor/outputs/influx/line_protocol.hpp"

#include <fmt/format.h>

#include <cmath>

namespace ratecount::outputs {
namespace {

constexpr std::string_view kSpecialInMeasurement = ", ";
constexpr std::string_view kSpecialInName = ", =";
constexpr std::string_view kSpecialInText = "\"\\";

void append_escaped(std::string& line, std::string_view text, std::string_view special) {
  for (const char c : text) {
    if (special.find(c) != std::string_view::npos) {
      line += {'\\', c};
    } else {
      // Versions disagree on a backslash in a name, and at its end it swallows the next delimiter.
      line += static_cast<unsigned char>(c) < 0x20 || c == 0x7F || c == '\\' ? '?' : c;
    }
  }
}

}  // namespace

InfluxLine::InfluxLine(std::string_view measurement) {
  append_escaped(series_, measurement, kSpecialInMeasurement);
}

InfluxLine& InfluxLine::tag(std::string_view key, std::string_view value) {
  if (value.empty()) return *this;
  append_escaped(series_ += ',', key, kSpecialInName);
  append_escaped(series_ += '=', value, kSpecialInName);
  return *this;
}

InfluxLine& InfluxLine::number(std::string_view key, double value) {
  if (!std::isfinite(value)) return *this;
  start_field(key);
  fields_ += fmt::format("{}", value);
  return *this;
}

InfluxLine& InfluxLine::integer(std::string_view key, std::int64_t value) {
  start_field(key);
  fields_ += fmt::format("{}i", value);
  return *this;
}

InfluxLine& InfluxLine::text(std::string_view key, std::string_view value) {
  start_field(key);
  append_escaped(fields_ += '"', value, kSpecialInText);
  fields_ += '"';
  return *this;
}

void InfluxLine::start_field(std::string_view key) {
  if (!fields_.empty()) fields_ += ',';
  append_escaped(fields_, key, kSpecialInName);
  fields_ += '=';
}

std::string InfluxLine::at(Time time, Precision precision) const {
  if (fields_.empty()) return {};
  const Duration since = time.time_since_epoch();
  if (precision == Precision::seconds) {
    return fmt::format("{} {} {}\n", series_, fields_,
                       std::chrono::floor<std::chrono::seconds>(since).count());
  }
  // Appending digits cannot overflow, as multiplying would after the year 2262.
  return fmt::format("{} {} {}{}\n", series_, fields_, since.count(), since.count() == 0 ? "" : "000");
}

}  // namespace ratecount::outputs
