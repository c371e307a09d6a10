#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <string>
#include <vector>

#include "tests/support/influx.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {

using Rows = std::vector<std::string>;

inline Rows lines_of(const std::string& text) {
  Rows lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

/// A site's rows in InfluxDB, sorted, as `ratecount count` prints them for plain names.
inline Rows stored_rows(const Influx& influx, const std::string& site = "lab") {
  constexpr std::array kNumbers{"devices",     "devices_sd", "people", "people_low",
                                "people_high", "occupied",   "bursts"};
  Rows rows;
  const auto databases = influx.query("", "SHOW DATABASES");
  if (std::ranges::none_of(databases, [](const InfluxRow& row) { return row.at("name") == "counts"; }))
    return rows;
  for (InfluxRow& point : influx.query("counts", "SELECT * FROM occupancy WHERE site = '" + site + "'")) {
    // InfluxDB shows a point field by field while it is being written.
    const auto absent = [&](const char* field) { return point[field].empty(); };
    if (std::ranges::any_of(kNumbers, absent) || absent("status")) continue;
    std::string row = point["time"] + "," + point["area"];
    for (const char* field : kNumbers) row += fmt::format(",{}", std::stod(point[field]));
    rows.push_back(row + "," + point["status"]);
  }
  std::ranges::sort(rows);
  return rows;
}

/// The first value of ratecount_<name> on /metrics; -1 if there is none.
inline double metric(std::uint16_t port, const std::string& name) {
  const std::string page = http_get(port, "/metrics").body;
  const std::size_t line = page.find("\nratecount_" + name + "{");
  return line == std::string::npos ? -1 : std::stod(page.substr(page.find("} ", line) + 2));
}

}  // namespace ratecount::test
