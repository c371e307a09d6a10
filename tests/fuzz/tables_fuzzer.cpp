#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "common/error.hpp"
#include "common/log.hpp"
#include "processor/tools/tables/head_counts.hpp"
#include "processor/tools/tables/probe_log.hpp"

using namespace ratecount;

namespace {

bool probes_hold(const std::string& bytes, const TableOptions& options) {
  try {
    const ProbeLog log = parse_probe_log(bytes, "fuzz", options);
    return std::ranges::is_sorted(log.probes, {}, &LoggedProbe::time) &&
           (log.bad_rows == 0) == (log.first_bad_line == 0);
  } catch (const UserError&) {
    return true;
  }
}

bool counts_hold(const std::string& bytes, const TableOptions& options) {
  try {
    const HeadCounts counts = parse_head_counts(bytes, "fuzz", options);
    return std::ranges::is_sorted(counts.rows, {}, &HeadCount::time) &&
           counts.mean(counts.rows.front().time, counts.rows.back().time).value_or(0) >= 0;
  } catch (const UserError&) {
    return true;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  set_log_sink([](LogLevel, std::string_view) {});
  const std::string bytes(data, data + size);
  const TableOptions options = size % 2 == 0 ? TableOptions{} : TableOptions{"Europe/Prague", DateOrder::dmy};
  if (!probes_hold(bytes, options) || !counts_hold(bytes, options)) std::abort();
  return 0;
}
