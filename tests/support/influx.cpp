#include "tests/support/influx.hpp"

#include <fmt/format.h>
#include <simdjson.h>

#include <stdexcept>

#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

constexpr std::string_view kInfluxConfig = R"(
reporting-enabled = false  # The name in Debian; the next is upstream's.
reporting-disabled = true
bind-address = "127.0.0.1:{rpc_port}"
[meta]
dir = "{folder}/meta"
[data]
dir = "{folder}/data"
wal-dir = "{folder}/wal"
query-log-enabled = false
[http]
bind-address = "127.0.0.1:{port}"
log-enabled = false
[monitor]
store-enabled = false
[continuous_queries]
enabled = false
[subscriber]
enabled = false
)";

std::string text_of(simdjson::dom::element value) {
  if (value.is_null()) return {};
  return value.is_string() ? std::string(value.get_string().value()) : simdjson::minify(value);
}

void append_series(simdjson::dom::element series, std::vector<InfluxRow>& rows) {
  InfluxRow tags;
  if (simdjson::dom::object object; series["tags"].get(object) == simdjson::SUCCESS) {
    for (const auto [key, value] : object) tags[std::string(key)] = text_of(value);
  }
  simdjson::dom::array lines;
  if (series["values"].get(lines) != simdjson::SUCCESS) return;
  const simdjson::dom::array columns = series["columns"];
  for (const simdjson::dom::array line : lines) {
    InfluxRow& row = rows.emplace_back(tags);
    auto column = columns.begin();
    for (const simdjson::dom::element value : line) row[text_of(*column++)] = text_of(value);
  }
}

}  // namespace

Influx::Influx(InfluxOptions options) : config_(std::move(options.config)), port_(free_port()) {
  folder_.write("influxdb.conf", fmt::format(kInfluxConfig, fmt::arg("folder", folder_.path().string()),
                                             fmt::arg("port", port_), fmt::arg("rpc_port", free_port())));
  if (!options.stopped) start();
}

void Influx::start() {
  process_.emplace(Command{"influxd", "run", "-config", folder_ / "influxdb.conf"},
                   ProcessOptions{.env = config_});
  wait_for_server(*process_, port_);
}

void Influx::create_admin(const std::string& user, const std::string& password) {
  query("", fmt::format("CREATE USER \"{}\" WITH PASSWORD '{}' WITH ALL PRIVILEGES", user, password));
  credentials_ = fmt::format("&u={}&p={}", url_encode(user), url_encode(password));
}

void Influx::create_database(std::string_view name) const {
  query("", fmt::format("CREATE DATABASE \"{}\"", name));
}

std::vector<InfluxRow> Influx::query(std::string_view database, std::string_view influxql) const {
  const HttpReply reply =
      http_post(port_, "/query?db=" + url_encode(database) + credentials_, "q=" + url_encode(influxql),
                {{"Content-Type", "application/x-www-form-urlencoded"}});
  const auto failure = [&] {
    return std::runtime_error(
        fmt::format("InfluxDB answered {} to {}: {}", reply.status, influxql, reply.body));
  };
  if (reply.status != 200) throw failure();
  simdjson::dom::parser parser;
  const simdjson::dom::array results = parser.parse(reply.body)["results"];
  std::vector<InfluxRow> rows;
  for (const simdjson::dom::element result : results) {
    if (result["error"].error() == simdjson::SUCCESS) throw failure();
    simdjson::dom::array all_series;
    if (result["series"].get(all_series) != simdjson::SUCCESS) continue;
    for (const simdjson::dom::element series : all_series) append_series(series, rows);
  }
  return rows;
}

}  // namespace ratecount::test
