#include "processor/outputs/influx/outbox.hpp"

#include <gtest/gtest.h>

#include "tests/support/groups.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

TEST(InfluxOutbox, DrainingABacklogDoesNotCutNewLinesIntoSmallBatches) {
  const TempDir folder;
  InfluxOutbox outbox(folder / "outbox", 80'000);
  const std::string full_batch = std::string(10'000, 'x') + '\n';
  for (int batch = 0; batch < 3; ++batch) outbox.add(full_batch);
  for (const char* line : {"a\n", "b\n", "c\n"}) {
    outbox.add(line);
    EXPECT_EQ(outbox.front(), full_batch);
    outbox.pop();
  }
  EXPECT_EQ(outbox.front(), "a\nb\nc\n");
  outbox.add("d\n");
  outbox.pop();
  EXPECT_EQ(outbox.front(), "d\n");
  outbox.pop();
  EXPECT_TRUE(outbox.empty());
}

}  // namespace
}  // namespace ratecount::test
