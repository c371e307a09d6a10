#include "processor/tools/inspection/record_dump.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <map>
#include <sstream>

#include "common/encoding.hpp"
#include "common/error.hpp"
#include "common/names.hpp"
#include "processor/tools/tables/forms/byte_source.hpp"
#include "schemas/payload_reader.hpp"
#include "sniffer/batching/replay_batcher.hpp"

namespace ratecount::tools {
namespace {

using RecordsBySensor = std::map<std::string, std::vector<Record>>;

/// Takes "ratecount/<site>/probes/<sensor> " off the front of a line, and returns the sensor.
std::optional<std::string> take_topic(std::string_view& line) {
  constexpr std::string_view kBranch = "/probes/";
  const std::size_t branch = line.find(kBranch);
  const std::size_t payload = line.find(" {", branch);
  if (!line.starts_with("ratecount/") || payload == std::string_view::npos) return {};
  std::string sensor(line.substr(0, payload).substr(branch + kBranch.size()));
  if (!is_valid_name(sensor)) return {};
  line.remove_prefix(payload + 1);
  return sensor;
}

/// `ratecount-sniffer --print` writes bare records, which alone have no version.
std::string as_batch(std::string_view line) {
  namespace json = boost::json;
  json::error_code malformed;
  json::value record = line.find("\"v\"") == std::string_view::npos ? json::parse(line, malformed) : nullptr;
  if (!record.is_object()) return std::string(line);
  return json::serialize(json::object{{"v", 1}, {"records", json::array{std::move(record)}}});
}

std::string dump_text(sniffer::InputFile& file) {
  return decode_text(read_whole([&](std::span<char> buffer) { return file.read(buffer); }, file.name()),
                     file.name());
}

void read_dump(const CaptureInput& input, RecordsBySensor& records, ReadSummary& summary) {
  sniffer::InputFile file(input.path);
  std::istringstream lines(dump_text(file));
  PayloadReader reader;
  Batch batch;
  std::size_t number = 0, good = 0, bad = 0;
  std::string first_problem;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    if (line.find_first_not_of(" \t\r") == std::string::npos) continue;
    std::string_view payload = line;
    const std::string sensor = take_topic(payload).value_or(input.sensor.empty() ? "capture" : input.sensor);
    if (const PayloadError error = reader.read(as_batch(payload), batch)) {
      if (bad++ == 0) first_problem = fmt::format("line {}: {}", number, *error);
      continue;
    }
    ++good;
    std::ranges::copy(batch.records, std::back_inserter(records[sensor]));
  }
  if (good == 0) {
    throw UserError(fmt::format("{} holds no records", file.name()),
                    "Give the output of `ratecount-sniffer --print` or of mosquitto_sub on the probes topic");
  }
  if (bad > 0) {
    summary.warnings.push_back(
        fmt::format("{}: {} lines are unreadable, first {}", file.name(), bad, first_problem));
  }
  if (!file.problem().empty())
    summary.warnings.push_back(fmt::format("{} ends early: {}.", file.name(), file.problem()));
}

}  // namespace

Recording load_record_dumps(const std::vector<std::string>& arguments) {
  Recording recording;
  RecordsBySensor records;
  for (const std::string& argument : arguments)
    read_dump(split_argument(argument), records, recording.summary);
  for (auto& [name, heard] : records) {
    const std::string& sensor = name;
    recording.batches.push_back({sensor, {.replay = true}});
    sniffer::ReplayBatcher batcher(
        [&](Batch&& batch) { recording.batches.push_back({sensor, std::move(batch)}); });
    std::ranges::stable_sort(heard, {}, &Record::time);
    for (const Record& record : heard) batcher.add(record);
    batcher.finish();
    recording.summary.frames.probes += heard.size();
    recording.summary.mistimed += batcher.strays();
  }
  // All sensors are announced first, and then advance together.
  std::ranges::stable_sort(recording.batches, {}, [](const Recording::Entry& entry) {
    return entry.batch.end ? Time::max() : entry.batch.until.value_or(Time::min());
  });
  return recording;
}

}  // namespace ratecount::tools
