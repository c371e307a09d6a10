#include "sniffer/program/printing.hpp"

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "common/error.hpp"
#include "schemas/batch_writer.hpp"

namespace ratecount::sniffer {

bool RecordPrinter::print(std::span<const Record> records) {
  std::string lines;
  for (const Record& record : records) {
    append_record(lines, record);
    lines += '\n';
  }
  if (std::fwrite(lines.data(), 1, lines.size(), stdout) != lines.size() || std::fflush(stdout) != 0)
    error_ = errno;
  return error_ == 0;
}

void RecordPrinter::finish() const {
  if (error_ == 0 || error_ == EPIPE) return;
  throw UserError("cannot write the records: " + std::generic_category().message(error_),
                  "Check where standard output goes");
}

}  // namespace ratecount::sniffer
