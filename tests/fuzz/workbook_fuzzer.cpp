// The XML files of a workbook, with a form feed between them. Bytes of a zip archive would hardly survive
// a mutation, so the archive is made here.

#include <zip.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "common/error.hpp"
#include "processor/tools/tables/head_counts.hpp"
#include "tests/support/groups.hpp"

namespace {

std::string zipped(std::string_view parts) {
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  zip_source_keep(memory);
  for (const char* name : {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml",
                           "xl/sharedStrings.xml", "xl/a.xml"}) {
    const std::string_view part = parts.substr(0, parts.find('\f'));
    parts.remove_prefix(std::min(parts.size(), part.size() + 1));
    const zip_int64_t index =
        zip_file_add(archive, name, zip_source_buffer(archive, part.data(), part.size(), 0), 0);
    zip_set_file_compression(archive, static_cast<zip_uint64_t>(index), ZIP_CM_STORE, 0);
  }
  zip_stat_t status;
  if (zip_close(archive) != 0 || zip_source_stat(memory, &status) != 0 || zip_source_open(memory) != 0)
    std::abort();
  std::string bytes(status.size, '\0');
  zip_source_read(memory, bytes.data(), bytes.size());
  zip_source_free(memory);
  return bytes;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ratecount;
  try {
    const HeadCounts counts =
        parse_head_counts(zipped({reinterpret_cast<const char*>(data), size}), "fuzz", {"UTC"});
    if (!std::ranges::is_sorted(counts.rows, {}, &HeadCount::time)) std::abort();
  } catch (const UserError&) {
    return 0;
  }
  return 0;
}
