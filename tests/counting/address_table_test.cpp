#include "processor/counting/bursts/address_table.hpp"

#include <random>

#include "tests/counting/rig.hpp"

namespace ratecount::test {
namespace {

TEST(AddressTable, AgreesWithAPlainMapAsItGrowsAndShrinks) {
  std::mt19937_64 random(1);
  AddressTable table;
  std::map<std::uint64_t, Sighting> model;
  for (int second = 0; second < 4000; ++second) {
    if (second % 120 == 0) {
      table.sweep(at(second));
      std::erase_if(
          model, [&](const auto& each) { return at(second) > each.second.burst_start + each.second.keep; });
      ASSERT_EQ(table.size(), model.size());
    }
    for (int each = second / 1000 == 1 ? 30 : 1; each > 0; --each) {
      const std::uint64_t id = random() % 9000 << (second % 2 == 0 ? 0U : 40U);
      const auto known = model.find(id);
      const std::optional<Sighting> found = table.find(id, 0, at(second));
      ASSERT_EQ(found.has_value(),
                known != model.end() && at(second) <= known->second.burst_start + known->second.keep);
      const auto fields = [](const Sighting& s) {
        return std::tie(s.burst_start, s.burst_number, s.inside_ago, s.present, s.keep);
      };
      if (found) ASSERT_TRUE(fields(*found) == fields(known->second));
      model[id] = {at(second), static_cast<std::uint32_t>(random() % Sighting::kBurstNumbers),
                   Duration{random() % 0xFFFF'FFFF}, std::chrono::seconds{random() % 4'000'000},
                   std::chrono::minutes{1 + random() % 10}};
      table.store(id, 0, model[id]);
    }
  }
}

TEST(AddressTable, ListsItsEntriesInOrderOfTime) {
  AddressTable table;
  for (const std::uint64_t id : {5, 2, 9, 4, 7})
    table.store(id, 0, {.burst_start = at(id % 2 == 0 ? 20 : 10)});
  std::vector<std::uint64_t> ids;
  table.for_each([&ids](std::uint64_t id, const Sighting& /*sighting*/) { ids.push_back(id); });
  EXPECT_THAT(ids, testing::ElementsAre(5, 7, 9, 2, 4));
}

TEST(AddressTable, IsFullAtItsLimitUntilASweep) {
  AddressTable table;
  for (std::uint64_t id = 1; id < AddressTable::kMaxEntries; ++id) table.store(id, 0, {.burst_start = at(0)});
  EXPECT_FALSE(table.full());
  table.store(0, 0, {.burst_start = at(0)});
  EXPECT_TRUE(table.full());
  table.sweep(at(61));
  EXPECT_FALSE(table.full());
}

}  // namespace
}  // namespace ratecount::test
