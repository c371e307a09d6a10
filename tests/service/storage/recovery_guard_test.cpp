#include "processor/service/storage/recovery_guard.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>

#include "tests/support/groups.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

/// One start over the entries 1 to 5. Returns those applied, or nothing if it died at one of `deadly`.
std::vector<EntryNumber> start_over(const TempDir& folder, const std::set<EntryNumber>& deadly) {
  RecoveryGuard guard(folder / "recovery");
  std::vector<EntryNumber> applied;
  for (EntryNumber entry = 1; entry <= 5; ++entry) {
    if (!guard.may_apply(entry)) continue;
    if (deadly.contains(entry)) return {};
    applied.push_back(entry);
  }
  guard.finish();
  return applied;
}

TEST(RecoveryGuard, SkipsEntriesThatKillEveryStart) {
  const TempDir folder;
  for (int start = 0; start < 5; ++start) EXPECT_THAT(start_over(folder, {2, 4}), testing::IsEmpty());
  for (int start = 0; start < 2; ++start)
    EXPECT_THAT(start_over(folder, {2, 4}), testing::ElementsAre(1, 3, 5));
}

TEST(RecoveryGuard, SkipsNothingAfterKillsAtDifferentEntries) {
  const TempDir folder;
  for (const EntryNumber entry : {1U, 2U, 3U, 4U, 5U}) start_over(folder, {entry});
  EXPECT_THAT(start_over(folder, {}), testing::ElementsAre(1, 2, 3, 4, 5));
  EXPECT_FALSE(std::filesystem::exists(folder / "recovery"));
}

}  // namespace
}  // namespace ratecount::test
