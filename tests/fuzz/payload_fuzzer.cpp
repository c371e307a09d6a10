#include <cstdlib>

#include "schemas/batch_writer.hpp"
#include "schemas/payload_reader.hpp"

/// Whatever is accepted must survive being written and read again.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ratecount;
  static PayloadReader reader;
  const std::string_view payload(reinterpret_cast<const char*>(data), size);
  Presence presence{};
  static_cast<void>(reader.read(payload, presence));
  Batch batch;
  Batch again;
  if (reader.read(payload, batch)) return 0;
  if (reader.read(write_batch(batch), again) || again != batch) std::abort();
  return 0;
}
