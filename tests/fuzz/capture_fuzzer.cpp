// A whole capture file, gzipped or not, on its way into replay batches.

#include <sys/mman.h>

#include <cstdlib>

#include "common/error.hpp"
#include "sniffer/batching/replay_batcher.hpp"
#include "sniffer/capture/file_source.hpp"
#include "tests/support/groups.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ratecount;
  Descriptor file(memfd_create("capture", 0));
  if (pwrite(file.get(), data, size, 0) != static_cast<ssize_t>(size)) std::abort();
  std::uint64_t batched = 0;
  std::optional<Time> until;
  const auto check = [&](Batch&& batch) {
    if (batch.until < until || batch.until < batch.since) std::abort();
    until = batch.until;
    batched += batch.records.size();
  };
  try {
    FileSource source(InputFile(std::move(file), "capture"));
    ReplayBatcher batcher(check, 3);
    for (Probe probe; source.next(probe);) batcher.add({.time = probe.time, .id = 1});
    batcher.finish();
    if (batched + batcher.out_of_order() + batcher.strays() != source.counts().probes) std::abort();
  } catch (const UserError&) {
    return 0;
  }
  return 0;
}
