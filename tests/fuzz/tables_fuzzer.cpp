#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "common/error.hpp"
#include "processor/tools/tables/head_counts.hpp"
#include "processor/tools/tables/probe_log.hpp"
#include "tests/support/groups.hpp"

using namespace ratecount;

namespace {

bool probes_hold(const std::string& bytes, const TableOptions& options) {
  try {
    const ProbeLog log = parse_probe_log(bytes, "fuzz", options);
    return std::ranges::is_sorted(log.probes, {}, &LoggedProbe::time);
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
  const std::string bytes(data, data + size);
  TableOptions options = size % 2 == 0 ? TableOptions{} : TableOptions{"Europe/Prague", DateOrder::dmy};
  if (size % 3 == 0) options.area = "lab";
  if (size % 7 == 0)
    options.add_columns(size % 2 == 0 ? "time=2,people=1,address=1" : "date=time,signal=3,type=4,area=2");
  if (!probes_hold(bytes, options) || !counts_hold(bytes, options)) std::abort();
  return 0;
}
