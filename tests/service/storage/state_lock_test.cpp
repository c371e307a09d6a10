#include "processor/service/storage/state_lock.hpp"

#include <gmock/gmock.h>

#include "common/error.hpp"
#include "tests/common/storage/faults.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

TEST(StateLock, AdmitsOneHolderAndOutlivesNone) {
  const TempDir temp;
  const std::filesystem::path folder = temp / "deep/state/";
  run_until_killed([&] {
    const StateLock lock(folder);
    kill_9();
  });
  const StateLock lock(folder);
  EXPECT_EQ(status(folder).permissions(), std::filesystem::perms::owner_all);
  EXPECT_THAT([&] { const StateLock second(folder); },
              testing::ThrowsMessage<UserError>(testing::HasSubstr("another RateCount")));
}

TEST(StateLock, NamesAPathThatIsNoFolder) {
  const TempDir temp;
  EXPECT_THAT([&] { const StateLock lock(temp.write("file", "")); },
              testing::ThrowsMessage<UserError>(testing::HasSubstr("file: Not a directory")));
}

}  // namespace
}  // namespace ratecount::test
