#include "processor/tools/captures/inputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "common/error.hpp"
#include "common/names.hpp"
#include "processor/counting/spans.hpp"
#include "processor/tools/captures/record_reader.hpp"

namespace ratecount::tools {
namespace {

std::string stem_of(const std::filesystem::path& path) {
  return (path.extension() == ".gz" ? path.stem() : path).stem().string();
}

/// All of time for a pipe, which cannot be read twice.
counting::Span span_of(const std::filesystem::path& path, const TableOptions& tables) {
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(path, unreadable)) return {Time::min(), Time::max()};
  counting::Span span{Time::max(), Time::min()};
  RecordReader reader(path, sniffer::Pseudonymiser(sniffer::SiteKey::random()), tables);
  reader.drop_strays();
  for (FileRecord read; reader.next(read);)
    span = {std::min(span.start, read.record.time), std::max(span.end, read.record.time)};
  return span;
}

/// Gives the files as few sensors as it can without two of one sensor overlapping.
void share_out(std::vector<CaptureInput*> files, std::set<std::string> taken, const TableOptions& tables) {
  std::map<const CaptureInput*, counting::Span> spans;
  for (const CaptureInput* file : files)
    spans[file] = files.size() > 1 ? span_of(file->path, tables) : counting::Span{};
  std::ranges::stable_sort(files, {}, [&](const CaptureInput* file) { return spans[file].start; });
  std::map<std::string, Time> busy_until;
  for (CaptureInput* file : files) {
    const auto free =
        std::ranges::find_if(busy_until, [&](const auto& each) { return each.second <= spans[file].start; });
    if (free != busy_until.end()) {
      file->sensor = free->first;
    } else {
      file->sensor = "capture";
      for (int number = 2; !taken.insert(file->sensor).second; ++number)
        file->sensor = fmt::format("capture{}", number);
    }
    busy_until[file->sensor] = spans[file].end;
  }
}

}  // namespace

CaptureInput split_argument(const std::string& argument) {
  const std::size_t equals = argument.find('=');
  std::error_code unreadable;
  if (equals == std::string::npos || argument.find('/') < equals ||
      std::filesystem::exists(argument, unreadable)) {
    return {"", argument};
  }
  check_name("sensor", argument.substr(0, equals));
  return {argument.substr(0, equals), argument.substr(equals + 1)};
}

std::vector<CaptureInput> parse_inputs(const std::vector<std::string>& arguments, const SiteSettings& site,
                                       const TableOptions& tables) {
  std::set<std::string> listed;
  for (const AreaSettings& area : site.areas) listed.insert(area.sensors.begin(), area.sensors.end());
  const bool takes_any =
      std::ranges::any_of(site.areas, [](const auto& area) { return area.sensors.empty(); });

  std::vector<CaptureInput> inputs(arguments.size());
  std::ranges::transform(arguments, inputs.begin(), split_argument);
  if (std::ranges::count(inputs, std::filesystem::path("-"), &CaptureInput::path) > 1) {
    throw UserError("standard input is given twice", "Use - for one input only");
  }
  std::set<std::string> taken = listed;
  std::vector<CaptureInput*> unnamed;
  for (CaptureInput& input : inputs) {
    const std::string stem = stem_of(input.path);
    if (input.sensor.empty() && (listed.contains(stem) || site.sensor_offsets.contains(stem)))
      input.sensor = stem;
    if (input.sensor.empty() && listed.size() == 1) input.sensor = *listed.begin();
    if (!takes_any && !listed.contains(input.sensor)) {
      throw UserError(input.sensor.empty()
                          ? fmt::format("it is not clear which sensor heard {}", input.path.string())
                          : fmt::format("no area has the sensor \"{}\"", input.sensor),
                      fmt::format("Write SENSOR={}, where SENSOR is one of: {:.200}", input.path.string(),
                                  fmt::to_string(fmt::join(listed, ", "))));
    }
    if (input.sensor.empty()) unnamed.push_back(&input);
    taken.insert(input.sensor);
  }
  share_out(std::move(unnamed), std::move(taken), tables);
  return inputs;
}

}  // namespace ratecount::tools
